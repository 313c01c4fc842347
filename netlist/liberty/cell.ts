import { type Formula, renamed } from '../annotation/formula';
import { LIBERTY_NOTATION, parseFormula } from '../annotation/parse-formula';
import type { Direction } from '../gates';
import { formatBitName } from '../names';
import type { ExternalPort } from '../verilog';
import type { Library } from './library';
import { Group } from './syntax';

/** One bit of a pin, bus or bundle. */
export interface CellPin {
  /** Such as `A` or `D[3]`. */
  readonly name: string;
  readonly direction: Direction | 'internal';
  /** Its own statements, after those that it has from its bus or bundle. */
  readonly group: Group;
  /** In its bus or bundle, from the left. */
  readonly place: number;
  /** Of its bus or bundle. */
  readonly width: number;
}

const MAX_WIDTH = 1 << 16;

/** The pins of a cell, and the meaning of the names in its functions. */
export class Cell {
  readonly name: string;
  /** Signals in the library's order, and then supplies. */
  readonly ports: ExternalPort[] = [];
  /** The names of each port's bits, from the left. */
  readonly portBits: string[][] = [];
  readonly pins = new Map<string, CellPin>();
  /** The bits of each bus, bundle and variable of a bank. */
  private readonly vectors = new Map<string, readonly string[]>();
  /** Matches the bits of its buses, where `bus_naming_style` does not write them as `D[3]`. */
  private readonly styledBit: RegExp | undefined;

  constructor(
    readonly group: Group,
    readonly library: Library,
  ) {
    this.name = group.names[0];
    this.styledBit = styledBitOf(group, library.group);
    library.survey.visit(group);
    for (const child of group.groups) {
      if (child.kind === 'pin') for (const name of child.names) this.addScalar(name, [child], 0, 1);
      else if (child.kind === 'bus') this.addBus(child);
      else if (child.kind === 'bundle') this.addBundle(child);
      else if (child.kind === 'ff_bank' || child.kind === 'latch_bank') this.addBank(child);
    }
    for (const table of group.all('statetable')) this.addTableNodes(table);
    for (const name of group.all('pg_pin').flatMap(({ names }) => names)) {
      if (this.pins.has(name)) continue;
      this.ports.push({ name, direction: 'input' });
      this.portBits.push([name]);
    }
  }

  /** The bits that a name such as `A`, `D` or `D[3:0]` stands for. */
  bitsOf(written: string): readonly string[] {
    const name = this.plain(written);
    const [, bus, left, right] = /^(.+)\[(\d+):(\d+)\]$/.exec(name) ?? [];
    return bus ? this.range(bus, Number(left), Number(right), this.group) : (this.vectors.get(name) ?? [name]);
  }

  /** The function that an attribute gives for one bit. In it, a vector stands for its bit at the same place. */
  formula(group: Group, name: string, place: number): Formula | undefined {
    const attribute = group.attribute(name);
    if (!attribute?.values[0]?.trim()) return undefined;
    const formula = parseFormula(this.plain(attribute.values[0]).replaceAll('\\"', '"'), LIBERTY_NOTATION);
    if (!formula)
      throw group.fault(`"${attribute.values[0].slice(0, 80)}" is not a Boolean function`, attribute.offset);
    return renamed(formula, (word) => this.bitAt(word, place));
  }

  /** A vector's bit at a place, or a scalar itself. */
  bitAt(name: string, place: number): string {
    const bits = this.bitsOf(name);
    return bits[bits.length === 1 ? 0 : place] ?? name;
  }

  private plain(text: string): string {
    return this.styledBit ? text.replace(this.styledBit, '$1[$2]') : text;
  }

  /** A statetable over vectors stands for one table for each bit, so its nodes are vectors too. */
  private addTableNodes(table: Group): void {
    const [inputs, nodes] = [0, 1].map((place) => table.names[place]?.match(/\S+/g) ?? []);
    const width = Math.max(1, ...inputs.map((name) => this.bitsOf(name).length));
    for (const node of width > 1 ? nodes : []) {
      if (!this.vectors.has(node)) this.vectors.set(node, this.range(node, 0, width - 1, table));
    }
  }

  private addScalar(name: string, groups: readonly Group[], place: number, width: number): void {
    const { direction } = this.addPin(name, groups, place, width);
    if (direction === 'internal') return;
    this.ports.push({ name, direction });
    this.portBits.push([name]);
  }

  private addBus(bus: Group): void {
    const [name] = bus.names;
    const typeName = bus.text('bus_type');
    const type =
      this.group.all('type').find(({ names }) => names[0] === typeName) ?? this.library.named('type', typeName);
    if (!type) throw bus.fault(`the bus "${name}" needs a bus_type that names a type group`);
    const last = (type.number('bit_width') ?? 1) - 1;
    const isDescending = type.text('downto') === 'true';
    const left = type.number('bit_from') ?? (isDescending ? last : 0);
    const right = type.number('bit_to') ?? (isDescending ? left - last : left + last);
    const bits = this.range(name, left, right, type);
    this.vectors.set(name, bits);
    this.checkMembers(bus, bits);
    const pins = bits.map((bit, place) =>
      this.addPin(bit, [bus, ...this.groupsOfMember(bus, bit)], place, bits.length),
    );
    const { direction } = pins[0];
    if (direction === 'internal') return;
    this.ports.push({ name, direction, bounds: { left, right } });
    this.portBits.push(bits);
  }

  private addBundle(bundle: Group): void {
    const members = bundle.attribute('members')?.values;
    if (!members) throw bundle.fault('this bundle has no members');
    this.vectors.set(bundle.names[0], members);
    this.checkMembers(bundle, members);
    members.forEach((name, place) =>
      this.addScalar(name, [bundle, ...this.groupsOfMember(bundle, name)], place, members.length),
    );
  }

  private addBank(bank: Group): void {
    const width = Number(bank.names[2]);
    if (!(width >= 1)) throw bank.fault(`${bank.kind} takes two names and a width`);
    for (const name of bank.names.slice(0, 2)) this.vectors.set(name, this.range(name, 0, width - 1, bank));
  }

  private checkMembers(vector: Group, bits: readonly string[]): void {
    for (const pin of vector.all('pin')) {
      if (pin.names.every((name) => this.bitsOf(name).every((bit) => bits.includes(bit)))) continue;
      this.library.survey.ignore(
        `a pin that is no part of its ${vector.kind}`,
        pin,
        undefined,
        'check bus_naming_style',
      );
    }
  }

  private groupsOfMember(vector: Group, bit: string): Group[] {
    return vector.all('pin').filter(({ names }) => names.some((name) => this.bitsOf(name).includes(bit)));
  }

  private addPin(name: string, groups: readonly Group[], place: number, width: number): CellPin {
    const group = new Group(this.group.source, 'pin', [name], groups.at(-1)!.offset);
    for (const { attributes, groups: children } of groups) {
      group.attributes.push(...attributes);
      group.groups.push(...children);
    }
    const direction = group.text('direction');
    if (direction !== 'input' && direction !== 'output' && direction !== 'inout' && direction !== 'internal') {
      throw group.fault(`the pin "${name}" needs a direction`, group.offset, 'input, output, inout or internal');
    }
    if (this.pins.has(name)) throw group.fault(`"${this.name}" has two pins called "${name}"`);
    const pin = { name, direction, group, place, width } as const;
    this.pins.set(name, pin);
    return pin;
  }

  private range(name: string, left: number, right: number, where: Group): string[] {
    const length = Math.abs(left - right) + 1;
    if (length > MAX_WIDTH || !Number.isInteger(length)) throw where.fault(`"${name}" cannot have ${length} bits`);
    return Array.from({ length }, (_, place) => formatBitName({ name, index: left + (left < right ? place : -place) }));
  }
}

function styledBitOf(cell: Group, library: Group): RegExp | undefined {
  const owner = cell.attribute('bus_naming_style') ? cell : library;
  const style = owner.attribute('bus_naming_style');
  const buses = cell.all('bus').map(({ names }) => names[0]);
  if (!style || style.values[0] === '%s[%d]' || buses.length === 0) return undefined;
  const [, before, between, after] = /^([^%]*)%s([^%]*)%d([^%]*)$/.exec(style.values[0]) ?? [];
  if (before === undefined) throw owner.fault('a bus_naming_style has %s and then %d', style.offset);
  const quoted = (text: string): string => text.replace(/[^\w]/g, '\\$&');
  const bus = `${quoted(before)}(${buses.map(quoted).join('|')})${quoted(between)}`;
  return new RegExp(String.raw`(?<![\w$])${bus}(\d+(?::\d+)?)${quoted(after)}(?![\w$])`, 'g');
}
