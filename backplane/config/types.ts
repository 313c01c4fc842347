import type { Location } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { Script } from '../../netlist/irsim/cmd';
import type { Measure } from '../../netlist/spice/measure';
import type { AdapterDeclaration, Ticks } from '../contract';

export interface FoundAdapter {
  /** What any thread loads it by. */
  readonly id: string;
  readonly declaration: AdapterDeclaration;
}

export interface AdapterCatalog {
  readonly builtIn: Readonly<Record<string, AdapterDeclaration>>;
  /** Finds the adapter that a path or a package name at `at` means. May throw an InputError. */
  findOutside?(name: string, at: Location): FoundAdapter | undefined;
}

/** A name from the configuration, and where it stands. */
export interface Name {
  readonly text: string;
  readonly at: Location;
}

/** A valid configuration, with its defaults filled in, times in ticks and paths resolved. */
export interface Config {
  readonly path: string;
  readonly femtosecondsPerTick: number;
  /** The last tick that is simulated. */
  readonly until: Ticks;
  readonly supplyVolts: number;
  /** For voltages that belong to no block, such as a `pwl` stimulus. */
  readonly converters: ConverterSettings;
  readonly drive: DriveSettings;
  readonly onViolation: 'continue' | 'stop';
  readonly launchChecks: boolean;
  readonly blocks: readonly BlockConfig[];
  readonly stimulus: readonly StimulusConfig[];
  readonly expect: readonly Expectation[];
  readonly measure: readonly Measure[];
  /** Where the energy of the blocks is asked for, if it is. */
  readonly energy?: Location;
  readonly seed?: number;
  readonly waive: readonly Waiver[];
  /** Undefined when the configuration lists none. */
  readonly probes?: readonly Name[];
  readonly waves: readonly WaveFormat[];
  readonly saif?: SaifConfig;
}

export type WaveFormat = 'vcd' | 'fst';

export interface SaifConfig {
  /** Undefined for all that are netlists of gates. */
  readonly blocks?: readonly Name[];
  readonly from: Ticks;
  readonly until: Ticks;
}

export interface ConverterSettings {
  readonly supplyVolts: number;
  /** At least one tick. */
  readonly ramp: Ticks;
  readonly lowVolts: number;
  readonly highVolts: number;
  /** Infinity for `never`. */
  readonly unknownAfter: Ticks;
}

/** What a block's logic is, where it drives a voltage. */
export interface DriveSettings {
  readonly ohms: number;
  readonly weakOhms: number;
  /** The block or the top of the configuration states a supply. */
  readonly hasSupply: boolean;
  /** The block itself states a high threshold, and so is meant for the levels that it gets. */
  readonly hasThreshold: boolean;
}

export interface BlockConfig {
  readonly name: Name;
  readonly adapter: string;
  readonly files: readonly FileRequest[];
  readonly connect: readonly { readonly port: Name; readonly net: Name }[];
  /** With percentages taken of this block's supply. */
  readonly converters: ConverterSettings;
  readonly drive: DriveSettings;
  readonly register?: RegisterConfig;
  /** The keys that the adapter declares. */
  readonly options: Record<string, unknown>;
  readonly locate: (...path: (string | number)[]) => Location;
  readonly compare?: CompareConfig;
  /** The adapter that is named at `at` to run a part of this block. Throws an InputError. */
  readonly peer: (name: string, at: Location) => Peer;
}

export type Peer = Pick<BlockConfig, 'adapter' | 'options' | 'locate'>;

export interface CompareConfig extends Peer {
  /** Of the adapter, as written. */
  readonly name: Name;
  readonly files?: readonly FileRequest[];
  /** The options that are not defaults. */
  readonly statedOptions: readonly string[];
  readonly clock?: Name;
  readonly edge?: 'rising' | 'falling' | 'both';
  readonly tolerance?: Ticks;
}

export type Expectation = ValuesExpectation | GoldenExpectation | MeasurementExpectation;

export interface MeasurementExpectation {
  readonly kind: 'measurement';
  readonly name: Name;
  readonly min?: Quantity;
  readonly max?: Quantity;
}

/** In SI units. */
export interface Quantity {
  readonly value: number;
  readonly unit: string;
  readonly at: Location;
}

export interface ValuesExpectation extends Omit<ValuesStimulus, 'nets'> {
  readonly net: Name;
  readonly withinVolts?: number;
}

export interface GoldenExpectation extends VcdStimulus {
  readonly nets?: readonly Name[];
  readonly from: Ticks;
  readonly tolerance: Ticks;
  readonly withinVolts?: number;
}

/** What is left out covers everything. */
export interface Waiver {
  readonly instance?: string;
  readonly kinds?: readonly string[];
  readonly fromPs?: number;
  readonly untilPs?: number;
  readonly reason?: string;
  readonly at: Location;
}

export type Trigger = 'rising' | 'falling' | 'high' | 'low';

export interface Limit {
  /** May be negative. */
  readonly ticks: Ticks;
  readonly at: Location;
}

export interface RegisterConfig {
  readonly clock: Name;
  readonly trigger: Trigger;
  readonly asynchronous: readonly Name[];
  readonly setup?: Limit;
  readonly hold?: Limit;
  readonly barrier: 'auto' | 'always' | 'never';
  readonly shadow: boolean;
  /** How far apart the edges of barrier and shadow may lie. */
  readonly tolerance?: Ticks;
}

export type StimulusConfig =
  ClockStimulus | ValuesStimulus | PwlStimulus | RandomStimulus | VcdStimulus | ScriptStimulus;

export interface ClockStimulus {
  readonly kind: 'clock';
  readonly nets: readonly Name[];
  readonly period: Ticks;
  readonly firstRise: Ticks;
  readonly high: Ticks;
}

export interface ValuesStimulus {
  readonly kind: 'values';
  readonly nets: readonly Name[];
  /** Each value is as it was written, since its meaning depends on the width of the net. */
  readonly points: readonly { readonly tick: Ticks; readonly value: Name }[];
}

export interface PwlStimulus {
  readonly kind: 'pwl';
  readonly nets: readonly Name[];
  readonly points: readonly { readonly tick: Ticks; readonly volts: number }[];
}

export interface RandomStimulus {
  readonly kind: 'random';
  readonly nets: readonly Name[];
  readonly every: Ticks;
  readonly seed: number;
}

export interface VcdStimulus {
  readonly kind: 'vcd';
  readonly file: FileRequest;
  /** The dotted scope whose variables are meant; by default the least nested of equal names. */
  readonly scope?: Name;
  readonly clocks?: readonly Name[];
}

/** It brings checks and probes too. */
export interface ScriptStimulus {
  readonly kind: 'cmd';
  readonly file: FileRequest;
  readonly script: Script;
}
