import { format, inspect, types } from 'node:util';
import { didYouMean, inputError, type Location } from '../../base/diagnostic';
import type { Bus, BusOptions, BusValue, DrivenBus, DriveOptions, ModelBuilder, Steps, Time, Trigger } from './api';
import { Assignment } from './assignment';
import type { Kernel } from './kernel';
import { LogicSignal } from './logic-signal';
import type { Role, Signal, SignalShape } from './signal';
import { Deadline, Process, Reaction, SignalTrigger } from './tasks';
import { requireVolts, VoltageSignal } from './voltage-signal';
import { digitsOf, isKnown } from './word';

type SignalOptions = BusOptions & DriveOptions<unknown>;

const MOST_BITS = 65_536;
const BUS_KEYS = ['width', 'signed'];
const DRIVE_KEYS = ['delay', 'initial'];

export const NOT_ASYNC =
  'a simulation is synchronous, so a model cannot be async; write a process as function* () { ... }, with yield in place of await';

/** Gives a model's function the means to fill a kernel. */
export class Builder implements ModelBuilder {
  readonly parametersRead = new Set<string>();
  readonly supplyVolts: number;
  private readonly names = new Set<string>();

  constructor(
    private readonly kernel: Kernel,
    private readonly parameters: Readonly<Record<string, unknown>>,
    private readonly locateParameter: (name: string) => Location | undefined,
  ) {
    this.supplyVolts = kernel.supplyVolts;
  }

  get timePs(): number {
    const { kernel } = this;
    if (kernel.assigning) kernel.requireTask('read the time');
    return (kernel.tick * kernel.femtosecondsPerTick) / 1000;
  }

  parameter<Value>(name: string, fallback?: Value): Value {
    this.declare('parameter');
    this.parametersRead.add(name);
    if (!Object.hasOwn(this.parameters, name)) {
      if (fallback !== undefined) return fallback;
      const hint = `add "parameters: { ${name}: ... }" to the block`;
      throw inputError(
        'missing-parameter',
        `the model needs the parameter "${name}"`,
        this.locateParameter(name),
        hint,
      );
    }
    const given = this.parameters[name];
    if (
      typeof fallback === 'bigint' &&
      (Number.isSafeInteger(given) || (typeof given === 'string' && /^(-?\d+|0x[\da-f]+)$/i.test(given)))
    ) {
      return BigInt(given as string) as Value;
    }
    if (fallback === undefined || typeOf(given) === typeOf(fallback)) return given as Value;
    const message = `the parameter "${name}" must be a ${typeOf(fallback)}, as its default ${inspect(fallback)} is`;
    const hint = typeof fallback === 'bigint' ? 'put a number beyond 2^53 in quotes' : undefined;
    throw inputError('wrong-type', message, this.locateParameter(name), hint);
  }

  input(name: string, options?: number | BusOptions): LogicSignal {
    return this.addBus(name, 'input', options);
  }

  output(name: string, options?: number | SignalOptions): LogicSignal {
    return this.addBus(name, 'output', options);
  }

  inout(name: string, options?: number | SignalOptions): LogicSignal {
    return this.addBus(name, 'inout', options);
  }

  signal(name: string, options?: number | SignalOptions): LogicSignal {
    return this.addBus(name, 'inner', options);
  }

  voltageInput(name: string): VoltageSignal {
    return this.add(new VoltageSignal(this.kernel, this.shapeOf(name, 'input', {}, [])));
  }

  voltageOutput(name: string, options: DriveOptions<number> = {}): VoltageSignal {
    const signal = this.add(new VoltageSignal(this.kernel, this.shapeOf(name, 'output', options, DRIVE_KEYS)));
    this.kernel.initialise(signal, { volts: requireVolts(options.initial ?? 0), duration: 0 });
    return signal;
  }

  assign(target: DrivenBus, inputs: readonly Bus[], compute: () => BusValue): void {
    const at = this.declare('assign');
    if (!(target instanceof LogicSignal) || target.role === 'input')
      throw new Error('assign takes an output, inout or signal first');
    if (target.assignment) throw new Error(`"${target.name}" is assigned twice`);
    if (!Array.isArray(inputs) || !inputs.every((input) => input instanceof LogicSignal)) {
      throw new Error('assign takes a list of logic signals second, as in assign(y, [a, b], () => a.value & b.value)');
    }
    requirePlainFunction(compute, 'assign');
    this.kernel.assignments.push(new Assignment(this.kernel, at, target, [...new Set(inputs)], compute));
  }

  on(triggers: Trigger | readonly Trigger[], react: () => void): void {
    const at = this.declare('on');
    const list: unknown[] = [triggers].flat();
    if (list.length === 0 || !list.every((trigger) => trigger instanceof SignalTrigger)) {
      throw new Error(
        '"on" takes a trigger such as clk.rise or d.change, or a list of them; only a process can wait for a time',
      );
    }
    requirePlainFunction(react, 'on');
    new Reaction(this.kernel, at, list, react);
  }

  process(steps: () => Steps): void {
    this.addProcess(steps);
  }

  test(name: string, steps: () => Steps): void {
    this.addProcess(steps, String(name));
  }

  at(time: Time): Trigger {
    return new Deadline(`the time ${time}`, this.kernel.ticksOf(time));
  }

  print(...values: unknown[]): void {
    const { kernel } = this;
    kernel.requireTask('print');
    const shown = values.map((value) =>
      value instanceof LogicSignal || value instanceof VoltageSignal ? value[Symbol.toPrimitive]('string') : value,
    );
    for (const line of format(...shown).split('\n')) kernel.host!.print(kernel.tick, line);
  }

  check(holds: boolean, message = 'a check failed'): void {
    const { kernel } = this;
    kernel.requireTask('check');
    if (typeof holds === 'object' || typeof holds === 'function')
      throw new Error('check takes a condition first, such as q.value === 1');
    if (!holds) kernel.host!.expectation(kernel.tick, String(message), this.here());
  }

  expect(signal: Bus, value: BusValue): void {
    if (!(signal instanceof LogicSignal))
      throw new Error('expect takes a logic signal first; use check for anything else');
    const [actual, expected] = [signal.wordFor(signal), signal.wordFor(value)];
    if (actual === expected) return this.kernel.requireTask('check');
    const asNumbers = typeof value === 'number' || typeof value === 'bigint';
    const shown = asNumbers && isKnown(actual) ? signal.bigint : signal.bits;
    this.check(false, `${signal.name} is ${shown}, expected ${asNumbers ? value : digitsOf(expected, signal.width)}`);
  }

  private addBus(name: string, role: Role, given: number | SignalOptions = {}): LogicSignal {
    const options = typeof given === 'number' ? { width: given } : given;
    const shape = this.shapeOf(name, role, options, role === 'input' ? BUS_KEYS : [...BUS_KEYS, ...DRIVE_KEYS]);
    const signal = this.add(new LogicSignal(this.kernel, shape, options.signed === true));
    const initial = options.initial ?? (role === 'inout' ? 'z' : undefined);
    if (initial !== undefined) this.kernel.initialise(signal, signal.wordFor(initial));
    return signal;
  }

  private shapeOf(name: string, role: Role, options: SignalOptions, keys: readonly string[]): SignalShape {
    const at = this.declare(role === 'inner' ? 'signal' : role);
    if (typeof name !== 'string' || !/^\S+$/.test(name))
      throw new Error(`a signal needs a name without spaces, not ${inspect(name)}`);
    if (this.names.size === this.names.add(name).size) throw new Error(`"${name}" is declared twice`);
    if (typeof options !== 'object' || options === null)
      throw new Error(`"${name}" takes options such as { ${keys.join(', ')} }, not ${inspect(options)}`);
    const stray = Object.keys(options).find((key) => !keys.includes(key));
    if (stray)
      throw new Error(`"${name}" has no option "${stray}"; ${didYouMean(stray, keys) ?? `it has ${keys.join(', ')}`}`);
    const { width = 1, delay = 0 } = options;
    if (!Number.isInteger(width) || width < 1 || width > MOST_BITS) {
      throw new Error(`the width of "${name}" must be a whole number from 1 to ${MOST_BITS}, not ${inspect(width)}`);
    }
    return { name, role, width, delay: this.kernel.ticksOf(delay), at };
  }

  private add<Added extends Signal>(signal: Added): Added {
    this.kernel.signals.push(signal);
    return signal;
  }

  private addProcess(steps: () => Steps, testName?: string): void {
    const at = this.declare(testName === undefined ? 'process' : 'test');
    if (types.isAsyncFunction(steps)) throw new Error(NOT_ASYNC);
    if (typeof steps !== 'function')
      throw new Error('a process must be a generator function, as in function* () { yield clk.rise; }');
    new Process(this.kernel, at, steps, testName);
  }

  private declare(method: string): Location | undefined {
    if (this.kernel.host)
      throw new Error(`"${method}" can be called only while the model is being built, not once it runs`);
    return this.here();
  }

  private here(): Location | undefined {
    return this.kernel.services.placeOf(new Error());
  }
}

function typeOf(value: unknown): string {
  if (Array.isArray(value)) return 'list';
  return value === null ? 'null' : typeof value === 'object' ? 'mapping' : typeof value;
}

function requirePlainFunction(callback: unknown, method: string): void {
  if (types.isAsyncFunction(callback)) throw new Error(NOT_ASYNC);
  if (typeof callback !== 'function' || types.isGeneratorFunction(callback)) {
    throw new Error(`"${method}" takes a plain function last; only a process can wait`);
  }
}
