import { Level, NO_NET } from '../gates';
import type { ModuleContext } from './context';
import { declareSignal, isVariable } from './declarations';
import { Evaluator, type Procedure } from './evaluator';
import { type Bit, type Bits, isConstant, type Logic } from './logic';
import { isReference } from './references';
import type { Position } from './sources';
import { type NamedFunction, Namespace, type Signal } from './symbols';
import type { Assignment, Block, Call, Case, Expression, For, If, Statement } from './syntax';
import { type LocalNet, widthOf } from './template';

/** An assignment to one bit, which happens if `guard` is 1. */
export interface Write {
  readonly guard: Bit;
  readonly data: Bit;
  readonly delay?: number;
}

/** For each bit that a statement may assign, its writes: the first whose guard is 1 is the one that counts. */
export type Effects = Map<LocalNet, readonly Write[]>;

interface Arm {
  readonly condition: Bit;
  readonly body: Statement;
}

/** What blocking assignments have stored in one arm of a branch. */
interface Layer {
  readonly values: Map<LocalNet, Bit>;
  readonly outer?: Layer;
}

const MAX_CALL_DEPTH = 64;
const COST_OF_A_TURN = 20;

/** Whether one of the writes happens whatever the conditions. */
export function isComplete(writes: readonly Write[]): boolean {
  return writes.at(-1)?.guard === Level.One;
}

/** The data of the write that counts, supposing that one does. */
export function dataOf(logic: Logic, writes: readonly Write[]): Bit {
  return writes.reduceRight((rest, { guard, data }) => logic.ifElse(guard, data, rest), writes.at(-1)!.data);
}

/** Runs procedural code on formulas instead of values, taking every arm of each branch, to find what it assigns. */
export class Execution implements Procedure {
  /** The nets that were read while no blocking assignment had given them a value. */
  readonly reads: LocalNet[] = [];
  readonly blockingTargets = new Set<LocalNet>();
  private readonly nonBlockingTargets = new Set<LocalNet>();
  private layer?: Layer;
  private callDepth = 0;

  /** `recordsReads` is false outside blocks, where only functions run. */
  constructor(
    private readonly context: ModuleContext,
    private readonly recordsReads: boolean,
  ) {}

  current(net: LocalNet): Bit {
    const value = this.stored(net);
    if (value === undefined && this.recordsReads) this.reads.push(net);
    return value ?? net;
  }

  run(statement: Statement, namespace: Namespace): Effects {
    this.layer = { values: new Map() };
    return this.execute(statement, new Evaluator(this.context, namespace, this));
  }

  call({ declaration, home }: NamedFunction, { operands, at }: Call, caller: Evaluator): Bits {
    const { sources } = this.context;
    const { name, type, declarations, body } = declaration;
    const inner = caller.within(new Namespace(home));
    const result = declareSignal(inner, { kind: 'declaration', at, name, type });
    const signals = [...new Set([result, ...declarations.map((local) => declareSignal(inner, local))])];
    const inputs = signals.filter(({ direction }) => direction);
    if (inputs.length !== operands.length) {
      throw sources.error('bad-call', `"${name}" takes ${inputs.length} arguments, not ${operands.length}`, at);
    }
    // A function's variables are taken to start afresh at each call.
    const values = new Map(signals.flatMap(netsOf).map((net): [LocalNet, Bit] => [net, Level.X]));
    for (const [index, { base, bounds }] of inputs.entries()) {
      caller.assigned(operands[index], widthOf(bounds)).forEach((bit, place) => values.set(base + place, bit));
    }
    for (const signal of signals) signal.storage = 'reg';
    const outer = this.layer;
    try {
      if (++this.callDepth > MAX_CALL_DEPTH) throw sources.refuse('a function that calls itself without end', at);
      this.context.logic.spend(COST_OF_A_TURN + values.size);
      this.layer = { values, outer };
      if ([...this.execute(body, inner).keys()].some((net) => net < result.base)) {
        throw sources.refuse('a function that assigns to a variable of its module', declaration.at);
      }
      return netsOf(result).map((net) => values.get(net)!);
    } finally {
      this.layer = outer;
      this.callDepth--;
    }
  }

  private stored(net: LocalNet): Bit | undefined {
    for (let layer = this.layer; layer; layer = layer.outer) {
      const value = layer.values.get(net);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  private execute(statement: Statement, evaluator: Evaluator): Effects {
    switch (statement.kind) {
      case 'assignment':
        return this.assign(statement, evaluator);
      case 'block':
        return this.block(statement, evaluator);
      case 'if':
        return this.ifChain(statement, evaluator);
      case 'case':
        return this.case(statement, evaluator);
      case 'for':
        return this.loop(statement, evaluator);
    }
  }

  private assign({ target, value, blocking, delay: wait, at }: Assignment, evaluator: Evaluator): Effects {
    const { logic, sources } = this.context;
    if (blocking && wait) {
      const hint = 'write "<=" for "=", or use the `icarus` adapter for behavioural code';
      throw sources.error('unsupported-verilog', 'the gate adapter cannot run a delayed blocking assignment', at, hint);
    }
    this.checkAssignable(target, evaluator);
    const delay = wait && evaluator.delayTicks(wait);
    const readsBefore = this.reads.length;
    const bits = evaluator.assigned(value, evaluator.typeOf(target).width);
    const effects: Effects = new Map();
    const [alike, unlike] = blocking
      ? [this.blockingTargets, this.nonBlockingTargets]
      : [this.nonBlockingTargets, this.blockingTargets];
    const targets = evaluator.references.targets(target);
    if (blocking && targets.length === 1 && targets[0].nets.every((net, place) => net === bits[place])) {
      // `else q = q` is how some write that a latch holds.
      if (this.reads.length === readsBefore + bits.length) this.reads.length = readsBefore;
    }
    for (const { guard, nets, offset } of targets) {
      logic.spend(nets.length);
      for (const [place, net] of nets.entries()) {
        if (net === NO_NET || (isConstant(guard) && guard !== Level.One)) continue;
        if (unlike.has(net)) throw sources.refuse('a block that assigns to one variable with both "=" and "<="', at);
        alike.add(net);
        const data = bits[offset + place];
        this.follow(effects, net, [{ guard, data, delay }], at);
        if (blocking) this.layer!.values.set(net, logic.ifElse(guard, data, this.stored(net) ?? net));
      }
    }
    return effects;
  }

  private checkAssignable(target: Expression, evaluator: Evaluator): void {
    if (target.kind === 'concatenation') target.parts.forEach((part) => this.checkAssignable(part, evaluator));
    const named = isReference(target) ? evaluator.references.resolve(target).named : undefined;
    if (named?.kind !== 'signal' || isVariable(named.storage)) return;
    const message = `"${named.name}" is a net, and a block can assign only to a variable`;
    throw this.context.sources.error('bad-target', message, target.at, 'declare it as a reg');
  }

  private block({ declarations, body }: Block, outer: Evaluator): Effects {
    const evaluator = declarations.length > 0 ? outer.within(new Namespace(outer.namespace)) : outer;
    for (const declaration of declarations) declareSignal(evaluator, declaration);
    const effects: Effects = new Map();
    for (const statement of body) this.executeAfter(effects, statement, evaluator);
    return effects;
  }

  private loop({ start, condition, step, body, at }: For, evaluator: Evaluator): Effects {
    const effects: Effects = new Map();
    // The counter's own effects are dropped: several blocks may share one `integer i`.
    for (this.assign(start, evaluator); ; this.assign(step, evaluator)) {
      const goesOn = evaluator.truth(condition);
      if (!isConstant(goesOn)) throw this.context.sources.refuse('a loop whose count is not constant', at);
      if (goesOn !== Level.One) return effects;
      this.context.logic.spend(COST_OF_A_TURN);
      this.executeAfter(effects, body, evaluator);
    }
  }

  private executeAfter(effects: Effects, statement: Statement, evaluator: Evaluator): void {
    for (const [net, writes] of this.execute(statement, evaluator)) this.follow(effects, net, writes, statement.at);
  }

  /** Later writes win over earlier ones. */
  private follow(effects: Effects, net: LocalNet, later: readonly Write[], at: Position): void {
    const earlier = effects.get(net);
    const all = earlier ? [...later, ...earlier] : later;
    if (earlier && all.some(({ delay }) => (delay ?? 0) !== (all[0].delay ?? 0))) {
      throw this.context.sources.refuse('two assignments in a row to one variable with different delays', at);
    }
    this.context.logic.spend(all.length);
    effects.set(net, isComplete(later) ? later : all);
  }

  private ifChain(first: If, evaluator: Evaluator): Effects {
    const arms: Arm[] = [];
    let rest: Statement | undefined = first;
    for (; rest?.kind === 'if'; rest = rest.otherwise) {
      arms.push({ condition: evaluator.truth(rest.condition), body: rest.then });
    }
    return this.branch(arms, rest, evaluator);
  }

  private case({ subject, arms, otherwise, wildcards }: Case, evaluator: Evaluator): Effects {
    const { logic, arithmetic } = this.context;
    const { values } = evaluator.alike([subject, ...arms.flatMap(({ labels }) => labels)]);
    const levels = Array.from(wildcards, (digit) => (digit === 'x' ? Level.X : Level.Z));
    let next = 1;
    const conditional = arms.map(({ labels, body }) => {
      return { condition: logic.any(labels.map(() => arithmetic.identical(values[0], values[next++], levels))), body };
    });
    return this.branch(conditional, otherwise, evaluator);
  }

  private branch(arms: readonly Arm[], otherwise: Statement | undefined, evaluator: Evaluator): Effects {
    const { logic } = this.context;
    const certain = arms.findIndex(({ condition }) => condition === Level.One);
    const open = (certain < 0 ? arms : arms.slice(0, certain)).filter(({ condition }) => !isConstant(condition));
    const { effects, values } = this.tryOut(certain < 0 ? otherwise : arms[certain].body, evaluator);
    for (const { condition, body } of open.reverse()) {
      const arm = this.tryOut(body, evaluator);
      for (const net of new Set([...effects.keys(), ...arm.effects.keys()])) {
        const [then, rest] = [arm.effects.get(net) ?? [], effects.get(net) ?? []];
        logic.spend(1);
        const reached = isComplete(then) ? rest : this.guarded(rest, logic.fails(condition));
        effects.set(net, [...this.guarded(then, condition), ...reached]);
      }
      for (const net of new Set([...values.keys(), ...arm.values.keys()])) {
        const before = this.stored(net) ?? net;
        values.set(net, logic.ifElse(condition, arm.values.get(net) ?? before, values.get(net) ?? before));
      }
    }
    for (const [net, value] of values) this.layer!.values.set(net, value);
    return effects;
  }

  /** Executes one arm, and leaves the variables as they were. */
  private tryOut(body: Statement | undefined, evaluator: Evaluator): { effects: Effects; values: Layer['values'] } {
    const outer = this.layer;
    const values = new Map<LocalNet, Bit>();
    this.layer = { values, outer };
    const effects = body ? this.execute(body, evaluator) : new Map<LocalNet, Write[]>();
    this.layer = outer;
    return { effects, values };
  }

  private guarded(writes: readonly Write[], condition: Bit): readonly Write[] {
    const { logic } = this.context;
    if (writes.length > 1 && writes.every(({ delay }) => delay === writes[0].delay)) {
      const guard = logic.any(writes.map((write) => write.guard));
      writes = [{ guard, data: dataOf(logic, writes), delay: writes[0].delay }];
    }
    return writes.map((write) => ({
      ...write,
      guard: write.guard === Level.One ? condition : logic.and(condition, write.guard),
    }));
  }
}

function netsOf({ base, bounds, words }: Signal): LocalNet[] {
  return Array.from({ length: widthOf(bounds) * widthOf(words) }, (_, place) => base + place);
}
