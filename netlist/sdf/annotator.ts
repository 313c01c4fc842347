import { changedDelays } from '../annotation/delay-values';
import type { TimingEditor } from '../annotation/editor';
import type { Location } from '../diagnostic';
import { Edge, expandTransitions, type Pin, type Scope, TOP_SCOPE, type TransitionDelays } from '../gates';
import { Finder } from './finder';
import type { EntryBody, LimitSpec, SdfCell } from './parser';

type Body<Kind> = Extract<EntryBody, { kind: Kind }>;

/** Why something was not applied, or undefined if it was. */
type Refusal = string | undefined;

const UNKNOWN_CONDITION = "its condition is neither one of the model's nor a Boolean function of the cell's nets";
/** For a PORT, which holds for every driver. */
const ANY_SOURCE = -1;

/** Applies the entries of one SDF file to a circuit. */
export class Annotator {
  private readonly finder: Finder;
  private readonly roots: readonly Scope[];
  /** By load pin and source pin. */
  private readonly wires = new Map<number, Map<number, TransitionDelays>>();

  constructor(
    private readonly editor: TimingEditor,
    design: string | undefined,
    private readonly divider: string,
  ) {
    this.finder = new Finder(editor.circuit);
    // A file for a module below the top holds for each instance of that module.
    const instances = design === undefined ? [] : this.finder.instancesOf(design);
    this.roots = instances.length > 0 ? instances : [TOP_SCOPE];
  }

  /** The instances that a CELL stands for, or why there are none. */
  scopesOf({ type, instance }: SdfCell): readonly Scope[] | string {
    const { circuit } = this.editor;
    const isWild = /(^|[./])\*$/.test(instance);
    const path = isWild ? instance.slice(0, -2) : instance;
    const scopes = this.roots.flatMap((root) => this.instanceAt(root, path) ?? []);
    if (scopes.length === 0) return `there is no instance "${path}"`;
    if (isWild) {
      const all = this.finder.instancesOf(type).filter((one) => scopes.some((scope) => circuit.isWithin(one, scope)));
      return all.length > 0 ? all : `there is no instance of "${type}"`;
    }
    const actual = circuit.scopeCells[scopes[0]];
    return actual === type || path === '' ? scopes : `"${path}" is an instance of "${actual}", not of "${type}"`;
  }

  apply(body: EntryBody, scope: Scope, at: Location): Refusal {
    switch (body.kind) {
      case 'path':
        return this.applyPath(body, scope, at);
      case 'wire':
        return this.applyWire(body, scope);
      case 'device':
        return this.applyDevice(body, scope, at);
      case 'limits':
        return body.limits.map((limit) => this.applyLimit(limit, scope, at)).find(Boolean);
      case 'unsupported':
        return 'it is not supported';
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

  private applyPath({ from, to, guard, values, isIncrement }: Body<'path'>, scope: Scope, at: Location): Refusal {
    const { editor } = this;
    const [starts, ends] = [this.timedPins(scope, from.path), this.timedPins(scope, to)];
    if (!starts || !ends) return this.noPin(scope, starts ? to : from.path);
    if (ends[0].direction === 'input') return `"${to}" is not an output`;
    if (starts[0].scope !== ends[0].scope) return 'its pins are on different instances';
    const all = starts.flatMap((start) => ends.map((end) => [start, end]));
    let pairs = all.filter(([start, end]) => editor.hasPath(start, end));
    if (pairs.length === 0) {
      if (starts[0].direction === 'output') return `"${from.path}" is not an input`;
      pairs = starts.length === ends.length ? starts.map((start, place) => [start, ends[place]]) : all;
    }
    if (values.every((value) => value === undefined)) return undefined;
    const { edge } = from;
    const areSet = pairs.every(([from, to]) => editor.setDelay({ from, to, edge, guard, values, isIncrement, at }));
    return areSet ? undefined : UNKNOWN_CONDITION;
  }

  private applyDevice({ to, values, isIncrement }: Body<'device'>, scope: Scope, at: Location): Refusal {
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
        if (from.id !== end.id) editor.setDelay({ from, to: end, edge: Edge.Any, values, isIncrement, at });
      }
    }
    return undefined;
  }

  private applyWire(body: Body<'wire'>, scope: Scope): Refusal {
    const { from, to } = body;
    const [sources, loads] = [from === undefined ? [] : this.outerPins(scope, from), this.outerPins(scope, to)];
    if (!sources || !loads) return this.noPin(scope, sources ? to : from!);
    if (sources.length > 1 && sources.length !== loads.length) return 'its two ends differ in width';
    if (loads[0].scope === TOP_SCOPE && loads[0].direction !== 'output' && body.values.some(Boolean)) {
      if (from !== undefined || loads[0].direction === 'inout')
        return `"${to}" is an ${loads[0].direction} of the design`;
    }
    loads.forEach((load, place) => this.setWire((sources[place] ?? sources[0])?.id ?? ANY_SOURCE, load.id, body));
    return undefined;
  }

  /** A load with several drivers takes the longest of their delays. */
  private setWire(source: number, load: number, change: Body<'wire'>): void {
    const { wireDelays } = this.editor.circuit;
    let bySource = this.wires.get(load);
    if (!bySource) this.wires.set(load, (bySource = new Map([[ANY_SOURCE, wireDelays.get(load) ?? [0]]])));
    for (const key of source === ANY_SOURCE ? bySource.keys() : [source]) {
      bySource.set(key, changedDelays(bySource.get(key) ?? bySource.get(ANY_SOURCE)!, change));
    }
    const named = [...bySource].flatMap(([key, delays]) => (key === ANY_SOURCE && bySource.size > 1 ? [] : [delays]));
    wireDelays.set(load, named.reduce(longest));
  }

  private applyLimit({ kind, clock, data, limit }: LimitSpec, scope: Scope, at: Location): Refusal {
    const [clocks, changes] = [
      this.timedPins(scope, clock.path),
      data ? this.timedPins(scope, data.path) : [undefined],
    ];
    if (!clocks || !changes) return this.noPin(scope, clocks ? data!.path : clock.path);
    if (changes[0] && changes[0].scope !== clocks[0].scope) return 'its pins are on different instances';
    if (limit === undefined) return undefined;
    for (const pin of clocks) {
      for (const change of changes) {
        const edit = { kind, clock: { ...clock, pin }, data: data && change && { ...data, pin: change }, limit, at };
        if (!this.editor.setLimit(edit)) return UNKNOWN_CONDITION;
      }
    }
    return undefined;
  }

  private timedPins(scope: Scope, path: string): Pin[] | undefined {
    return this.finder.pins(scope, path, this.divider, (owner) => this.editor.timedPinsOf(owner));
  }

  private outerPins(scope: Scope, path: string): Pin[] | undefined {
    return this.finder.pins(scope, path, this.divider, (owner) => this.editor.pinsOf(owner));
  }

  private noPin(scope: Scope, path: string): string {
    return `"${this.editor.circuit.scopeCells[scope]}" has no pin "${path}"`;
  }
}

function longest(one: TransitionDelays, other: TransitionDelays): TransitionDelays {
  const [first, second] = one.length === other.length ? [one, other] : [one, other].map(expandTransitions);
  return first.map((delay, place) => Math.max(delay, second[place]));
}
