import type { Location } from '../diagnostic';
import {
  type CheckEvent,
  type Condition,
  Edge,
  type GateCircuit,
  GateKind,
  groupByKey,
  type Groups,
  Level,
  type ModulePath,
  type Net,
  type Pin,
  rowsOf,
  type Scope,
  type Terminal,
  type TimingCheck,
} from '../gates';
import { formatBitName } from '../names';
import { changedDelays, type DelayChange } from './delay-values';
import { addFormula, addInstantGate, namesIn } from './formula';
import { type Guard, Meanings } from './guards';

export interface PathEdit extends DelayChange {
  readonly from: Pin;
  readonly to: Pin;
  /** Of `from`. */
  readonly edge: Edge;
  /** Without one, the edit holds in every state. With `else`, in those that no condition covers. */
  readonly guard?: Guard | 'else';
  readonly at: Location;
}

export interface EventEdit {
  readonly pin: Pin;
  readonly edge: Edge;
  readonly guard?: Guard;
}

export interface LimitEdit {
  readonly kind: TimingCheck['kind'];
  readonly clock: EventEdit;
  readonly data?: EventEdit;
  readonly limit: number;
  /** For a check that the model lacks: when it is worth making. */
  readonly onlyWhile?: Guard;
  readonly at: Location;
}

/** Models and SDF writers differ on which of these an asynchronous pin has. */
const TWIN_KINDS: Partial<Record<TimingCheck['kind'], TimingCheck['kind']>> = {
  setup: 'recovery',
  recovery: 'setup',
  hold: 'removal',
  removal: 'hold',
};
const ROLES = ['clock', 'data'] as const;
const BOTH_WAYS = Edge.Rising | Edge.Falling;

/** Sets the delays and limits of a circuit's instances. It splits or adds the paths and checks that a model lacks. */
export class TimingEditor {
  // By scope: places in the circuit's lists.
  private readonly paths = new Map<Scope, number[]>();
  private readonly checks = new Map<Scope, number[]>();
  /** The checks whose conditions were made here, and which stand for an unconditional one. */
  private readonly general = new Set<number>();
  private readonly meanings = new Meanings();
  private readonly pins = new Map<Scope, readonly Pin[]>();
  private namesByScope?: Groups;

  constructor(readonly circuit: GateCircuit) {
    circuit.paths.forEach(({ scope }, place) => listOf(this.paths, scope).push(place));
    circuit.checks.forEach(({ scope }, place) => listOf(this.checks, scope).push(place));
  }

  /** As the circuit lists them, but remembered, since each instance is named many times. */
  pinsOf(scope: Scope): readonly Pin[] {
    let pins = this.pins.get(scope);
    if (!pins) this.pins.set(scope, (pins = this.circuit.pinsOf(scope)));
    return pins;
  }

  /** The pins that carry an instance's timing: its own or, if it only wraps a module that has timing, that one's. */
  timedPinsOf(scope: Scope): readonly Pin[] {
    const { circuit } = this;
    const pins = this.pinsOf(scope);
    const children = circuit.childrenOf(scope);
    if (children.length !== 1 || this.hasTiming(scope) || !this.hasTiming(children[0])) return pins;
    const inner = this.pinsOf(children[0]);
    const twins = pins.map(({ name, index, net }) =>
      inner.find((pin) => pin.name === name && pin.index === index && pin.outer === net),
    );
    return twins.every((pin) => pin !== undefined) ? twins : pins;
  }

  hasPath(from: Pin, to: Pin): boolean {
    return this.pathsBetween(from, to).length > 0;
  }

  /** Returns false if the condition is neither the model's nor one that can be built. */
  setDelay(edit: PathEdit): boolean {
    const { paths } = this.circuit;
    const { from, to, edge, guard, at } = edit;
    const between = this.pathsBetween(from, to);
    const defaults = between.filter((place) => !paths[place].condition);
    const isGuarded = guard !== undefined && guard !== 'else';
    let own = isGuarded ? between.filter((place) => this.isLike(paths[place].condition, guard)) : defaults;
    let condition = isGuarded ? paths[own[0]]?.condition : undefined;
    if (isGuarded && !condition) {
      condition = this.build(guard, to.scope);
      if (!condition) return false;
      own = defaults.map((place) => this.addPath({ ...paths[place], condition, ifNone: false }));
      for (const place of defaults) paths[place] = { ...paths[place], ifNone: true };
    }
    const targets = guard ? own : between;
    if (!own.some((place) => paths[place].edge & edge)) {
      const ifNone = !isGuarded && (guard === 'else' || between.length > defaults.length);
      const [start, end] = [terminalOf(from), terminalOf(to)];
      targets.push(this.addPath({ scope: to.scope, from: start, to: end, edge, condition, ifNone, delays: [0], at }));
    }
    for (const place of targets) {
      const path = paths[place];
      if (!(path.edge & edge)) continue;
      const rest = path.edge & ~edge;
      if (rest & BOTH_WAYS) {
        this.addPath({ ...path, edge: rest });
        paths[place] = { ...path, edge: path.edge & edge };
      }
      paths[place].delays = changedDelays(path.delays, edit);
      paths[place].at = at;
    }
    return true;
  }

  /** Returns false if a condition is neither the model's nor one that can be built. */
  setLimit(edit: LimitEdit): boolean {
    const { checks } = this.circuit;
    let places = this.checksLike(edit, edit.kind);
    if (places.length === 0) places = this.checksLike(edit, TWIN_KINDS[edit.kind]);
    const guards = ROLES.flatMap((role) => edit[role]?.guard ?? []);
    const matches = places.filter((place) =>
      guards.every((guard) => ROLES.some((role) => this.isLike(checks[place][role]?.condition, guard))),
    );
    for (const place of matches) {
      this.narrowToEdges(place, edit);
      checks[place] = { ...checks[place], limit: edit.limit, at: edit.at };
    }
    return matches.length > 0 || this.addLimit(edit, places);
  }

  /** Adds a check under conditions that none of the `others` on its pins has. */
  private addLimit(edit: LimitEdit, others: readonly number[]): boolean {
    const { checks } = this.circuit;
    const { kind, limit, at, onlyWhile } = edit;
    const { scope } = edit.clock.pin;
    const [clock, data] = ROLES.map((role) => edit[role] && this.eventOf(edit[role]));
    if (!clock || (edit.data && !data)) return false;
    const isGuarded = clock.condition !== undefined || data?.condition !== undefined;
    for (const place of others) {
      if (!this.general.has(place) && ROLES.some((role) => checks[place][role]?.condition)) continue;
      this.narrowToEdges(place, edit);
      checks[place] = this.excluding(checks[place], { clock, data });
      this.general.add(place);
    }
    const condition = isGuarded ? clock.condition : onlyWhile && this.buildStrict(onlyWhile, scope);
    const notifier = checks[others[0]]?.notifier;
    for (const edge of !data && clock.edge === Edge.Any ? [Edge.Rising, Edge.Falling] : [clock.edge]) {
      const place = this.addCheck({ scope, kind, clock: { ...clock, edge, condition }, data, limit, notifier, at });
      if (!isGuarded) this.general.add(place);
    }
    return true;
  }

  /** The same check, in the states that the conditions of these events leave. */
  private excluding(check: TimingCheck, events: Pick<TimingCheck, 'clock' | 'data'>): TimingCheck {
    const { circuit } = this;
    for (const role of ROLES) {
      const [taken, old] = [events[role]?.condition, check[role]?.condition];
      if (!taken) continue;
      const others = addInstantGate(circuit, check.scope, GateKind.Not, [taken.net]);
      const net = old ? addInstantGate(circuit, check.scope, GateKind.And, [old.net, others]) : others;
      const text = `${old ? `(${old.text}) && ` : ''}!(${taken.text})`;
      check = { ...check, [role]: { ...check[role], condition: { net, text } } };
    }
    return check;
  }

  /** Leaves a check with only the edit's edges. Copies keep the rest. */
  private narrowToEdges(place: number, edit: LimitEdit): void {
    const { checks } = this.circuit;
    for (const role of ROLES) {
      const [check, event, wanted] = [checks[place], checks[place][role], edit[role]];
      if (!event || !wanted || !(event.edge & ~wanted.edge & BOTH_WAYS)) continue;
      const rest = this.addCheck({ ...check, [role]: { ...event, edge: event.edge & ~wanted.edge } });
      if (this.general.has(place)) this.general.add(rest);
      checks[place] = { ...check, [role]: { ...event, edge: event.edge & wanted.edge } };
    }
  }

  private checksLike({ clock, data }: LimitEdit, kind: TimingCheck['kind'] | undefined): number[] {
    const fits = (event?: CheckEvent, wanted?: EventEdit): boolean =>
      !event || !wanted || (event.name === formatBitName(wanted.pin) && (event.edge & wanted.edge) !== 0);
    return (this.checks.get(clock.pin.scope) ?? []).filter((place) => {
      const check = this.circuit.checks[place];
      return check.kind === kind && fits(check.clock, clock) && fits(check.data, data);
    });
  }

  private pathsBetween(from: Pin, to: Pin): number[] {
    const { paths } = this.circuit;
    const [start, end] = [formatBitName(from), formatBitName(to)];
    const places = this.paths.get(to.scope) ?? [];
    return places.filter((place) => paths[place].from.name === start && paths[place].to.name === end);
  }

  private eventOf({ pin, edge, guard }: EventEdit): CheckEvent | undefined {
    const condition = guard && this.buildStrict(guard, pin.scope);
    return guard && !condition ? undefined : { name: formatBitName(pin), net: pin.net, edge, condition };
  }

  /** An unknown condition selects a path, but does not enable a check. */
  private buildStrict(guard: Guard, scope: Scope): Condition | undefined {
    const { circuit } = this;
    const loose = this.build(guard, scope);
    if (!loose) return undefined;
    const net = addInstantGate(circuit, scope, GateKind.Identical, [loose.net, circuit.constantNet(Level.One)]);
    return { net, text: guard.text };
  }

  private build({ text, formula }: Guard, scope: Scope): Condition | undefined {
    const { circuit } = this;
    this.namesByScope ??= groupByKey(circuit.nameTable().scopes, circuit.scopeCount);
    const nets = new Map<string, Net>();
    for (const row of rowsOf(this.namesByScope, scope)) {
      const name = circuit.netName(row);
      nets.set(formatBitName(name), name.net);
    }
    if (!formula || !namesIn(formula).every((name) => nets.has(name))) return undefined;
    return { net: addFormula(circuit, scope, formula, (name) => nets.get(name)!), text };
  }

  private isLike(condition: Condition | undefined, guard: Guard): boolean {
    return condition !== undefined && this.meanings.areSame(condition.text, guard.text);
  }

  private hasTiming(scope: Scope): boolean {
    return this.paths.has(scope) || this.checks.has(scope);
  }

  private addPath(path: ModulePath): number {
    listOf(this.paths, path.scope).push(this.circuit.paths.length);
    return this.circuit.paths.push(path) - 1;
  }

  private addCheck(check: TimingCheck): number {
    listOf(this.checks, check.scope).push(this.circuit.checks.length);
    return this.circuit.checks.push(check) - 1;
  }
}

function terminalOf(pin: Pin): Terminal {
  return { name: formatBitName(pin), net: pin.net };
}

/** The list under a key, which is made if there is none. */
export function listOf<Key, Item>(lists: Map<Key, Item[]>, key: Key): Item[] {
  let list = lists.get(key);
  if (!list) lists.set(key, (list = []));
  return list;
}
