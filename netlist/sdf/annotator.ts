import type { Location } from '../../base/diagnostic';
import type { TimingEditor } from '../annotation/editor';
import { Edge, type Pin, type Scope, TOP_SCOPE } from '../gates';
import type { EntryBody, LimitSpec } from './entries';
import { Finder, NO_PIN } from '../annotation/finder';
import type { SdfCell } from './parser';
import { UNSUPPORTED_REASON } from './tally';
import { ANY_SOURCE, Wires } from './wires';

type Body<Kind> = Extract<EntryBody, { kind: Kind }>;

/** Why something was not applied, or undefined if it was. */
type Refusal = string | undefined;

const UNKNOWN_CONDITION = "its condition is neither one of the model's nor a Boolean function of the cell's nets";

/** Applies the entries of one SDF file to a circuit. */
export class Annotator {
  private readonly finder: Finder;
  private readonly roots: readonly Scope[];
  private readonly wires: Wires;
  /** The wires of one driver follow one another. */
  private source = { scope: TOP_SCOPE, path: undefined as string | undefined, pin: ANY_SOURCE };

  /** `root` is the instance that the file is for, if that is known. */
  constructor(
    private readonly editor: TimingEditor,
    design: string | undefined,
    private readonly divider: string,
    root?: Scope,
  ) {
    this.finder = new Finder(editor, 'SDF');
    this.wires = new Wires(editor.circuit);
    // A file for a module below the top holds for each instance of that module.
    const instances = root !== undefined ? [root] : design === undefined ? [] : this.finder.instancesOf(design);
    this.roots = instances.length > 0 ? instances : [TOP_SCOPE];
  }

  /** The instances that a CELL stands for, or why there are none. */
  scopesOf({ type, instance }: SdfCell): readonly Scope[] | string {
    const { editor, roots } = this;
    const plain = roots.length === 1 && !instance.endsWith('*') ? this.instanceAt(roots[0], instance) : undefined;
    if (plain !== undefined && editor.circuit.scopeCells[plain] === type) return [plain];
    return this.searchScopes(type, instance);
  }

  private searchScopes(type: string, instance: string): readonly Scope[] | string {
    const { circuit } = this.editor;
    const isWild = instance.endsWith('*') && /(^|[./])\*$/.test(instance);
    const path = isWild ? instance.slice(0, -2) : instance;
    const scopes: Scope[] = [];
    for (const root of this.roots) {
      const scope = this.instanceAt(root, path);
      if (scope !== undefined) scopes.push(scope);
    }
    if (scopes.length === 0) return `there is no instance "${path}"`;
    if (isWild) {
      const all = this.finder.instancesOf(type).filter((one) => scopes.some((scope) => circuit.isWithin(one, scope)));
      return all.length > 0 ? all : `there is no instance of "${type}"`;
    }
    const actual = circuit.scopeCells[scopes[0]];
    return actual === type || path === '' ? scopes : `"${path}" is an instance of "${actual}", not of "${type}"`;
  }

  /** Returns the first refusal. */
  applyToAll(body: EntryBody, scopes: readonly Scope[], at: Location): Refusal {
    let first: Refusal;
    for (let place = 0; place < scopes.length; place++) {
      const refusal = this.apply(body, scopes[place], at);
      first ??= refusal;
    }
    return first;
  }

  private apply(body: EntryBody, scope: Scope, at: Location): Refusal {
    switch (body.kind) {
      case 'path':
        return this.applyPath(body, scope);
      case 'wire':
        return this.applyWire(body, scope);
      case 'device':
        return this.applyDevice(body, scope);
      case 'limits':
        return this.applyLimits(body.limits, scope, at);
      case 'unsupported':
        return UNSUPPORTED_REASON;
    }
  }

  /** A path may start with the name of the design. */
  private instanceAt(root: Scope, path: string): Scope | undefined {
    const { finder, divider } = this;
    const design = this.editor.circuit.scopeCells[root];
    const found = finder.instance(root, path, divider);
    if (found !== undefined || !(path + divider).startsWith(design + divider)) return found;
    return finder.instance(root, path.slice(design.length + 1), divider);
  }

  private applyPath({ from, to, guard, values, isIncrement }: Body<'path'>, scope: Scope): Refusal {
    const starts = this.timedPins(scope, from.path);
    const ends = this.timedPins(scope, to);
    if (!starts || !ends) return this.noPin(scope, starts ? to : from.path);
    if (ends[0].direction === 'input') return `"${to}" is not an output`;
    if (starts[0].scope !== ends[0].scope) return 'its pins are on different instances';
    const isPlain = starts.length === 1 && ends.length === 1 && starts[0].direction !== 'output';
    const pairs = isPlain ? [[starts[0], ends[0]]] : this.pairsOf(starts, ends);
    if (!pairs) return `"${from.path}" is not an input`;
    if (values[0] === undefined && values.every((value) => value === undefined)) return undefined;
    for (let place = 0; place < pairs.length; place++) {
      const edit = { from: pairs[place][0], to: pairs[place][1], edge: from.edge, guard, values, isIncrement };
      if (!this.editor.setDelay(edit)) return UNKNOWN_CONDITION;
    }
    return undefined;
  }

  /** The pairs that the model has paths for or, if it has none, those that two buses imply. */
  private pairsOf(starts: readonly Pin[], ends: readonly Pin[]): Pin[][] | undefined {
    const all = starts.flatMap((start) => ends.map((end) => [start, end]));
    const modelled = all.filter(([start, end]) => this.editor.hasPath(start, end));
    if (modelled.length > 0) return modelled;
    if (starts[0].direction === 'output') return undefined;
    return starts.length === ends.length ? starts.map((start, place) => [start, ends[place]]) : all;
  }

  private applyDevice({ to, values, isIncrement }: Body<'device'>, scope: Scope): Refusal {
    const { editor } = this;
    const named = to === undefined ? editor.timedPinsOf(scope) : this.timedPins(scope, to);
    if (!named) return this.noPin(scope, to!);
    const ends = named.filter(({ direction }) => direction !== 'input');
    if (ends.length === 0) return 'it names no output';
    const inputs = editor.pinsOf(ends[0].scope).filter(({ direction }) => direction !== 'output');
    if (inputs.length === 0) return 'the cell has no input';
    for (const end of ends) {
      const modelled = inputs.filter((from) => editor.hasPath(from, end));
      for (const from of modelled.length > 0 ? modelled : inputs) {
        if (from.id !== end.id) editor.setDelay({ from, to: end, edge: Edge.Any, values, isIncrement });
      }
    }
    return undefined;
  }

  private applyWire(body: Body<'wire'>, scope: Scope): Refusal {
    const source = body.from === undefined ? ANY_SOURCE : this.sourcePin(scope, body.from);
    const load = source === NO_PIN ? NO_PIN : this.finder.cellPin(scope, body.to, this.divider);
    return load === NO_PIN ? this.applyBusWire(body, scope) : void this.wires.set(source, load, body);
  }

  /** NO_PIN unless it is just one. */
  private sourcePin(scope: Scope, path: string): number {
    if (path === this.source.path && scope === this.source.scope) return this.source.pin;
    let pin = this.finder.cellPin(scope, path, this.divider);
    if (pin === NO_PIN) {
      const pins = this.outerPins(scope, path);
      if (pins?.length === 1) pin = pins[0].id;
    }
    this.source = { scope, path, pin };
    return pin;
  }

  /** For any wire, also one that ends at a port or at an open cell. */
  private applyBusWire(body: Body<'wire'>, scope: Scope): Refusal {
    const { from, to } = body;
    const sources = from === undefined ? [] : this.outerPins(scope, from);
    const loads = this.outerPins(scope, to);
    if (!sources || !loads) return this.noPin(scope, sources ? to : from!);
    if (sources.length > 1 && sources.length !== loads.length) return 'its two ends differ in width';
    if (loads[0].scope === TOP_SCOPE && loads[0].direction !== 'output' && body.values.some(Boolean)) {
      if (from !== undefined || loads[0].direction === 'inout')
        return `"${to}" is an ${loads[0].direction} of the design`;
    }
    for (let place = 0; place < loads.length; place++)
      this.wires.set((sources[place] ?? sources[0])?.id ?? ANY_SOURCE, loads[place].id, body);
    return undefined;
  }

  private applyLimits(limits: readonly LimitSpec[], scope: Scope, at: Location): Refusal {
    let first: Refusal;
    for (let place = 0; place < limits.length; place++) {
      const refusal = this.applyLimit(limits[place], scope, at);
      first ??= refusal;
    }
    return first;
  }

  private applyLimit({ kind, clock, data, limit }: LimitSpec, scope: Scope, at: Location): Refusal {
    const clocks = this.timedPins(scope, clock.path);
    const changes = data ? this.timedPins(scope, data.path) : [undefined];
    if (!clocks || !changes) return this.noPin(scope, clocks ? data!.path : clock.path);
    if (changes[0] && changes[0].scope !== clocks[0].scope) return 'its pins are on different instances';
    if (limit === undefined) return undefined;
    for (let one = 0; one < clocks.length; one++) {
      const event = { pin: clocks[one], edge: clock.edge, guard: clock.guard };
      for (let other = 0; other < changes.length; other++) {
        const change = data && { pin: changes[other]!, edge: data.edge, guard: data.guard };
        if (!this.editor.setLimit({ kind, clock: event, data: change, limit, at })) return UNKNOWN_CONDITION;
      }
    }
    return undefined;
  }

  private timedPins(scope: Scope, path: string): Pin[] | undefined {
    return this.finder.pins(scope, path, this.divider, true);
  }

  private outerPins(scope: Scope, path: string): Pin[] | undefined {
    return this.finder.pins(scope, path, this.divider, false);
  }

  private noPin(scope: Scope, path: string): string {
    return `"${this.editor.circuit.scopeCells[scope]}" has no pin "${path}"`;
  }
}
