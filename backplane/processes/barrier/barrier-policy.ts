import type { FullSimulation, Ticks } from '../../contract';
import type { BarrierPlan, BlockWork } from '../../plan/types';

const KEPT_CHANGES_PER_PIN = 256;
/** How many intervals a digital register gets to finish what it was doing, so that even a very slow answer shows. */
const DRAINED_INTERVALS = 8;

/** An input phase, as it begins. */
export interface Stretch {
  /** In the register's own time. */
  readonly start: Ticks;
  /** The length of the interval that has ended, and of the part of it before its first data change. */
  readonly interval: Ticks;
  readonly beforeData: Ticks;
}

/** All that a barrier does differently for different kinds of register. */
export interface BarrierPolicy {
  /** How many data changes are replayed at their own times. With none, only the last value of each pin is given. */
  readonly keptChangesPerPin: number;
  /** Whether the register lags where no clock edge has begun the interval. */
  readonly lags: boolean;
  /** Whether it may still be answering one clock edge when the next comes. */
  readonly canBeOverdue: boolean;
  /** Whether it is asked for the outputs of the first instant, and of later ones, before it gets their inputs. */
  readonly settlesFirstInstant: boolean;
  readonly settlesLaterInstants: boolean;
  /** Whether a register that is not at rest may be taken to have answered the clock, so far into an interval. */
  hasMostlyAnswered(elapsed: Ticks, lastInterval: Ticks): boolean;
  /** Runs the register on its frozen data, so that it ends its answer before the replay. Returns the last tick used. */
  finishAnswer(register: FullSimulation, stretch: Stretch): Ticks;
}

/** A register that tells when it will next act, and comes to rest. */
const DIGITAL: BarrierPolicy = {
  keptChangesPerPin: KEPT_CHANGES_PER_PIN,
  lags: true,
  canBeOverdue: true,
  settlesFirstInstant: true,
  settlesLaterInstants: true,
  hasMostlyAnswered: () => false,
  finishAnswer(register, { start, interval }) {
    const latest = start + DRAINED_INTERVALS * interval;
    let last = start;
    for (let next = register.nextActivity().tick; next <= latest; next = register.nextActivity().tick) {
      last = next;
      register.advance({ tick: last + 1, delta: 0 }, false);
    }
    return last;
  },
};

/** Ideal flip-flops see their data only at an edge, and answer before the next. Their time is never stretched. */
const IDEAL: BarrierPolicy = { ...DIGITAL, keptChangesPerPin: 0, lags: false, canBeOverdue: false };

/** An analog register has too many events to lag, and is seldom quite at rest. So it gets fixed times. */
const ANALOG: BarrierPolicy = {
  ...DIGITAL,
  lags: false,
  hasMostlyAnswered: (elapsed, lastInterval) => 2 * elapsed >= lastInterval,
  finishAnswer: (register, { start, beforeData }) =>
    register.advance({ tick: start + beforeData + 1, delta: 0 }, false).tick - 1,
};

/** A blind register cannot tell whether it is at rest, so it gets fixed times too. Nor can it run an instant twice. */
const BLIND: BarrierPolicy = { ...ANALOG, settlesFirstInstant: false, settlesLaterInstants: false };

/** It must find its operating point all the same. */
const BLIND_ANALOG: BarrierPolicy = { ...BLIND, settlesFirstInstant: true };

export function policyFor({ isAnalog, blindStep }: BlockWork, { isIdeal }: BarrierPlan): BarrierPolicy {
  if (isIdeal) return IDEAL;
  if (blindStep !== undefined) return isAnalog ? BLIND_ANALOG : BLIND;
  return isAnalog ? ANALOG : DIGITAL;
}
