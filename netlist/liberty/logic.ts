import { type Diagnostics, didYouMean } from '../../base/diagnostic';
import { addFormula, and, type Formula, named, namesIn, not, or } from '../annotation/formula';
import {
  DriveStrength,
  type GateCircuit,
  GateKind,
  Level,
  type Net,
  type Scope,
  type Strengths,
  type UdpTable,
  ZERO_DELAY,
} from '../gates';
import type { ExternalCell, ExternalPort } from '../verilog';
import type { Cell, CellPin } from './cell';
import { driveOf, type Keeper } from './drive';
import { addExactFormula } from './exact-gates';
import { functionTable, storageTable } from './primitives';
import { readStateTable, type StateNode } from './state-table';
import type { Group } from './syntax';

type NetOf = (name: string) => Net;
type Step = (circuit: GateCircuit, scope: Scope, netOf: NetOf) => void;

/** Wider functions are built from gates, which the engine evaluates faster than a wide table. */
const MAX_TABLE_INPUTS = 4;
const NEVER: Formula = { op: 'constant', value: false };
const ALWAYS: Formula = { op: 'constant', value: true };
const PULL: Strengths = { zero: DriveStrength.Pull, one: DriveStrength.Pull };
const WEAK: Strengths = { zero: DriveStrength.Weak, one: DriveStrength.Weak };
const WHEN_BOTH: Record<string, string> = { L: '0', H: '1', N: '-' };

/** What a cell does, without its timing. */
export class CellLogic implements ExternalCell {
  readonly ports: readonly ExternalPort[];
  private readonly steps: Step[] = [];
  /** The nets that are not pins, and whether each has its name from the library. */
  private readonly innerNets = new Map<string, boolean>();
  private readonly uses: { readonly name: string; readonly group: Group }[] = [];
  private readonly stateTables = new Map<Group, readonly StateNode[]>();

  constructor(
    private readonly cell: Cell,
    private readonly diagnostics: Diagnostics,
  ) {
    this.ports = cell.ports;
    for (const group of cell.group.all('ff', 'latch', 'ff_bank', 'latch_bank')) {
      if (group.names.length < 2) throw group.fault(`${group.kind} takes two names: the state and its inverse`);
      cell.bitsOf(group.names[0]).forEach((_, place) => this.addStorage(group, place));
    }
    const mapped = [...cell.pins.values()].some(({ group }) => group.attribute('input_map'));
    for (const group of cell.group.all('statetable')) {
      const nodes = readStateTable(group);
      this.stateTables.set(group, nodes);
      // Without maps, a function may read a node by its name.
      if (!mapped) cell.bitsOf(nodes[0].name).forEach((_, place) => this.addStateTable(group, place, []));
    }
    for (const pin of cell.pins.values()) this.addPin(pin);
    this.checkNames();
  }

  build(circuit: GateCircuit, scope: Scope, portNets: readonly (readonly Net[])[]): void {
    const nets = new Map<string, Net>();
    this.cell.portBits.forEach((bits, port) => bits.forEach((bit, place) => nets.set(bit, portNets[port][place])));
    for (const [name, isPublic] of this.innerNets) {
      nets.set(name, circuit.addNet());
      if (isPublic) circuit.nameNet(scope, nets.get(name)!, name);
    }
    for (const step of this.steps) step(circuit, scope, (name) => nets.get(name)!);
  }

  private addStorage(group: Group, place: number): void {
    const { cell } = this;
    const kind = group.kind.startsWith('ff') ? 'ff' : 'latch';
    const read = (name: string): Formula | undefined => cell.formula(group, name, place);
    const [state, inverse] = [0, 1].map((which) => this.declare(cell.bitsOf(group.names[which])[place], true));
    const [data, clock, slaveClock] = (
      kind === 'ff' ? ['next_state', 'clocked_on', 'clocked_on_also'] : ['data_in', 'enable', 'enable_also']
    ).map(read);
    if (kind === 'ff' && (!data || !clock)) throw group.fault('a flip-flop needs next_state and clocked_on');
    const [clear, preset] = [read('clear'), read('preset')];
    const [both, inverseBoth] = [1, 2].map((which) => WHEN_BOTH[group.text(`clear_preset_var${which}`) ?? ''] ?? 'x');
    const forcing = [clear ?? NEVER, preset ?? NEVER];
    const master = slaveClock ? this.declare(`${state} master`) : state;
    this.addPrimitive(storageTable(kind, both), master, [data ?? NEVER, clock ?? NEVER, ...forcing], group);
    if (slaveClock)
      this.addPrimitive(storageTable('latch', both), state, [named(master), slaveClock, ...forcing], group);

    const staysInverse = !clear || !preset || ['01', '10', '--'].includes(both + inverseBoth);
    const level = inverseBoth === '0' ? Level.Zero : inverseBoth === '1' ? Level.One : Level.X;
    this.steps.push((circuit, scope, netOf) => {
      if (staysInverse) return void circuit.addGate(scope, GateKind.Not, netOf(inverse), [netOf(state)], ZERO_DELAY);
      const inputs = [and(...forcing), not(named(state))].map((one) => addFormula(circuit, scope, one, netOf));
      circuit.addGate(scope, GateKind.Mux, netOf(inverse), [...inputs, circuit.constantNet(level)], ZERO_DELAY);
    });
  }

  /** One copy of a statetable, unless it is there already. `map` renames its columns. Returns the net of each node. */
  private addStateTable(group: Group, place: number, map: readonly string[]): ReadonlyMap<string, string> {
    const { cell } = this;
    const nodes = this.stateTables.get(group)!;
    const columns: readonly string[] = group.names.join(' ').match(/\S+/g)!;
    const inputs = columns.slice(0, -nodes.length);
    const bits = columns.map((name, column) => cell.bitAt((map[column] ?? '-') === '-' ? name : map[column], place));
    const isPlain = inputs.every((name, column) => bits[column] === cell.bitAt(name, place));
    const nets = new Map(inputs.map((name, column) => [name, bits[column]]));
    const copy = isPlain ? '' : ` of ${[...nets.values()].join()}`;
    const known = new Set(this.innerNets.keys());
    for (const { name } of nodes) nets.set(name, this.nodeNet(cell.bitAt(name, place), copy));
    for (const { name, inputs: read, table } of nodes.filter((node) => !known.has(nets.get(node.name)!))) {
      // A map may give another node's column to a pin that a different copy drives.
      const sources = read.map((column) => {
        const bit = bits[columns.indexOf(column)];
        return named(bit !== cell.bitAt(column, place) && cell.pins.has(bit) ? bit : nets.get(column)!);
      });
      this.addPrimitive(table, nets.get(name)!, sources, group);
    }
    return nets;
  }

  private addPin(pin: CellPin): void {
    const { cell } = this;
    const { name, direction, group, place } = pin;
    if (direction === 'internal' && this.innerNets.has(name)) return;
    if (direction === 'internal') this.declare(name, true);
    const stated = direction === 'input' ? undefined : this.functionOf(pin);
    // A bus holder may name its own pin as its function, and must not drive it at full strength.
    const isEcho = stated?.op === 'name' && stated.name === name;
    const formula = isEcho ? undefined : this.unknownWhere(pin, stated);
    const disable = direction === 'input' ? undefined : cell.formula(group, 'three_state', place);
    const { strengths, keepers } = driveOf(cell, pin, formula);
    for (const keeper of keepers) this.addKeeper(pin, keeper);
    if (!formula) {
      const neverDrives = disable
        ? disable.op === 'constant' && disable.value
        : direction !== 'output' || keepers.length > 0;
      if (direction === 'internal' || !(neverDrives || (isEcho && keepers.length > 0))) this.addUnknown(pin);
    } else if (!disable) this.addFunction(name, formula, group, direction === 'output', strengths);
    else {
      const [value, off] = [this.netFor(formula, group), this.netFor(disable, group)];
      this.steps.push((circuit, scope, netOf) =>
        circuit.addGate(scope, GateKind.Bufif0, netOf(name), [value, off].map(netOf), undefined, strengths),
      );
    }
  }

  private addUnknown({ name, direction, group, place }: CellPin): void {
    this.steps.push((circuit, scope, netOf) => circuit.addConstant(scope, netOf(name), Level.X));
    if (direction === 'internal' || place > 0) return;
    const message = `the library gives no function for the output "${name}" of "${this.cell.name}", so it is x`;
    this.diagnostics.warn('no-function', message, group.at, "add the cell's Verilog model to the block's files");
  }

  private addKeeper({ name, group }: CellPin, { kind, when = ALWAYS }: Keeper): void {
    const level = kind === 'bus_hold' ? name : this.netFor(kind === 'pull_up' ? ALWAYS : NEVER, group);
    const isOn = this.netFor(when, group);
    const strengths = kind === 'bus_hold' ? WEAK : PULL;
    this.steps.push((circuit, scope, netOf) =>
      circuit.addGate(scope, GateKind.Bufif1, netOf(name), [level, isOn].map(netOf), ZERO_DELAY, strengths),
    );
  }

  /** The function, but x while the pin's `x_function` holds. */
  private unknownWhere({ group, place }: CellPin, formula: Formula | undefined): Formula | undefined {
    const condition = formula && this.cell.formula(group, 'x_function', place);
    if (!condition) return formula;
    const inputs = [condition, formula].map((one) => this.netFor(one, group));
    const output = this.declare(`inner ${this.innerNets.size}`);
    this.steps.push((circuit, scope, netOf) =>
      circuit.addGate(
        scope,
        GateKind.Mux,
        netOf(output),
        [...inputs.map(netOf), circuit.constantNet(Level.X)],
        ZERO_DELAY,
      ),
    );
    return named(output);
  }

  private functionOf({ group, place }: CellPin): Formula | undefined {
    const { cell } = this;
    const formula = cell.formula(group, 'function', place) ?? cell.formula(group, 'state_function', place);
    if (formula) return formula;
    const node = group.text('internal_node');
    if (node === undefined) return group.text('clock_gate_out_pin') === 'true' ? this.addClockGate() : undefined;
    const [table] = [...this.stateTables].find(([, nodes]) => nodes.some(({ name }) => name === node)) ?? [];
    if (!table) throw group.fault(`no statetable has the node "${node}"`);
    const isSliced = cell.bitsOf(node).length > 1 || group.attribute('input_map');
    return named(
      this.addStateTable(table, isSliced ? place : 0, group.text('input_map')?.match(/\S+/g) ?? []).get(node)!,
    );
  }

  /** For a clock gate that the library describes only by its style and the roles of its pins. */
  private addClockGate(): Formula | undefined {
    const { group, pins } = this.cell;
    const [clock, enable, test] = ['clock', 'enable', 'test'].map((role) => {
      const pin = [...pins.values()].find((one) => one.group.text(`clock_gate_${role}_pin`) === 'true');
      return pin && named(pin.name);
    });
    const style = /^latch_(pos|neg)edge(_precontrol|_postcontrol)?/.exec(
      group.text('clock_gating_integrated_cell') ?? '',
    );
    if (!style || !clock || !enable) return undefined;
    const [isRising, testsLate] = [style[1] === 'pos', style[2] === '_postcontrol'];
    const held = this.declare('held enable');
    const data = test && !testsLate ? or(enable, test) : enable;
    this.addPrimitive(storageTable('latch', 'x'), held, [data, isRising ? not(clock) : clock, NEVER, NEVER], group);
    const passes = test && testsLate ? or(named(held), test) : named(held);
    return isRising ? and(clock, passes) : or(clock, not(passes));
  }

  /** The gate of an output states no delay, so that a cell without timing takes the block's default. */
  private addFunction(output: string, formula: Formula, group: Group, isOutput: boolean, strengths?: Strengths): void {
    const inputs = namesIn(formula);
    for (const name of inputs) this.uses.push({ name, group });
    const delay = isOutput && inputs.length > 0 ? undefined : ZERO_DELAY;
    const fitsTable = inputs.length > 0 && inputs.length <= MAX_TABLE_INPUTS;
    const table = fitsTable ? functionTable(`${this.cell.name} ${output}`, formula, inputs) : undefined;
    this.steps.push((circuit, scope, netOf) => {
      if (table) circuit.addUdp(scope, table, netOf(output), inputs.map(netOf), delay, strengths);
      else
        circuit.addGate(
          scope,
          GateKind.Buf,
          netOf(output),
          [addExactFormula(circuit, scope, formula, netOf)],
          delay,
          strengths,
        );
    });
  }

  private addPrimitive(table: UdpTable, output: string, sources: readonly Formula[], group: Group): void {
    const inputs = sources.map((source) => (source === NEVER ? undefined : this.netFor(source, group)));
    this.steps.push((circuit, scope, netOf) => {
      const nets = inputs.map((name) => (name === undefined ? circuit.constantNet(Level.Zero) : netOf(name)));
      circuit.addUdp(scope, table, netOf(output), nets, ZERO_DELAY);
    });
  }

  /** The name of a net that carries the formula. */
  private netFor(formula: Formula, group: Group): string {
    if (formula.op === 'name') {
      this.uses.push({ name: formula.name, group });
      return formula.name;
    }
    const name = this.declare(`inner ${this.innerNets.size}`);
    this.addFunction(name, formula, group, false);
    return name;
  }

  /** The nodes of a statetable have names of their own, which a pin may have too. */
  private nodeNet(node: string, copy: string): string {
    if (copy !== '') return this.declare(node + copy);
    return this.cell.pins.has(node) ? this.declare(`${node} state`) : this.declare(node, true);
  }

  private declare(name: string, isPublic = false): string {
    const direction = this.cell.pins.get(name)?.direction ?? 'internal';
    if (direction !== 'internal') throw this.cell.group.fault(`"${name}" names both a pin and a state`);
    this.innerNets.set(name, isPublic);
    return name;
  }

  private checkNames(): void {
    const known = new Set([...this.cell.portBits.flat(), ...this.innerNets.keys()]);
    const use = this.uses.find(({ name }) => !known.has(name));
    if (!use) return;
    const message = `a function here reads "${use.name}", which is no pin or state of "${this.cell.name}"`;
    throw use.group.fault(message, use.group.offset, didYouMean(use.name, known));
  }
}
