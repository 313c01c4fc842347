import type { InputError } from '../../base/diagnostic';
import { type Delay, DriveStrength, GateKind, Level, NO_NET, type UdpTable, ZERO_DELAY } from '../gates';
import { strengthsOf } from './declarations';
import type { Evaluator } from './evaluator';
import { filled } from './logic';
import { digitsOf } from './parse-expression';
import type { Processes } from './processes';
import type { Position, Sources } from './sources';
import type { Arguments, Definition, Expression, Instance } from './syntax';
import { type LocalNet, widthOf } from './template';

/** Each gate's kind and, where it is fixed, its number of inputs. */
const GATES = new Map<string, readonly [GateKind, number?]>([
  ['and', [GateKind.And]],
  ['nand', [GateKind.Nand]],
  ['or', [GateKind.Or]],
  ['nor', [GateKind.Nor]],
  ['xor', [GateKind.Xor]],
  ['xnor', [GateKind.Xnor]],
  ['buf', [GateKind.Buf]],
  ['not', [GateKind.Not]],
  ['bufif0', [GateKind.Bufif0, 2]],
  ['bufif1', [GateKind.Bufif1, 2]],
  ['notif0', [GateKind.Notif0, 2]],
  ['notif1', [GateKind.Notif1, 2]],
  ['nmos', [GateKind.Nmos, 2]],
  ['pmos', [GateKind.Pmos, 2]],
  ['rnmos', [GateKind.Rnmos, 2]],
  ['rpmos', [GateKind.Rpmos, 2]],
  ['cmos', [GateKind.Cmos, 3]],
  ['rcmos', [GateKind.Rcmos, 3]],
]);

/** Builds the instances of built-in and user-defined primitives in one namespace. */
export class Primitives {
  private readonly delays = new Map<Arguments, Delay | undefined>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly processes: Processes,
  ) {}

  addGate(instance: Instance): void {
    const { type, values } = instance;
    const gate = GATES.get(type);
    if (!gate) return type.startsWith('pull') ? this.addPull(instance) : this.addSwitch(instance);
    const { 0: kind, 1: inputCount } = gate;
    if (inputCount ? values.length !== inputCount + 1 : values.length < 2) {
      throw this.fault(`"${type}" takes an output and then ${inputCount ?? 'its'} inputs`, instance.at);
    }
    const outputCount = kind === GateKind.Buf || kind === GateKind.Not ? values.length - 1 : 1;
    const delay = this.delayOf(instance);
    const strengths = strengthsOf(instance.strengths);
    if (outputCount === 1 && !instance.range && !instance.names) {
      const output = this.single(values[0], true);
      const inputs: LocalNet[] = [];
      for (let place = 1; place < values.length; place++) inputs.push(this.single(values[place], false));
      return this.evaluator.context.template.addGate(kind, output, inputs, delay, strengths);
    }
    for (const nets of this.terminals(instance, outputCount)) {
      const inputs = nets.slice(outputCount);
      for (let output = 0; output < outputCount; output++) {
        this.evaluator.context.template.addGate(kind, nets[output], inputs, delay, strengths);
      }
    }
  }

  addUdp(instance: Instance, table: UdpTable): void {
    if (instance.values.length !== table.inputCount + 1) {
      throw this.fault(`"${table.name}" takes an output and then ${table.inputCount} inputs`, instance.at);
    }
    const [delay, strengths] = [this.delayOf(instance), strengthsOf(instance.strengths)];
    for (const [output, ...inputs] of this.terminals(instance, 1)) {
      this.evaluator.context.template.steps.push((circuit, scope, netOf) =>
        circuit.addUdp(scope, table, netOf(output), inputs.map(netOf), delay, strengths),
      );
    }
  }

  private addPull(instance: Instance): void {
    const isUp = instance.type === 'pullup';
    const strength = strengthsOf(instance.strengths ?? [], DriveStrength.Pull)![isUp ? 'one' : 'zero'];
    for (const net of this.terminals(instance, Infinity).flat()) {
      this.evaluator.context.template.steps.push((circuit, scope, netOf) =>
        circuit.addConstant(scope, netOf(net), isUp ? Level.One : Level.Zero, strength),
      );
    }
  }

  private addSwitch(instance: Instance): void {
    const { template } = this.evaluator.context;
    const { type, values, at } = instance;
    const hasControl = type.includes('if');
    if (values.length !== (hasControl ? 3 : 2)) {
      throw this.fault(`"${type}" takes two nets${hasControl ? ' and a control' : ''}`, at);
    }
    const kind = type.startsWith('r') ? GateKind.ResistivePass : GateKind.Pass;
    for (const [one, other, control] of this.terminals(instance, 2)) {
      if (type === 'tran') {
        template.steps.push((circuit, _, netOf) => circuit.joinNets(netOf(one), netOf(other)));
        continue;
      }
      // Its delays are those of turning on and off. A signal passes at once.
      const isOn = hasControl ? template.addNets(1) : Level.One;
      if (hasControl)
        template.addGate(type.endsWith('1') ? GateKind.Buf : GateKind.Not, isOn, [control], this.delayOf(instance));
      template.addGate(kind, one, [other, isOn], ZERO_DELAY);
      template.addGate(kind, other, [one, isOn], ZERO_DELAY);
    }
  }

  private delayOf({ parameters, at }: Instance): Delay | undefined {
    if (!parameters) return undefined;
    const known = this.delays.get(parameters);
    if (known) return known;
    if (parameters.names || parameters.values.includes(undefined)) {
      throw this.fault('a primitive takes only delays after "#"', at);
    }
    const delay = this.evaluator.delay(parameters.values as Expression[]);
    this.delays.set(parameters, delay);
    return delay;
  }

  /** The nets of each primitive in an array of them, or of the only one. */
  private terminals({ values, names, range, at }: Instance, outputCount: number): LocalNet[][] {
    if (names) throw this.fault("a primitive's terminals have no names", at, 'list them in order, output first');
    const count = widthOf(this.evaluator.bounds(range));
    if (count === 1) return [values.map((value, place) => this.single(value, place < outputCount))];
    const columns = values.map((value, place) => this.terminal(value, place < outputCount, count));
    return Array.from({ length: count }, (_, row) => columns.map((nets) => nets[row]));
  }

  private single(value: Expression | undefined, isOutput: boolean): LocalNet {
    const net = value && this.evaluator.references.plainNet(value);
    if (net === undefined) return this.terminal(value, isOutput, 1)[0];
    if (isOutput) this.processes.noteDriver(net, value!.at);
    return net;
  }

  private terminal(value: Expression | undefined, isOutput: boolean, count: number): readonly LocalNet[] {
    const { evaluator } = this;
    const { template, logic } = evaluator.context;
    if (!value) return filled(count, isOutput ? template.addNets(1) : Level.Z) as LocalNet[];
    const bits = isOutput ? evaluator.references.drivenNets(value) : evaluator.vector(value).bits;
    const isNumber = value.kind === 'literal' && bits.length === 32;
    if (bits.length !== 1 && bits.length !== count && !isNumber) {
      const message = `this terminal has ${bits.length} bits, and takes ${count === 1 ? 1 : `1 or ${count}`}`;
      if (count > 1 || bits.length === 0) throw this.fault(message, value.at);
      evaluator.context.warn('port-width', `${message}: only the right-hand bit is connected`, value.at);
    }
    return Array.from({ length: count }, (_, row) => {
      const net = logic.netOf(bits[bits.length === count ? row : 0]);
      if (isOutput) this.processes.noteDriver(net, value.at);
      return net === NO_NET ? template.addNets(1) : net;
    });
  }

  private fault(message: string, at: Position, hint?: string): InputError {
    return this.evaluator.context.sources.error('bad-terminals', message, at, hint);
  }
}

/** Checks a user-defined primitive's table against its ports. */
export function tableOf({ name, ports, items, table, at }: Definition, sources: Sources): UdpTable {
  const fault = (message: string, where = at): InputError => sources.error('bad-primitive', message, where);
  let [sequential, hasOutput] = [false, false];
  let initial: Level | undefined;
  for (const item of items) {
    let value: Expression | undefined;
    if (item.kind === 'declaration') {
      sequential ||= item.type.storage === 'reg';
      hasOutput ||= item.type.direction === 'output' && item.name === ports[0]?.name;
      value = item.value;
    } else if (item.kind === 'initial' && item.body.kind === 'assignment') value = item.body.value;
    else throw fault('a primitive holds only declarations, one initial value and a table', item.at);
    if (value?.kind === 'literal') initial = Math.min('01xz'.indexOf(digitsOf(value).at(-1)!), Level.X);
    else if (value) throw fault("a primitive's initial value is 0, 1 or 1'bx", value.at);
  }
  if (!hasOutput || ports.length < 2) throw fault(`the ports of "${name}" must be its output and then its inputs`);
  const inputCount = ports.length - 1;
  const rows = table.map(({ inputs, state, output, at }) => {
    const edgeCount = inputs.filter((entry) => /..|[rfpn*]/.test(entry)).length;
    if (inputs.length !== inputCount) throw fault(`this row has ${inputs.length} inputs, not ${inputCount}`, at);
    if (edgeCount > 1) throw fault('a row can have one edge only', at);
    if (sequential && state === undefined) throw fault('this row lacks the present state', at);
    if (!sequential && (state !== undefined || edgeCount > 0 || output === '-')) {
      throw fault('a row can have a state, an edge or "-" only if the output is a reg', at);
    }
    return { inputs: inputs.map((entry) => (entry.length === 2 ? `(${entry})` : entry)), state, output };
  });
  return { name, inputCount, sequential, initial, rows, at: sources.locate(at) };
}
