import type { Group } from './syntax';

const PICOSECONDS: Record<string, number> = { fs: 1e-3, ps: 1, ns: 1e3, us: 1e6 };
const FEMTOFARADS: Record<string, number> = { ff: 1, pf: 1e3, nf: 1e6 };

/** What the cells of one library share. */
export class Library {
  readonly picosecondsPerUnit: number;
  readonly femtofaradsPerUnit: number;
  private readonly groups = new Map<string, Group>();
  private readonly wireLoads = new Map<number, number>();

  constructor(readonly group: Group) {
    for (const child of group.groups) this.groups.set(`${child.kind} ${child.names[0]}`, child);
    this.picosecondsPerUnit = this.unit('time_unit', PICOSECONDS) ?? PICOSECONDS.ns;
    this.femtofaradsPerUnit = this.unit('capacitive_load_unit', FEMTOFARADS) ?? FEMTOFARADS.pf;
  }

  named(kind: string, name: string | undefined): Group | undefined {
    return this.groups.get(`${kind} ${name}`);
  }

  /** In femtofarads, by the default wire-load model. 0 if there is none. */
  wireLoad(fanout: number): number {
    let load = this.wireLoads.get(fanout);
    if (load === undefined) this.wireLoads.set(fanout, (load = this.estimateWire(fanout) * this.femtofaradsPerUnit));
    return load;
  }

  private estimateWire(fanout: number): number {
    const chosen = this.group.attribute('default_wire_load');
    if (!chosen?.values[0] || fanout === 0) return 0;
    const model = this.named('wire_load', chosen.values[0]);
    if (!model) throw this.group.fault(`there is no wire_load "${chosen.values[0]}"`, chosen.offset);
    const points = model.attributes
      .filter(({ name }) => name === 'fanout_length')
      .map((attribute) => model.numbersOf(attribute))
      .filter((point) => point.length >= 2)
      .sort(([one], [other]) => one - other);
    const [below, above] = [points.findLast(([count]) => count <= fanout), points.find(([count]) => count > fanout)];
    const [count, length] = below ?? above ?? [0, 0];
    const slope = below && above ? (above[1] - length) / (above[0] - count) : (model.number('slope') ?? 0);
    return Math.max(0, length + slope * (fanout - count)) * (model.number('capacitance') ?? 0);
  }

  private unit(name: string, scales: Record<string, number>): number | undefined {
    const attribute = this.group.attribute(name);
    if (!attribute) return undefined;
    const text = attribute.values.join('');
    const [, count, unit] = /^([\d.]+(?:e[-+]?\d+)?)\s*([a-z]{2})$/.exec(text.toLowerCase()) ?? [];
    const scale = Number(count) * scales[unit];
    if (scale > 0) return scale;
    const hint = `the units are ${Object.keys(scales).join(', ')}`;
    throw this.group.fault(`"${text}" is not a ${name}`, attribute.offset, hint);
  }
}
