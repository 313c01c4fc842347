/** A scalar, or one bit of a bus. A scalar may have brackets in its name, as an escaped Verilog name can. */
export interface BitName {
  readonly name: string;
  readonly index?: number;
}

export function formatBitName({ name, index }: BitName): string {
  return index === undefined ? name : `${name}[${index}]`;
}

/** Reads `q[3]` as bit 3 of `q`, for formats that have no buses of their own. */
export function parseBitName(text: string): BitName {
  const bit = /^(.+)\[(-?\d+)\]$/.exec(text);
  return bit ? { name: bit[1], index: Number(bit[2]) } : { name: text };
}

export type Supply = 'power' | 'ground';

const POWER = /^(?:(?:[ad]|io)?v(?:dd|cc)(?:[ad]|io)?\d?|vpwr|vpb|vnw|kapwr|lowlvpwr)!?$/i;
const GROUND = /^(?:0|(?:[ad]|io)?vss(?:[ad]|io)?\d?|[adv]?gnd|gnd[ad]|vnb|vpw)!?$/i;

/** Which supply a node is by its name alone, if any. */
export function supplyOf(name: string): Supply | undefined {
  return POWER.test(name) ? 'power' : GROUND.test(name) ? 'ground' : undefined;
}

/** The supplies of one netlist: those that its block lists, then the usual ones, and then those of its libraries. */
export class SupplyNames {
  private readonly listed = new Map<string, Supply>();

  constructor(
    { power = [], ground = [] }: Partial<Record<Supply, readonly string[]>> = {},
    private readonly ofLibraries: ReadonlyMap<string, Supply> = new Map(),
  ) {
    for (const name of power) this.listed.set(name, 'power');
    for (const name of ground) this.listed.set(name, 'ground');
  }

  of(name: string): Supply | undefined {
    return this.listed.get(name) ?? supplyOf(name) ?? this.ofLibraries.get(name);
  }
}

/** For clocks that a design's structure does not show, such as one that passes through a gate. */
export function isNamedAsClock(name: string): boolean {
  return /cl(oc)?k|(^|_)(ck|cp|phi)[nb\d]*(_|$)/i.test(name) && !/rst|set|clr|clear/i.test(name);
}
