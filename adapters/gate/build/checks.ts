import {
  type CheckEvent,
  Edge,
  type GateCircuit,
  type Net,
  type Scope,
  type TimingCheck,
} from '../../../netlist/gates';
import { type Check, type CheckedCell, type CheckPin, NO_NODE, type Node, NONE } from '../design';
import { isAfterClock, isBeforeClock } from './negative-limits';

export interface CheckContext {
  /** The node that a check sees for a net. */
  nodeOf(net: Net): Node;
  /** Whether toggling this notifier would have any effect. */
  isLiveNotifier(net: Net): boolean;
  readonly stateHolders: readonly { readonly scope: Scope; readonly node: Node }[];
}

/** Groups a circuit's timing checks by instance. */
export function lowerChecks(circuit: GateCircuit, all: readonly TimingCheck[], context: CheckContext): CheckedCell[] {
  const cells = new Map<Scope, { checks: TimingCheck[]; storage: Node[] }>();
  for (const check of all) {
    let cell = cells.get(check.scope);
    if (!cell) cells.set(check.scope, (cell = { checks: [], storage: [] }));
    cell.checks.push(...splitByDataEdge(check));
  }
  for (const { scope, node } of context.stateHolders) {
    let owner = scope;
    while (owner >= 0 && !cells.has(owner)) owner = circuit.scopeParents.get(owner);
    cells.get(owner)?.storage.push(node);
  }
  return Array.from(cells, ([scope, { checks, storage }]) => ({
    instance: circuit.pathOf(scope).join('.'),
    checks: checks.map((check) => lowerCheck(check, checks, context)),
    storage,
  }));
}

/** Rising and falling data may have different limits on the other side of the clock. */
function splitByDataEdge(check: TimingCheck): TimingCheck[] {
  const { data } = check;
  if (!data) return [check];
  const edges = [data.edge & Edge.Rising, data.edge & Edge.Falling].filter((edge) => edge !== 0);
  return edges.map((edge) => ({ ...check, data: { ...data, edge } }));
}

function lowerCheck(check: TimingCheck, siblings: readonly TimingCheck[], context: CheckContext): Check {
  const { kind, clock, data, limit, notifier, at } = check;
  const pinOf = ({ name, net, edge, condition }: CheckEvent): CheckPin => ({
    name,
    node: context.nodeOf(net),
    edge,
    condition: condition ? context.nodeOf(condition.net) : NO_NODE,
  });
  const other = data ?? (kind === 'width' ? { ...clock, edge: opposite(clock.edge) } : clock);
  return {
    kind: kind === 'period' ? 'width' : kind,
    first: pinOf(isBeforeClock(check) ? other : clock),
    second: pinOf(isBeforeClock(check) ? clock : other),
    limit,
    threshold: check.threshold ?? -1,
    partner: findPartner(check, siblings),
    notifier: notifier !== undefined && context.isLiveNotifier(notifier) ? context.nodeOf(notifier) : NO_NODE,
    at,
  };
}

function opposite(edge: Edge): Edge {
  return (edge & Edge.Rising ? Edge.Falling : 0) | (edge & Edge.Falling ? Edge.Rising : 0);
}

/** The hold check that goes with a setup check, and so on: one with the same conditions, if there is a choice. */
function findPartner(check: TimingCheck, siblings: readonly TimingCheck[]): number {
  const overlap = (one?: CheckEvent, other?: CheckEvent): boolean =>
    one !== undefined && one.net === other?.net && (one.edge & other.edge) !== 0;
  const conditionsOf = ({ clock, data }: TimingCheck): string => `${clock.condition?.text} ${data?.condition?.text}`;
  let partner = NONE;
  for (const [index, sibling] of siblings.entries()) {
    if (isAfterClock(sibling) === isAfterClock(check)) continue;
    if (!overlap(check.clock, sibling.clock) || !overlap(check.data, sibling.data)) continue;
    if (conditionsOf(sibling) === conditionsOf(check)) return index;
    if (partner === NONE) partner = index;
  }
  return partner;
}
