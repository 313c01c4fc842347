import type { Crossing, HostedNet, HostedScope } from '../../../backplane/contract';
import {
  type Direction,
  type GateCircuit,
  GateKind,
  groupByKey,
  type Groups,
  type Net,
  NO_NET,
  type Pin,
  rowsOf,
  type Scope,
  TOP_SCOPE,
  ZERO_DELAY,
} from '../../../netlist/gates';
import { type BitName, formatBitName } from '../../../netlist/names';
import { Drive, Overrides, surveyDrives } from './drivers';
import { instanceOf, type Layout, plainName, prefixOf, ScopeFinder } from './layout';

/** A net that Icarus has and the circuit has not, so that its instance cannot run on gates. */
export class Uncrossable extends Error {
  constructor(
    readonly instance: HostedScope,
    reason: string,
  ) {
    super(reason);
  }
}

/** A net within a netlist that Icarus is to show. */
export interface Wish {
  readonly net: HostedNet;
  /** The code may force it. */
  readonly isWritten: boolean;
  /** It is only dumped, so that the run can do without it. */
  readonly isOptional: boolean;
}

/** Gives a circuit a port for each bit that crosses to Icarus. */
export class Crossings {
  readonly all: Crossing[] = [];
  /** For each of their bits, the port of the circuit. */
  readonly ports: number[] = [];
  readonly finder: ScopeFinder;

  private portCount: number;
  private readonly crossed = new Set<HostedNet>();
  private readonly forcedOutputs: { net: HostedNet; ports: number[]; pins: number[] }[] = [];
  private rowsByScope?: Groups;
  private readonly namesByScope = new Map<Scope, Map<string, number>>();

  constructor(
    private readonly circuit: GateCircuit,
    private readonly layout: Layout,
  ) {
    this.finder = new ScopeFinder(layout, circuit);
    this.portCount = circuit.ports().length;
  }

  /** The ports of the outermost netlists come first. Returns their number. `isWritten` tells of forced outputs. */
  addRoots(roots: readonly HostedScope[], isWritten: (net: HostedNet) => boolean): number {
    const { circuit } = this;
    const driveOf = surveyDrives(circuit);
    const pinsOfRoots = roots.map((root) => circuit.pinsOf(this.scopeOf(root)));
    roots.forEach((root, place) => {
      const all = pinsOfRoots[place];
      for (const [net, pins] of this.portsOf(root, all)) {
        const { direction } = pins[0];
        const isPlain = pins.every((pin) => driveOf(pin.net) === (direction === 'input' ? Drive.None : Drive.Firm));
        const role = direction === 'inout' || !isPlain ? 'shared' : direction === 'input' ? 'sent' : 'driven';
        const firstPin = circuit.pinInnerNets.length;
        const ports = pins.map((pin) => {
          if (root === this.layout.top) return all.indexOf(pin);
          circuit.pinOuterNets.set(pin.id, circuit.addNet());
          return this.addPort(
            role === 'shared' ? 'inout' : direction,
            circuit.pinOuterNets.get(pin.id),
            net,
            pin.index,
          );
        });
        if (role !== 'driven' || !(net.isForced || isWritten(net))) this.add(net, role, ports);
        else
          this.forcedOutputs.push({
            net,
            ports,
            pins: pins.map(({ id }, bit) => (root === this.layout.top ? id : firstPin + bit)),
          });
        this.crossed.add(net);
      }
    });
    return this.portCount;
  }

  /** Opens the cells whose insides are to cross. This comes before any name is looked up. */
  prepare(wishes: readonly Wish[]): void {
    const { circuit, finder } = this;
    for (const macro of this.layout.macros) finder.open(this.scopeOf(macro), 'its model runs in Icarus');
    for (const { net, isOptional } of wishes) {
      const scope = finder.find(instanceOf(net.scope));
      const cell = scope === undefined ? undefined : circuit.cells.variants[circuit.cells.at(scope)];
      if (cell && !isOptional && !cell.type.pins.some(({ name }) => name === net.name))
        finder.open(scope!, 'the bench names a part of it');
    }
  }

  /**
   * A macro's model drives its outputs from within, so that its paths apply. `isSoft` if it may drive weakly. Returns
   * the inouts to which a file has given paths, in vain.
   */
  addMacro(macro: HostedScope, conditionNets: readonly string[], isSoft: boolean): string[] {
    const unannotated: string[] = [];
    const scope = this.scopeOf(macro);
    const own = Array.from(this.rowsOf(scope), (row) => this.pinOfRow(row)).filter((pin) => pin !== undefined);
    for (const [net, pins] of this.portsOf(macro, own)) {
      const { direction } = pins[0];
      const role = direction === 'input' ? 'driven' : direction === 'inout' || isSoft ? 'shared' : 'sent';
      const portOf = ({ net: inner, outer, index }: Pin): number => {
        if (role === 'driven') return this.addCopy(inner, net, index);
        return this.addPort(
          role === 'sent' ? 'input' : 'inout',
          direction === 'inout' && outer !== NO_NET ? outer : inner,
          net,
          index,
        );
      };
      const isDelayed = (pin: Pin): boolean =>
        this.circuit.paths.some(({ to, delays }) => to.net === pin.net && delays.some(Boolean));
      if (direction === 'inout' && pins.some(isDelayed)) unannotated.push(net.name);
      this.add(net, role, pins.map(portOf));
    }
    for (const net of macro.nets.filter(({ name }) => conditionNets.includes(name)))
      this.add(
        net,
        'sent',
        this.bitsOf(net)!.map((bit) => this.addPort('input', bit.net, net, bit.index)),
      );
    return unannotated;
  }

  addWishes(wishes: readonly Wish[]): void {
    const { circuit } = this;
    const found = wishes.flatMap((wish) => {
      if (this.crossed.has(wish.net)) return [];
      const bits = this.bitsOf(wish.net);
      if (bits || wish.isOptional) return bits ? { ...wish, bits } : [];
      throw new Uncrossable(instanceOf(wish.net.scope), `the bench names "${wish.net.name}", which is no net on gates`);
    });
    const written = found.filter(({ isWritten }) => isWritten);
    const outputNets = this.forcedOutputs.map(({ pins }) => pins.map((pin) => circuit.pinInnerNets.get(pin)));
    const forced = [...written.flatMap(({ bits }) => bits.map(({ net }) => net)), ...outputNets.flat()];
    const overrides = forced.length > 0 ? new Overrides(circuit, forced) : undefined;
    this.forcedOutputs.forEach(({ net, ports, pins }, place) =>
      this.override(net, outputNets[place], overrides!, (driven, bit) => {
        circuit.pinInnerNets.set(pins[bit], driven);
        return ports[bit];
      }),
    );
    for (const { net, bits } of written)
      this.override(
        net,
        bits.map((bit) => bit.net),
        overrides!,
        (driven, bit) => this.addCopy(driven, net, bits[bit].index),
      );
    for (const { net, bits } of found.filter(({ isWritten }) => !isWritten))
      this.add(
        net,
        net.word === undefined ? 'shown' : 'driven',
        bits.map((bit) => this.addCopy(bit.net, net, bit.index)),
      );
  }

  /** Icarus gets what the drivers give, and sends back where its net differs from that. */
  private override(
    net: HostedNet,
    nets: readonly Net[],
    overrides: Overrides,
    portOf: (driven: Net, bit: number) => number,
  ): void {
    const { circuit } = this;
    const [flags, values] = [nets.map(() => circuit.addNet()), nets.map(() => circuit.addNet())];
    this.add(
      net,
      'driven',
      nets.map((own, bit) => portOf(overrides.insert(own, flags[bit], values[bit]), bit)),
    );
    for (const [role, own] of [
      ['forced', flags],
      ['forcedTo', values],
    ] as const)
      this.add(
        net,
        role,
        own.map((one, bit) => this.addPort('input', one, { ...net, name: `${net.name}$${role}` }, bit)),
      );
  }

  private add(net: HostedNet, role: Crossing['role'], ports: readonly number[]): void {
    this.all.push({ net, role });
    for (const port of ports) this.ports.push(port);
  }

  private addPort(direction: Direction, own: Net, { scope, name, word }: HostedNet, index: number | undefined): number {
    const path = [this.layout.nameOf(scope), word === undefined || index === word ? name : `${name}[${word}]`];
    this.circuit.addPort(direction, own, path.filter(Boolean).join('.'), index);
    return this.portCount++;
  }

  /** An output that nothing outside can drive back. */
  private addCopy(own: Net, net: HostedNet, index: number | undefined): number {
    const copy = this.circuit.addNet();
    this.circuit.addGate(TOP_SCOPE, GateKind.Copy, copy, [own], ZERO_DELAY);
    return this.addPort('output', copy, net, index);
  }

  private scopeOf(instance: HostedScope): Scope {
    const scope = this.finder.find(instance);
    if (scope !== undefined) return scope;
    throw new Uncrossable(instanceOf(instance.parent!), `the gate adapter gives "${instance.name}" another name`);
  }

  private portsOf(instance: HostedScope, all: readonly Pin[]): [HostedNet, Pin[]][] {
    const pinsByName = new Map<string, Pin[]>();
    for (const pin of all) if (!pinsByName.get(pin.name)?.push(pin)) pinsByName.set(pin.name, [pin]);
    const nets = new Map(instance.nets.map((net) => [net.name, net]));
    return Array.from(pinsByName, ([name, pins]) => {
      const net = nets.get(name);
      if (net && Math.abs(net.left - net.right) + 1 === pins.length) return [net, pins];
      throw new Uncrossable(instance, `its port "${name}" is no plain net`);
    });
  }

  /** From the left. A pin stands for the net outside it, as in Icarus. */
  private bitsOf({ scope: hosted, name, word, left, right }: HostedNet): { net: Net; index?: number }[] | undefined {
    const scope = this.finder.find(instanceOf(hosted));
    if (scope === undefined) return undefined;
    const rows = this.namesIn(scope);
    const stem = plainName(prefixOf(hosted) + name);
    const bus = word === undefined ? stem : `${stem}[${word}]`;
    const names: BitName[] = Array.from({ length: Math.abs(left - right) + 1 }, (_, place) => ({
      name: bus,
      index: left > right ? left - place : left + place,
    }));
    if (names.length === 1 && !rows.has(keyOf(names[0]))) names[0] = { name: stem, index: word };
    const bits = names.map((bit) => {
      const row = rows.get(keyOf(bit));
      const outer = row === undefined ? NO_NET : (this.pinOfRow(row)?.outer ?? NO_NET);
      return { index: bit.index, net: row === undefined || outer !== NO_NET ? outer : this.circuit.namedNets.get(row) };
    });
    return bits.every(({ net }) => net !== NO_NET) ? bits : undefined;
  }

  private namesIn(scope: Scope): ReadonlyMap<string, number> {
    if (!this.namesByScope.has(scope)) {
      const entries = Array.from(this.rowsOf(scope), (row) => {
        const { name, index } = this.circuit.netName(row);
        return [keyOf({ name: plainName(name), index }), row] as const;
      });
      this.namesByScope.set(scope, new Map(entries));
    }
    return this.namesByScope.get(scope)!;
  }

  private rowsOf(scope: Scope): Int32Array {
    const { circuit } = this;
    return rowsOf((this.rowsByScope ??= groupByKey(circuit.nameTable().scopes, circuit.scopeCount)), scope);
  }

  /** The rows of the pins ascend. */
  private pinOfRow(row: number): Pin | undefined {
    const { pinRows } = this.circuit;
    let [low, high] = [0, pinRows.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (pinRows.get(middle) < row) low = middle + 1;
      else high = middle;
    }
    return pinRows.get(low) === row ? this.circuit.pin(low) : undefined;
  }
}

/** The scalar `\a[0] ` is not bit 0 of `a`. */
const keyOf = (bit: BitName): string => (bit.index === undefined ? `${bit.name} ` : formatBitName(bit));
