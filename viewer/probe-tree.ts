import type { Probes, Variable } from '../backplane/results/page/data';
import { compareNames, matcherOf } from './format';
import { type Lane, logicPiece, type TimeRange } from './lanes';
import { StretchChanges } from './probe-changes';

export interface Scope {
  readonly label: string;
  /** Empty, or ending in a dot. */
  readonly prefix: string;
  readonly depth: number;
  readonly scopes: Scope[];
  readonly probes: Probe[];
}

/** A bit, a bus, a voltage or a current. */
export class Probe {
  readonly width: number;

  constructor(
    readonly scope: Scope,
    readonly variable: Variable,
    readonly firstSignal: number,
  ) {
    this.width = Math.abs((variable[2] ?? 0) - (variable[3] ?? 0)) + 1;
  }

  /** Within its scope. */
  get label(): string {
    return this.spell('');
  }

  get name(): string {
    return this.spell(this.scope.prefix);
  }

  /** Without its bits and its `v(…)`. */
  get path(): string {
    return this.scope.prefix + this.variable[0];
  }

  get bitNames(): string[] | undefined {
    const [, , left = 0, right = 0] = this.variable;
    if (this.width === 1) return undefined;
    return Array.from({ length: this.width }, (_, bit) => `${this.path}[${left + Math.sign(right - left) * bit}]`);
  }

  private spell(prefix: string): string {
    const [name, unit, left, right] = this.variable;
    if (unit) return `${unit === 'V' ? 'v' : 'i'}(${prefix}${name})`;
    return prefix + name + (left === undefined ? '' : left === right ? `[${left}]` : `[${left}:${right}]`);
  }
}

/** All probes by their scopes, with their waveforms on demand. */
export class ProbeTree {
  readonly top: Scope;
  /** The outer ones first. */
  readonly all: Probe[] = [];
  /** The times that are kept. */
  readonly ranges: TimeRange[];
  private readonly scopes: Scope[] = [];
  private readonly lanes = new Map<Probe, Lane>();
  private changes?: StretchChanges[];

  constructor(private readonly data: Probes) {
    let signal = 0;
    for (const [parent, label, contents] of data.scopes) {
      const outer = this.scopes[parent] as Scope | undefined;
      const prefix = outer ? `${outer.prefix}${label}.` : '';
      const scope: Scope = { label, prefix, depth: outer ? outer.depth + 1 : 0, scopes: [], probes: [] };
      this.scopes.push(scope);
      outer?.scopes.push(scope);
      for (const variable of data.contents[contents]) {
        const probe = new Probe(scope, variable, signal);
        signal += probe.width;
        scope.probes.push(probe);
        this.all.push(probe);
      }
    }
    this.top = this.scopes[0];
    this.ranges = data.stretches.map(({ fromTick, toTick }) => [this.toPs(fromTick), this.toPs(toTick)]);
  }

  /** Exactly as the run's other results have it. */
  readonly toPs = (tick: number): number => {
    const { femtosecondsPerTick: step } = this.data;
    return step >= 1000 ? tick * (step / 1000) : tick / (1000 / step);
  };

  /** The probes of an instance itself. */
  within(path: string): readonly Probe[] {
    return this.scopes.find(({ prefix }) => prefix === `${path}.`)?.probes ?? [];
  }

  named(names: readonly string[]): Map<string, Probe> {
    const wanted = new Set(names);
    return new Map(this.all.filter(({ name }) => wanted.has(name)).map((probe) => [probe.name, probe]));
  }

  /** A bus is also found by the name of one of its bits. */
  search(query: string): Probe[] {
    const matches = matcherOf(query);
    const isBit = query.includes('[');
    const found = this.all.filter((probe) => matches(probe.name) || (isBit && probe.bitNames?.some(matches)));
    return found
      .map((probe) => ({ probe, name: probe.name }))
      .sort((one, other) => one.probe.scope.depth - other.probe.scope.depth || compareNames(one.name, other.name))
      .map(({ probe }) => probe);
  }

  laneOf(probe: Probe): Lane {
    if (!this.lanes.has(probe)) this.lanes.set(probe, this.read(probe));
    return this.lanes.get(probe)!;
  }

  private read({ name, variable: [, unit], firstSignal, width, bitNames }: Probe): Lane {
    const { ranges, toPs } = this;
    const stretches = (this.changes ??= this.decode());
    if (!unit) {
      const bitsIn = (stretch: StretchChanges): [number, number][][] =>
        Array.from({ length: width }, (_, bit) => stretch.of(firstSignal + bit, toPs));
      return { name, bitNames, pieces: stretches.map((stretch, at) => logicPiece(bitsIn(stretch), ranges[at][1])) };
    }
    const pieces = stretches.map((stretch, at) => {
      const corners = stretch.of(firstSignal, toPs);
      return { times: corners.map(([time]) => time), values: corners.map(([, value]) => value), toPs: ranges[at][1] };
    });
    const values = pieces.flatMap((piece) => piece.values);
    const least = values.reduce((one, other) => Math.min(one, other), Infinity);
    return { name, unit, pieces, least, most: values.reduce((one, other) => Math.max(one, other), -Infinity) };
  }

  private decode(): StretchChanges[] {
    const isAnalog = this.all.flatMap(({ variable: [, unit], width }) => Array<boolean>(width).fill(Boolean(unit)));
    return this.data.stretches.map((stretch) => new StretchChanges(stretch, isAnalog));
  }
}
