import { MAX_VERILOG_FLAT_SIZE } from '../../base/limits';
import { DriveStrength, GateKind, Level, NetType, type Strengths } from '../gates';
import type { Evaluator } from './evaluator';
import { resize } from './logic';
import type { Constant, Signal } from './symbols';
import type { Declaration, Expression, Parameter, PlainWires } from './syntax';
import { indexAt, widthOf } from './template';

const NET_TYPES: Record<string, NetType | undefined> = {
  reg: NetType.Variable,
  integer: NetType.Variable,
  time: NetType.Variable,
  wand: NetType.WiredAnd,
  triand: NetType.WiredAnd,
  wor: NetType.WiredOr,
  trior: NetType.WiredOr,
  trireg: NetType.Trireg,
};
const TIES: Record<string, readonly [Level, DriveStrength] | undefined> = {
  tri0: [Level.Zero, DriveStrength.Pull],
  tri1: [Level.One, DriveStrength.Pull],
  supply0: [Level.Zero, DriveStrength.Supply],
  supply1: [Level.One, DriveStrength.Supply],
};
const STRENGTHS = {
  supply: DriveStrength.Supply,
  strong: DriveStrength.Strong,
  pull: DriveStrength.Pull,
  weak: DriveStrength.Weak,
  highz: DriveStrength.HighZ,
};

export function isVariable(storage: string | undefined): boolean {
  return storage !== undefined && NET_TYPES[storage] === NetType.Variable;
}

export function strengthsOf(words: readonly string[] | undefined, usual = DriveStrength.Strong): Strengths | undefined {
  if (!words) return undefined;
  const [zero, one] = ['0', '1'].map((level) => {
    const word = words.find((candidate) => candidate.endsWith(level));
    return word === undefined ? usual : STRENGTHS[word.slice(0, -1) as keyof typeof STRENGTHS];
  });
  return { zero, one };
}

export function declareParameter(evaluator: Evaluator, parameter: Parameter, override?: Constant): void {
  const { name, type, at } = parameter;
  const { bounds, signed } = evaluator.shapeOf(type);
  let value = override ?? evaluator.constant(parameter.value, bounds && widthOf(bounds));
  if (type.storage?.startsWith('real')) {
    if (typeof value !== 'number') value = evaluator.numberOf(value, at);
  } else if (bounds || signed) {
    const given = evaluator.vectorOf(value);
    value = { bits: bounds ? resize(given.bits, widthOf(bounds), given.signed) : given.bits, signed };
  }
  evaluator.namespace.names.set(name, { kind: 'constant', value, bounds });
}

/** Declares a signal, or completes one: a port's direction and its `wire` or `reg` may be given apart. */
export function declareSignal(evaluator: Evaluator, declaration: Declaration): Signal {
  const { namespace, context } = evaluator;
  const { name, type, at } = declaration;
  const { direction, storage } = type;
  if (storage === 'real' || storage === 'realtime') throw context.sources.refuse('real variables', at);
  const { bounds, signed } = evaluator.shapeOf(type);
  let signal = namespace.names.get(name);
  if (!signal) {
    const words = evaluator.bounds(declaration.words);
    const base = context.template.addNets(evaluator.checkWidth(widthOf(bounds) * widthOf(words), at));
    signal = { kind: 'signal', name, at, bounds, words, base, driven: base, signed, direction, storage, isPort: false };
    namespace.names.set(name, signal);
  } else if (signal.kind !== 'signal' || (direction && signal.direction) || (storage && signal.storage)) {
    throw context.sources.error('duplicate-name', `"${name}" is declared twice`, at, 'remove or rename one');
  } else if (signal.bounds?.left !== bounds?.left || signal.bounds?.right !== bounds?.right || declaration.words) {
    const hint = `give it the same range as on line ${context.sources.locate(signal.at).line}`;
    throw context.sources.error('bad-width', `the two declarations of "${name}" differ in range`, at, hint);
  }
  signal.direction ??= direction;
  signal.storage ??= storage;
  signal.signed ||= signed;
  if (type.delays && !declaration.value) addNetDelay(evaluator, signal, declaration);
  if (declaration.init) addFirstValues(evaluator, signal, declaration.init);
  return signal;
}

function addFirstValues(evaluator: Evaluator, { base, bounds, words }: Signal, init: Expression): void {
  const width = widthOf(bounds) * widthOf(words);
  resize(evaluator.vectorOf(evaluator.constant(init, width)).bits, width, false).forEach((level, bit) => {
    if (level !== Level.Zero && level !== Level.One) return;
    evaluator.context.template.firstValues.push({ net: base + bit, level, at: init.at });
  });
}

/** Declares the wires from `start` on, up to one whose name is taken. Returns the place of that. */
export function declareNewWires({ namespace, context }: Evaluator, wires: PlainWires, start: number): number {
  const { names, positions } = wires;
  const end = Math.min(names.length, start + MAX_VERILOG_FLAT_SIZE - context.template.size);
  for (let place = start; place < end; place++) {
    const name = names[place];
    if (namespace.names.has(name)) return place;
    const base = context.template.addNets(1);
    namespace.names.addSought(name, {
      kind: 'signal',
      name,
      at: positions[place],
      bounds: undefined,
      words: undefined,
      base,
      driven: base,
      signed: false,
      direction: undefined,
      storage: 'wire',
      isPort: false,
    });
  }
  return Math.max(start, end);
}

function addNetDelay(evaluator: Evaluator, signal: Signal, { type, at }: Declaration): void {
  const { template, sources } = evaluator.context;
  if (type.storage === 'trireg' && type.delays!.length === 3) throw sources.refuse('a charge that decays', at);
  if (signal.direction === 'inout') throw sources.refuse('a delay on the net of an inout port', at);
  const delay = evaluator.delay(type.delays);
  const count = widthOf(signal.bounds) * widthOf(signal.words);
  signal.driven = template.addNets(count);
  for (let bit = 0; bit < count; bit++)
    template.addGate(GateKind.Copy, signal.base + bit, [signal.driven + bit], delay);
}

/** Gives the nets of a signal their type, and their names unless the signal is named as a port. */
export function finishSignal({ context, namespace }: Evaluator, signal: Signal): void {
  const { template, definition } = context;
  const { bounds, words, base, driven } = signal;
  const storage = signal.storage ?? definition.defaultNetType;
  const type = storage === 'wire' ? undefined : NET_TYPES[storage];
  const tie = storage === 'wire' ? undefined : TIES[storage];
  const count = widthOf(bounds) * widthOf(words);
  for (let net = driven; net < driven + count; net++) {
    if (type !== undefined) template.setNetType(net, type);
    if (tie) template.steps.push((circuit, scope, netOf) => circuit.addConstant(scope, netOf(net), ...tie));
  }
  if (signal.isPort) return;
  const name = namespace.prefix + signal.name;
  if (!words || !bounds) template.names.push(context.named(name, base, bounds ?? words));
  else {
    for (let word = 0; word < widthOf(words); word++) {
      template.names.push({ name: `${name}[${indexAt(words, word)}]`, base: base + word * widthOf(bounds), bounds });
    }
  }
}
