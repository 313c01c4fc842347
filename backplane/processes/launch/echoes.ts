import { Logic, type Ticks } from '../../contract';
import type { Trace, Transition } from './trace';

/** How an output has followed one input of its block. */
interface Echo {
  /** The change of the output that showed it. */
  readonly output: Transition;
  readonly inverts: boolean;
  readonly delay: Ticks;
}

/**
 * An output of an opaque block may be whole changes behind its input, as in a chain of gates that is slower than the
 * clock. Its level shows that, for as long as only one input moves and the output answers with a steady delay.
 */
export class Echoes {
  private readonly echoes = new Map<Trace, Echo>();

  /** An earlier change of an input than its last, if that is what the output answers. */
  causeOf(trace: Trace, output: Transition, slot: number): Transition | undefined {
    const input = trace.inputs[slot];
    const echo = this.echoSoFar(trace, input);
    const { history } = input;
    this.echoes.delete(trace);
    if (!echo || input.isClock || output.to >= Logic.X) return undefined;
    const fitting = history.filter(({ to }) => to < Logic.X && (to !== output.to) === echo.inverts);
    // A divider's output would seem to be behind at every other change, but never twice by the same time.
    const steady = fitting.find((change) => {
      const next = history[history.indexOf(change) - 1];
      return next && Math.abs(output.tick - change.tick - echo.delay) < (next.tick - change.tick) / 2;
    });
    const answered = steady ?? fitting.at(0);
    if (answered) this.echoes.set(trace, { output, inverts: echo.inverts, delay: output.tick - answered.tick });
    return steady;
  }

  /** As of the output's last change, unless another input has changed since the one that it answered. */
  private echoSoFar(trace: Trace, input: Trace): Echo | undefined {
    const { last: output, inputs } = trace;
    if (!output || output.to >= Logic.X) return undefined;
    const known = this.echoes.get(trace);
    const isAlone = (since: Ticks): boolean => inputs.every((one) => one === input || (one.last?.tick ?? 0) <= since);
    if (known?.output === output) return isAlone(output.tick - known.delay) ? known : undefined;
    const { history } = input;
    const first = output.from === Logic.X ? history.find(({ from }) => from === Logic.X) : undefined;
    const answered = first ?? history.find(({ tick }) => tick <= output.tick);
    if (!answered || answered.to >= Logic.X || !isAlone(answered.tick)) return undefined;
    return { output, inverts: answered.to !== output.to, delay: output.tick - answered.tick };
  }
}
