import { type Branch, type Delay, Edge, GateKind, Level, NO_NET, type Strengths, type Trigger } from '../gates';
import type { ModuleContext } from './context';
import type { Evaluator } from './evaluator';
import { dataOf, Execution, isComplete, type Write } from './execution';
import { isConstant, isKnown } from './logic';
import type { Position } from './sources';
import type { Always, Expression, Statement } from './syntax';
import type { LocalNet } from './template';

/** Builds what `always`, `initial` and `assign` describe, and sees that no variable has two of them driving it. */
export class Processes {
  private readonly initialValues = new Map<LocalNet, Level>();
  /** For each variable bit that is driven, by what. */
  private readonly drivers = new Map<LocalNet, Position>();

  constructor(private readonly context: ModuleContext) {}

  assign(evaluator: Evaluator, target: Expression, value: Expression, delay?: Delay, strengths?: Strengths): void {
    const { logic } = this.context;
    const nets = evaluator.references.drivenNets(target);
    const bits = evaluator.assigned(value, nets.length);
    if (nets.length > 1 && delay && delay.rise !== delay.fall) {
      const message = 'each bit of this vector takes its own rise or fall delay, where Verilog picks one for all';
      this.context.warn('vector-delay', message, target.at, 'give one delay, or assign each bit apart');
    }
    for (const [place, net] of nets.entries()) {
      if (net === NO_NET) continue;
      this.noteDriver(net, target.at);
      logic.drive(net, bits[place], delay, strengths);
    }
  }

  /** Call for each net that something other than a block drives. */
  noteDriver(net: LocalNet, at: Position): void {
    if (this.context.template.isVariable(net)) this.claim(net, at);
  }

  /** A timing check toggles its notifier, which must therefore not become a constant. */
  noteNotifier(net: LocalNet, at: Position): void {
    if (!this.drivers.has(net)) this.drivers.set(net, at);
  }

  initial({ namespace }: Evaluator, body: Statement): void {
    for (const [net, writes] of new Execution(this.context, false).run(body, namespace)) {
      const { guard, data, delay } = writes[0];
      if (guard !== Level.One || delay || !isConstant(data)) {
        throw this.context.sources.refuse('an initial block that does more than set constants', body.at);
      }
      this.initialValues.set(net, data);
    }
  }

  /** A block that `waits` does not run at the start, since what it lists may never change. */
  always(evaluator: Evaluator, block: Always, waits = false): void {
    const { logic, template } = this.context;
    const execution = new Execution(this.context, true);
    const effects = execution.run(block.body, evaluator.namespace);
    const triggers = this.triggersOf(evaluator, block, execution, waits);
    for (const [net, writes] of effects) {
      this.claim(net, block.at);
      const isLogic = isComplete(writes) && writes.every(({ data, delay }) => delay === undefined && data !== net);
      if (!triggers && isLogic) {
        logic.drive(net, dataOf(logic, writes));
        continue;
      }
      const branches = writes.map((write) => this.branchOf(write, net));
      template.steps.push((circuit, scope, netOf) => {
        circuit.addStorage(scope, netOf(net), {
          triggers: (triggers ?? []).map((trigger) => ({ net: netOf(trigger.net), edge: trigger.edge })),
          branches: branches.map(({ condition, when, data, delay }) => ({
            condition: condition === undefined ? undefined : netOf(condition),
            when,
            data: data === undefined ? undefined : netOf(data),
            delay,
          })),
          initial: this.initialValues.get(net),
        });
      });
    }
  }

  /** A variable that is given a value at the start and never again is a constant. */
  finish(): void {
    for (const [net, level] of this.initialValues) if (!this.drivers.has(net)) this.context.logic.drive(net, level);
  }

  private claim(net: LocalNet, at: Position): void {
    const { sources } = this.context;
    const other = this.drivers.get(net);
    if (other !== undefined) {
      throw sources.refuse(`a variable that is driven both here and on line ${sources.locate(other).line}`, at);
    }
    this.drivers.set(net, at);
  }

  /** Undefined for a block that wakes whenever anything that matters to it changes: logic, or latches. */
  private triggersOf(evaluator: Evaluator, block: Always, execution: Execution, waits: boolean): Trigger[] | undefined {
    const { logic } = this.context;
    const reads = new Set(execution.reads);
    const listed = block.triggers?.flatMap(({ edge, signal }): Trigger[] => {
      const { bits } = evaluator.vector(signal);
      if (!edge) return bits.map((bit) => ({ net: logic.netOf(bit), edge: Edge.Any }));
      return [{ net: logic.netOf(bits[0] ?? Level.X), edge: edge === 'posedge' ? Edge.Rising : Edge.Falling }];
    });
    const triggers = listed ?? [...reads].map((net) => ({ net, edge: Edge.Any }));
    if (waits) return triggers.map(({ net }) => ({ net, edge: Edge.Rising | Edge.Falling }));
    if (triggers.some(({ edge }) => edge !== Edge.Any)) return triggers;
    // A block is not waiting while it runs, so its own blocking assignments do not wake it.
    const outside = triggers.filter(({ net }) => !execution.blockingTargets.has(net));
    for (const { net } of outside) reads.delete(net);
    return reads.size === 0 || outside.length === 0 ? undefined : outside;
  }

  /** Keeps a condition such as `!reset` on the net itself, so that a register's pins can be recognised. */
  private branchOf({ guard, data, delay }: Write, target: LocalNet): Branch {
    const { logic } = this.context;
    const assignment = data === target && !delay ? {} : { data: logic.netOf(data), delay };
    if (guard === Level.One) return assignment;
    if (typeof guard !== 'number' && (guard.kind === GateKind.Not || guard.kind === GateKind.Buf)) {
      const when = guard.kind === GateKind.Not ? Level.Zero : Level.One;
      return { condition: logic.netOf(guard.inputs[0]), when, ...assignment };
    }
    if (typeof guard !== 'number' && guard.kind === GateKind.Identical && isKnown(guard.inputs[1])) {
      return { condition: logic.netOf(guard.inputs[0]), when: guard.inputs[1] as Level, ...assignment };
    }
    return { condition: logic.netOf(guard), ...assignment };
  }
}
