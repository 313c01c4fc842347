import { basename } from 'node:path';
import type { Waiver } from '../../config/types';
import type { PathWave, PathWaves } from '../../plan/notes';
import { keyOfViolation, type Violation } from '../../plan/violation';
import { rankOf } from '../../processes/checks/shortlist';
import type { Report } from '../report';
import { waiversOf } from '../waivers';
import { fitting, ROOM, sizeOf } from './room';

const MOST_WAIVED = 1000;
/** However many end points fail, the first violations stay too, since they may have caused the others. */
const [LEADING_END_POINTS, LEADING_FIRSTS] = [500, 500];

export interface ListedViolation extends Violation {
  /** Where it is waived, and why. */
  readonly waiver?: string;
  /** How many violations its end point has, if it is the worst of them. Waived ones are counted apart. */
  readonly worstOf?: number;
  readonly waves?: readonly PathWave[];
}

export type Tally = readonly [name: string, count: number];

export interface Violations {
  /** The worst of each end point come before all others. */
  readonly violations: readonly ListedViolation[];
  readonly endPointCount: number;
  /** The violations that each register launched, without those that are waived. */
  readonly launches: readonly Tally[];
}

interface Group {
  count: number;
  worst: Violation;
}

/** Chooses the violations that the page lists, and those of them that keep their paths and waveforms. */
export class ViolationList {
  private readonly waived: Violation[] = [];
  private readonly waivedGroups = new Map<string, Group>();
  private readonly launches = new Map<string, Group>();
  private readonly waves = new Map<string, readonly PathWave[]>();

  constructor(private readonly waivers: readonly Waiver[]) {}

  add(violation: Violation, isWaived: boolean): void {
    if (isWaived) {
      if (this.waived.length < MOST_WAIVED) this.waived.push(violation);
      countIn(this.waivedGroups, `${violation.kind} ${violation.instance}`, violation);
    } else if (violation.launch) countIn(this.launches, violation.launch.register, violation);
  }

  addWaves(all: readonly PathWaves[]): void {
    for (const { key, waves } of all) this.waves.set(key, waves);
  }

  build({ violations, violationGroups }: Report): Violations {
    const launches = [...this.launches].sort(([, one], [, other]) => byRank(one.worst, other.worst));
    const worstOf = (groups: Iterable<Group>): ListedViolation[] =>
      Array.from(groups, ({ worst, count }) => ({ ...worst, worstOf: count })).sort(byRank);
    const marked = (violation: ListedViolation): ListedViolation => ({
      ...violation,
      waiver: waiversOf(this.waivers, violation).map(describeWaiver).join('; '),
    });
    const ends = worstOf(violationGroups);
    const inOrder = [
      ...ends.slice(0, LEADING_END_POINTS),
      ...violations.slice(0, LEADING_FIRSTS),
      ...worstOf(this.waivedGroups.values()).slice(0, MOST_WAIVED).map(marked),
      ...ends.slice(LEADING_END_POINTS),
      ...launches.map(([, { worst }]) => worst),
      ...violations.toSorted(byRank),
      ...this.waived.map(marked),
    ];
    const worsts = new Map(ends.map((end) => [identityOf(end), end]));
    return {
      violations: this.choose(inOrder, worsts),
      endPointCount: violationGroups.length,
      launches: fitting(
        launches.map(([name, { count }]): Tally => [name, count]),
        ROOM.tallies,
      ),
    };
  }

  private choose(inOrder: readonly ListedViolation[], worsts: ReadonlyMap<string, ListedViolation>): ListedViolation[] {
    const chosen = new Map<string, ListedViolation>();
    const room = { ...ROOM } as Record<keyof typeof ROOM, number>;
    const ifFits = <Part>(part: Part | undefined, purse: keyof typeof ROOM): Part | undefined =>
      part && room[purse] > 0 && (room[purse] -= sizeOf(part)) >= 0 ? part : undefined;
    for (const violation of inOrder) {
      const identity = identityOf(violation);
      if (chosen.has(identity)) continue;
      const { path: whole, ...bare } = worsts.get(identity) ?? violation;
      if (!ifFits(bare, 'violations')) break;
      const path = ifFits(whole, 'paths');
      const waves = path && ifFits(this.waves.get(keyOfViolation(violation)), 'pathWaves');
      chosen.set(identity, { ...bare, path, waves });
    }
    return [...chosen.values()];
  }
}

const identityOf = (violation: Violation): string => `${keyOfViolation(violation)} ${violation.message}`;

const byRank = (one: Violation, other: Violation): number => rankOf(one) - rankOf(other) || one.timePs - other.timePs;

function countIn(groups: Map<string, Group>, key: string, violation: Violation): void {
  const group = groups.get(key) ?? { count: 0, worst: violation };
  groups.set(key, group);
  group.count++;
  if (rankOf(violation) < rankOf(group.worst)) group.worst = violation;
}

function describeWaiver({ at, reason }: Waiver): string {
  return `${basename(at.file)}:${at.line}${reason === undefined ? '' : `, ${reason}`}`;
}
