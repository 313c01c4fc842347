export interface Gate {
  /** In lower case, as Verilog names its primitives; `dff` is a flip-flop. */
  readonly kind: string;
  readonly output: string;
  readonly inputs: readonly string[];
}

export interface LogicCircuit {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly gates: readonly Gate[];
}

/**
 * Reads a well-formed `.bench` netlist. It does not use Tutti's reader, whose faults would reach the peer too.
 * Each net gets a name that is legal in Verilog, SPICE and `.sim` alike.
 */
export function parseBench(text: string): LogicCircuit {
  const net = (name: string): string => `n${name.trim().toLowerCase().replace(/\W/g, '_')}`;
  const ports = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name]) => net(name));
  return {
    inputs: ports(/^INPUT\((.+)\)/gm),
    outputs: ports(/^OUTPUT\((.+)\)/gm),
    gates: [...text.matchAll(/^([^#\s]+)\s*=\s*(\w+)\((.+)\)/gm)].map(([, output, kind, inputs]) => ({
      kind: kind.toLowerCase().replace('buff', 'buf'),
      output: net(output),
      inputs: inputs.split(',').map(net),
    })),
  };
}
