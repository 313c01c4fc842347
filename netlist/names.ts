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

/** Which supply a node is by its name alone, if any. */
export function supplyOf(name: string): 'power' | 'ground' | undefined {
  if (/^(vdd|vcc|vpwr|vpb)!?$/i.test(name)) return 'power';
  return /^(0|gnd|vss|vgnd|vnb)!?$/i.test(name) ? 'ground' : undefined;
}

/** For clocks that a design's structure does not show, such as one that passes through a gate. */
export function isNamedAsClock(name: string): boolean {
  return /cl(oc)?k|(^|_)(ck|cp|phi)[nb\d]*(_|$)/i.test(name) && !/rst|set|clr|clear/i.test(name);
}
