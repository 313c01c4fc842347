export interface Instance {
  readonly type: string;
  readonly name: string;
  /** The net or constant on each pin. */
  readonly pins: Readonly<Record<string, string>>;
}

export interface CellNetlist {
  /** Without the ports. */
  readonly wires: readonly string[];
  readonly instances: readonly Instance[];
}

/** Reads one flat module of scalar nets, with a declaration or an instance a line and connections by name. */
export function parseCellNetlist(text: string): CellNetlist {
  return {
    wires: [...text.matchAll(/^wire (\w+);/gm)].map(([, wire]) => wire),
    instances: [...text.matchAll(/^(\w+) (\w+) \((\..*)\);/gm)].map(([, type, name, connections]) => ({
      type,
      name,
      pins: Object.fromEntries([...connections.matchAll(/\.(\w+)\((.*?)\)/g)].map(([, pin, net]) => [pin, net])),
    })),
  };
}
