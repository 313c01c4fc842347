import { isDeepStrictEqual } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { BrokenPromise } from '../step-guard';
import { describeThrow } from '../user-faults';
import { countResources, findLeftovers } from './leftovers';
import type { Subject } from './record';
import type { Tolerance, Trace } from './trace';
import { IN_EIGHTHS, IN_ONE_STEP, type Pace, PACES, Trial } from './trial';

export const CHECKS = [
  'running to the end',
  'valid changes',
  'time order',
  'stopping where told',
  'honest lookahead',
  'any step size',
  'independent instances',
  'clean shutdown',
] as const;

export type CheckName = (typeof CHECKS)[number];

/** Puts one simulator through all the checks. */
export class Examination {
  /** The first fault that each check found. */
  readonly faults = new Map<CheckName, string>();
  /** Its run in one step. Without one, there is nothing to compare with, and no check can pass. */
  reference?: Trace;

  constructor(
    private readonly subject: Subject,
    private readonly tolerance: Tolerance,
  ) {}

  async run(): Promise<void> {
    const reference = (this.reference = this.runAt(IN_ONE_STEP, 'running to the end'));
    if (!reference) return;
    const again = this.runAt(IN_ONE_STEP, 'independent instances');
    this.compare(again, reference, 'independent instances', 'in an instance that is started after another has run');
    const isRepeatable = !this.faults.has('independent instances');
    for (const pace of PACES) {
      const trace = this.runAt(pace, 'any step size');
      if (isRepeatable) this.compare(trace, reference, 'any step size', `when run ${pace.description}`);
    }
    this.checkSideBySide();
    await this.checkShutdown();
  }

  private checkSideBySide(): void {
    const check = 'independent instances';
    const snapshot = (): unknown => deserialize(serialize(this.subject.model.design));
    const design = snapshot();
    const alone = this.runAt(IN_EIGHTHS, 'any step size');
    if (!alone) return;
    const traces = this.attempt(check, 'when two instances run side by side', (start) => {
      const leader = start();
      for (let count = 0; count < 3; count++) IN_EIGHTHS.step(leader, count);
      const follower = start();
      for (let count = 0; !follower.isOver; count++) {
        IN_EIGHTHS.step(follower, count);
        if (leader.isOver) leader.finish();
        else IN_EIGHTHS.step(leader, count + 3);
      }
      return [leader.trace, follower.trace];
    });
    for (const trace of traces ?? []) this.compare(trace, alone, check, 'when two instances run side by side');
    if (!isDeepStrictEqual(snapshot(), design))
      this.fail(check, 'running it changes the design, which instances share');
  }

  private async checkShutdown(): Promise<void> {
    const check = 'clean shutdown';
    const before = countResources();
    const stages = [
      { steps: 0, description: 'when finished before its first step' },
      { steps: 4, description: 'when finished half way' },
      { steps: 8, description: 'when finished at the end' },
    ];
    for (const { steps, description } of stages) {
      this.attempt('running to the end', description, (start) => {
        const trial = start();
        for (let count = 0; count < steps; count++) IN_EIGHTHS.step(trial, count);
        const { changeCount } = trial.trace;
        trial.finish();
        if (trial.trace.changeCount > changeCount) this.fail(check, `${description}, it still sends changes`);
      });
    }
    // One more of a kind may be something else's doing; one for each instance that ran is not.
    const left = await findLeftovers(before, stages.length - 1);
    if (left.length > 0)
      this.fail(check, `${stages.length} finished instances left behind: ${left.join(', ')}; free them in "finish"`);
  }

  private runAt(pace: Pace, check: CheckName): Trace | undefined {
    return this.attempt(check, `when run ${pace.description}`, (start) => {
      const trial = start();
      for (let count = 0; !trial.isOver; count++) pace.step(trial, count);
      return trial.trace;
    });
  }

  /** Runs some instances, and finishes them. What one alone throws is a fault of `check`, unless the guard knows better. */
  private attempt<Result>(check: CheckName, how: string, steps: (start: () => Trial) => Result): Result | undefined {
    const trials: Trial[] = [];
    try {
      return steps(() => trials[trials.push(new Trial(this.subject)) - 1]);
    } catch (error) {
      if (trials.some(({ isFinishing }) => isFinishing))
        this.fail('clean shutdown', `${how}, "finish" failed: ${describeThrow(error)}`);
      else if (error instanceof BrokenPromise)
        this.fail(trials.length > 1 ? check : error.rule, `${how}: ${error.what}`);
      else this.fail(check, `${how}, it failed: ${describeThrow(error)}`);
      return undefined;
    } finally {
      for (const trial of trials) {
        try {
          trial.finish();
        } catch (error) {
          this.fail('clean shutdown', `"finish" failed: ${describeThrow(error)}`);
        }
      }
    }
  }

  private compare(trace: Trace | undefined, expected: Trace, check: CheckName, how: string): void {
    const difference = trace?.differenceFrom(expected, this.tolerance);
    if (difference) this.fail(check, `${how}, ${difference}`);
  }

  private fail(check: CheckName, message: string): void {
    if (!this.faults.has(check)) this.faults.set(check, message);
  }
}
