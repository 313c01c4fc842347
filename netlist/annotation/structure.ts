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
  type Timing,
  type TimingCheck,
} from '../gates';
import { formatBitName } from '../names';
import type { CheckChoice, EventEdit, PathChoice } from './edits';
import { addFormula, addInstantGate, namesIn } from './formula';
import type { Guard, Meanings } from './guards';

/** Models and SDF writers differ on which of these an asynchronous pin has. */
const TWIN_KINDS: Partial<Record<TimingCheck['kind'], TimingCheck['kind']>> = {
  setup: 'recovery',
  recovery: 'setup',
  hold: 'removal',
  removal: 'hold',
};
const ROLES = ['clock', 'data'] as const;
const BOTH_WAYS = Edge.Rising | Edge.Falling;

/** Hears of a path or check that was split off another, whose values it starts with. */
export type OnSplit = (list: keyof Timing, place: number, origin: number) => void;

/** Finds the paths and checks that an edit means, and splits or adds those that a model lacks. It sets no values. */
export class TimingStructure {
  // By scope: places in the lists.
  private readonly paths = new Map<Scope, number[]>();
  private readonly checks = new Map<Scope, number[]>();
  private pathCount = 0;
  private checkCount = 0;
  private namesByScope?: Groups;

  /** `timing` lies on the nets of `circuit`, which gets the gates of new conditions. */
  constructor(
    private readonly circuit: GateCircuit,
    private readonly timing: Timing,
    private readonly meanings: Meanings,
    private readonly onSplit?: OnSplit,
  ) {
    this.catchUp();
  }

  /** Takes in what others have added. */
  catchUp(): void {
    const { paths, checks } = this.timing;
    while (this.pathCount < paths.length) listOf(this.paths, paths[this.pathCount].scope).push(this.pathCount++);
    while (this.checkCount < checks.length) listOf(this.checks, checks[this.checkCount].scope).push(this.checkCount++);
    this.namesByScope = undefined;
  }

  hasTiming(scope: Scope): boolean {
    return this.paths.has(scope) || this.checks.has(scope);
  }

  pathsBetween(from: Pin, to: Pin): number[] {
    const { paths } = this.timing;
    const [start, end] = [formatBitName(from), formatBitName(to)];
    const places = this.paths.get(to.scope) ?? [];
    return places.filter((place) => paths[place].from.name === start && paths[place].to.name === end);
  }

  /** Undefined if the condition is neither the model's nor one that can be built. */
  choosePaths({ from, to, edge, guard }: PathChoice): number[] | undefined {
    const { paths } = this.timing;
    const between = this.pathsBetween(from, to);
    const defaults = between.filter((place) => !paths[place].condition);
    const isGuarded = guard !== undefined && guard !== 'else';
    let own = isGuarded ? between.filter((place) => this.isLike(paths[place].condition, guard)) : defaults;
    let condition = isGuarded ? paths[own[0]]?.condition : undefined;
    if (isGuarded && !condition) {
      condition = this.build(guard, to.scope);
      if (!condition) return undefined;
      own = defaults.map((place) => this.addPath({ ...paths[place], condition, ifNone: false }, place));
      for (const place of defaults) paths[place] = { ...paths[place], ifNone: true };
    }
    const targets = guard ? own : between;
    const covered = own.reduce((edges, place) => edges | (paths[place].edge & edge), 0);
    const missing: Edge = covered ? edge & ~covered & BOTH_WAYS : edge;
    if (missing) {
      const ifNone = !isGuarded && (guard === 'else' || between.length > defaults.length);
      const [start, end] = [terminalOf(from), terminalOf(to)];
      const path = { scope: to.scope, from: start, to: end, edge: missing, condition, ifNone, delays: [0] };
      targets.push(this.addPath(path));
    }
    const chosen = targets.filter((place) => paths[place].edge & edge);
    for (const place of chosen) {
      const path = paths[place];
      if (!(path.edge & ~edge & BOTH_WAYS)) continue;
      // A change between x and z moves no output, and without it what is left is a plain edge.
      this.addPath({ ...path, edge: path.edge & ~edge & BOTH_WAYS }, place);
      paths[place] = { ...path, edge: path.edge & edge };
    }
    return chosen;
  }

  /** Undefined if a condition is neither the model's nor one that can be built. */
  chooseChecks(choice: CheckChoice): number[] | undefined {
    const { checks } = this.timing;
    let places = this.checksLike(choice, choice.kind);
    if (places.length === 0) places = this.checksLike(choice, TWIN_KINDS[choice.kind]);
    const guards = ROLES.flatMap((role) => choice[role]?.guard ?? []);
    const matches = places.filter((place) =>
      guards.every((guard) => ROLES.some((role) => this.isLike(checks[place][role]?.condition, guard))),
    );
    for (const place of matches) this.narrowToEdges(place, choice);
    return matches.length > 0 ? matches : this.addChecks(choice, places);
  }

  /** Adds a check under conditions that none of the `others` on its pins has. */
  private addChecks(choice: CheckChoice, others: readonly number[]): number[] | undefined {
    const { checks } = this.timing;
    const { kind, onlyWhile } = choice;
    const { scope } = choice.clock.pin;
    const [clock, data] = ROLES.map((role) => choice[role] && this.eventOf(choice[role]));
    if (!clock || (choice.data && !data)) return undefined;
    const isGeneral = !clock.condition && !data?.condition;
    for (const place of others) {
      if (!checks[place].isGeneral && ROLES.some((role) => checks[place][role]?.condition)) continue;
      this.narrowToEdges(place, choice);
      checks[place] = { ...this.excluding(checks[place], { clock, data }), isGeneral: true };
    }
    const condition = isGeneral ? onlyWhile && this.buildStrict(onlyWhile, scope) : clock.condition;
    const notifier = checks[others[0]]?.notifier;
    return (!data && clock.edge === Edge.Any ? [Edge.Rising, Edge.Falling] : [clock.edge]).map((edge) =>
      this.addCheck({ scope, kind, clock: { ...clock, edge, condition }, data, limit: 0, notifier, isGeneral }),
    );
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

  /** Leaves a check with only the chosen edges. Copies keep the rest. */
  private narrowToEdges(place: number, choice: CheckChoice): void {
    const { checks } = this.timing;
    for (const role of ROLES) {
      const [check, event, wanted] = [checks[place], checks[place][role], choice[role]];
      if (!event || !wanted || !(event.edge & ~wanted.edge & BOTH_WAYS)) continue;
      this.addCheck({ ...check, [role]: { ...event, edge: event.edge & ~wanted.edge } }, place);
      checks[place] = { ...check, [role]: { ...event, edge: event.edge & wanted.edge } };
    }
  }

  private checksLike({ clock, data }: CheckChoice, kind: TimingCheck['kind'] | undefined): number[] {
    const fits = (event?: CheckEvent, wanted?: EventEdit): boolean =>
      !event || !wanted || (event.name === formatBitName(wanted.pin) && (event.edge & wanted.edge) !== 0);
    return (this.checks.get(clock.pin.scope) ?? []).filter((place) => {
      const check = this.timing.checks[place];
      return check.kind === kind && fits(check.clock, clock) && fits(check.data, data);
    });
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

  private addPath(path: ModulePath, origin?: number): number {
    this.timing.paths.push(path);
    listOf(this.paths, path.scope).push(this.pathCount);
    if (origin !== undefined) this.onSplit?.('paths', this.pathCount, origin);
    return this.pathCount++;
  }

  private addCheck(check: TimingCheck, origin?: number): number {
    this.timing.checks.push(check);
    listOf(this.checks, check.scope).push(this.checkCount);
    if (origin !== undefined) this.onSplit?.('checks', this.checkCount, origin);
    return this.checkCount++;
  }
}

function terminalOf(pin: Pin): Terminal {
  return { name: formatBitName(pin), net: pin.net };
}

/** The pins of `child` that are wired to those of the same names in its parent, if all are. */
export function twinsOf(pins: readonly Pin[], child: readonly Pin[]): readonly Pin[] | undefined {
  const twins = pins.map(({ name, index, net }) =>
    child.find((pin) => pin.name === name && pin.index === index && pin.outer === net),
  );
  return twins.every((pin) => pin !== undefined) ? twins : undefined;
}

/** The list under a key, which is made if there is none. */
export function listOf<Key, Item>(lists: Map<Key, Item[]>, key: Key): Item[] {
  let list = lists.get(key);
  if (!list) lists.set(key, (list = []));
  return list;
}
