// SDF as OpenSTA lays it out, an entry a line. Tutti's reader is not used, since its faults would reach the peer too.

export interface SdfPath {
  readonly from: string;
  readonly to: string;
  /** NaN where the entry leaves it out. */
  readonly riseNs: number;
  readonly fallNs: number;
}

export interface SdfCheck {
  /** In lower case, as Verilog names its tasks. */
  readonly kind: string;
  /** Such as `posedge CLK`, in SDF's order. */
  readonly events: readonly string[];
}

export interface SdfCell {
  readonly type: string;
  readonly instance: string;
  readonly paths: readonly SdfPath[];
  readonly checks: readonly SdfCheck[];
}

function pathsIn(entries: string): SdfPath[] {
  return [...entries.matchAll(/\(IOPATH (\w+) (\w+) \((.*?)\)(?: \((.*?)\))?/g)].map(([, from, to, rise, fall]) => {
    const [riseNs, fallNs] = [rise, fall ?? rise].map((triple) => parseFloat(triple.split(':').at(-1)!));
    return { from, to, riseNs, fallNs };
  });
}

function checksIn(entries: string): SdfCheck[] {
  return [...entries.matchAll(/\((SETUP|HOLD|RECOVERY|REMOVAL|WIDTH) (.*)/g)].map(([, kind, rest]) => ({
    kind: kind.toLowerCase(),
    events: rest.match(/(?:pos|neg)edge \w+/g) ?? [],
  }));
}

/** The instances of library cells, without the design's own entry. */
export function parseSdfCells(sdf: string): SdfCell[] {
  return sdf.split(/\(CELL\s/).flatMap((entries) => {
    const names = /\(CELLTYPE "(\w+)"\)\s*\(INSTANCE (\w+)\)/.exec(entries);
    return names ? { type: names[1], instance: names[2], paths: pathsIn(entries), checks: checksIn(entries) } : [];
  });
}

/** OpenSTA writes `min::max`, and simulators take the middle value by default. */
export function withTypicalValues(sdf: string): string {
  return sdf.replace(/(-?[\d.]+)::(-?[\d.]+)/g, '$1:$2:$2');
}

export function withoutWireDelays(sdf: string): string {
  return sdf.replace(/(\(INTERCONNECT \S+ \S+) .*/g, '$1 (0.000))');
}
