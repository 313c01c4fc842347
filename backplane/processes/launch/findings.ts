import type { Ticks } from '../../contract';
import type { TracedCheck } from '../../plan/timing';
import type { Effect } from '../../plan/violation';
import type { Measurement } from './end-point';
import type { Levels } from './levels';
import { sideOf } from './rules';
import type { Transition } from './trace';

export interface Finding {
  worst: Measurement;
  /** The first and the last change that came on the wrong side of the edge. */
  first: Transition;
  last: Transition;
  /** How many more changes of its clock it waits for. */
  patience: number;
}

/** The late data of one launch may go on changing, so a finding stays open for a whole period after its last change. */
const PATIENCE = 2;

export const pinKeyOf = ({ block, instance, data }: TracedCheck): string =>
  `${block}${instance && '.'}${instance} ${data.name}`;

/** Makes one finding of all that breaks one kind of limit at one pin and edge. */
export class Findings {
  /** By clock node, and then by pin, kind and edge. */
  private readonly open = new Map<number, Map<string, Finding>>();
  /** By edge, and then by pin and kind: the slack that has been reported. */
  private readonly reported = new WeakMap<Transition, Map<string, Ticks>>();

  constructor(
    private readonly levels: readonly Levels[],
    private readonly report: (worst: Measurement, effect: Effect) => void,
  ) {}

  add(measurement: Measurement): void {
    const { check, data, edge, slack } = measurement;
    if (slack >= (this.reported.get(edge)?.get(keyOf(check)) ?? Infinity)) return;
    const ofClock = this.open.get(check.clockNode) ?? new Map<string, Finding>();
    const key = `${keyOf(check)} ${edge.tick}`;
    const finding = ofClock.get(key) ?? { worst: measurement, first: data, last: data, patience: 0 };
    this.open.set(check.clockNode, ofClock.set(key, finding));
    if (slack < finding.worst.slack || (slack === finding.worst.slack && finding.worst.data.isForeseen))
      finding.worst = measurement;
    if (data.tick < finding.first.tick) finding.first = data;
    if (data.tick >= finding.last.tick) finding.last = data;
    finding.patience = PATIENCE;
  }

  clockChanged({ node, tick }: Transition): void {
    const ofClock = this.open.get(node);
    for (const [key, finding] of ofClock ?? []) {
      if (tick < finding.last.tick || finding.patience-- > 0) continue;
      ofClock!.delete(key);
      this.close(finding);
    }
  }

  closeAll(): void {
    for (const ofClock of this.open.values()) for (const finding of ofClock.values()) this.close(finding);
    this.open.clear();
  }

  private close({ worst, first, last }: Finding): void {
    const { check, edge, slack } = worst;
    this.reported.set(edge, (this.reported.get(edge) ?? new Map<string, Ticks>()).set(keyOf(check), slack));
    const taken = this.levels[check.dataNode].at(edge);
    const isAfter = ({ tick, delta }: Transition): boolean =>
      tick > edge.tick || (tick === edge.tick && delta > edge.delta);
    const harmless = first === last ? 'stale-value' : 'glitch';
    if (sideOf(check) === 'setup')
      this.report(worst, !isAfter(last) ? 'marginal' : taken === last.to ? harmless : 'wrong-value');
    else this.report(worst, isAfter(first) ? 'marginal' : taken === first.from ? 'glitch' : 'wrong-value');
  }
}

const keyOf = (check: TracedCheck): string => `${pinKeyOf(check)} ${check.kind}`;
