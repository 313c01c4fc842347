import type { ListedViolation, PageData } from '../backplane/results/page/data';
import { compareNames } from './format';

export const GROUPINGS = { end: 'By end point', launch: 'By launching register', none: 'Not grouped' };
export type Grouping = keyof typeof GROUPINGS;

export type Column = 'instance' | 'kind' | 'count' | 'slack' | 'time';

export interface Order {
  readonly column: Column;
  readonly sign: number;
}

/** A violation, or a group of them, which stands for its worst. */
export interface Row {
  readonly violation: ListedViolation;
  readonly name: string;
  readonly depth: number;
  readonly group?: {
    readonly key: string;
    /** Those that are listed. */
    readonly members: readonly ListedViolation[];
    readonly count: number;
  };
}

const NO_LAUNCH = '(no launching register)';

/** What has no value comes last in either order. */
function compare(one: string | number | undefined, other: string | number | undefined, sign: number): number {
  if (one === undefined || other === undefined) return Number(one === undefined) - Number(other === undefined);
  return sign * (typeof one === 'number' ? one - Number(other) : compareNames(one, String(other)));
}

const bySlack = (one: ListedViolation, other: ListedViolation): number =>
  compare(one.slackPs, other.slackPs, 1) || Number(!one.worstOf) - Number(!other.worstOf) || one.timePs - other.timePs;

function valueOf({ violation, name, group }: Row, column: Column): string | number | undefined {
  const { kind, slackPs, timePs } = violation;
  if (column === 'count') return group?.count ?? 1;
  return column === 'slack' ? slackPs : column === 'time' ? timePs : column === 'kind' ? kind : name;
}

/** Those that are waived come last. */
function sorted(rows: Row[], { column, sign }: Order): Row[] {
  return rows.sort(
    (one, other) =>
      Number(!!one.violation.waiver) - Number(!!other.violation.waiver) ||
      compare(valueOf(one, column), valueOf(other, column), sign) ||
      bySlack(one.violation, other.violation),
  );
}

/** Puts the violations of a page into groups and into order. */
export class ViolationRows {
  /** By group, with those that are not listed. */
  private readonly counts = new Map<string, number>();
  private readonly listedCounts = new Map<string, number>();

  constructor({ violations, launches, violationCount }: PageData) {
    for (const violation of violations) {
      if (violation.worstOf) this.counts.set(this.keyOf(violation, 'end'), violation.worstOf);
      for (const key of [this.keyOf(violation, 'end'), this.keyOf(violation, 'launch')])
        this.listedCounts.set(key, (this.listedCounts.get(key) ?? 0) + 1);
    }
    if (violations.filter(({ waiver }) => !waiver).length === violationCount) return;
    for (const [register, count] of launches) this.counts.set(`launch false ${register}`, count);
  }

  keyOf({ kind, instance, launch, waiver }: ListedViolation, grouping: Grouping): string {
    return `${grouping} ${waiver !== undefined} ${grouping === 'end' ? `${kind} ${instance}` : (launch?.register ?? '')}`;
  }

  rowsOf(violations: readonly ListedViolation[], grouping: Grouping, order: Order, open: ReadonlySet<string>): Row[] {
    const single =
      (depth: number) =>
      (violation: ListedViolation): Row => ({ violation, name: violation.instance, depth });
    if (grouping === 'none') return sorted(violations.map(single(0)), order);
    const groups = new Map<string, ListedViolation[]>();
    for (const violation of violations) {
      const key = this.keyOf(violation, grouping);
      if (!groups.get(key)?.push(violation)) groups.set(key, [violation]);
    }
    const heads = [...groups].map(([key, members]): Row => {
      const violation = members.reduce((worst, member) => (bySlack(member, worst) < 0 ? member : worst));
      // A filter cannot tell how many of those that are not listed it would let through.
      const isWhole = members.length === this.listedCounts.get(key);
      const count = Math.max(members.length, (isWhole && this.counts.get(key)) || 0);
      const name = grouping === 'end' ? violation.instance : (violation.launch?.register ?? NO_LAUNCH);
      return { violation, name, depth: 0, group: { key, members, count } };
    });
    return sorted(heads, order).flatMap((head) => [
      head,
      ...(open.has(head.group!.key) ? sorted(head.group!.members.map(single(1)), order) : []),
    ]);
  }
}
