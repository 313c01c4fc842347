import { notifierPlaceOf } from './specify';
import type { Always, Item, Statement, TimingCheck } from './syntax';

/** The ways in which cell models use timing checks that show only beside the module's other items. */
export class CheckIdioms {
  private readonly checks: readonly TimingCheck[];

  constructor(items: readonly Item[]) {
    this.checks = items.filter((item) => item.kind === 'check');
  }

  /**
   * Some libraries, such as OSU's, write `$hold(data, clock, ...)` in the order of `$setup`. Taken as written, its
   * negative limit would make the clock late, and the flip-flop would capture data that came after the edge.
   */
  withClockFirst(check: TimingCheck): TimingCheck {
    const [first, second, ...rest] = check.operands;
    if (check.name !== '$hold' || !first || !second) return check;
    const has = (name: string, one: string, other: string): boolean =>
      this.checks.some(
        (each) => each.name === name && each.operands[0]?.text === one && each.operands[1]?.text === other,
      );
    // Two pins that each limit the other, as a set and a reset do, have checks in both orders.
    const isMutual = ['$setup', '$recovery', '$hold'].some((name) => has(name, second.text, first.text));
    return has('$setup', first.text, second.text) && !isMutual
      ? { ...check, operands: [second, first, ...rest] }
      : check;
  }

  /** Whether only notifiers wake the block. */
  isWokenByNotifiers({ triggers }: Always): boolean {
    const isNotifier = (name: string): boolean =>
      this.checks.some((check) => check.operands[notifierPlaceOf(check.name) ?? -1]?.text === name);
    return triggers?.every(({ edge, signal }) => !edge && signal.kind === 'name' && isNotifier(signal.name)) ?? false;
  }
}

/** Whether a statement does nothing but assign x. */
export function onlyAssignsX(statement: Statement): boolean {
  if (statement.kind === 'block') return statement.body.every(onlyAssignsX);
  if (statement.kind !== 'assignment' || statement.value.kind !== 'literal') return false;
  return /^x+$/.test(statement.value.digits ?? '');
}
