import type { Location } from '../../base/diagnostic';
import type { BitName } from '../../netlist/names';
import type { ConverterSettings, Limit, Trigger, Waiver, WaveFormat } from '../config/types';
import type { Logic, SignalKind, Ticks } from '../contract';
import type { CheckpointPlan } from './checkpoints';
import type { CheckWork } from './checks';
import type { StimulusDesign } from './stimulus';
import type { TimingPlan } from './timing';

/** All that a run needs, as plain data. Nothing in it depends on the number of workers. */
export interface Plan {
  readonly femtosecondsPerTick: number;
  readonly until: Ticks;
  readonly onViolation: 'continue' | 'stop';
  readonly waivers: readonly Waiver[];
  readonly processes: readonly ProcessPlan[];
  readonly channels: readonly ChannelPlan[];
  /** Every process once, in groups that feed one another only forwards. A group of several is a loop. */
  readonly groups: readonly (readonly number[])[];
  readonly loops: readonly LoopPlan[];
  /** The recorder's inputs. */
  readonly traces: readonly TraceSignal[];
  readonly waveFormats: readonly WaveFormat[];
  readonly activity?: ActivityPlan;
  readonly timing?: TimingPlan;
  readonly checkpoints?: CheckpointPlan;
}

/** What is counted for SAIF. */
export interface ActivityPlan {
  readonly from: Ticks;
  readonly until: Ticks;
  /** How many there are. They are the recorder's inputs after the traces. */
  readonly nets: number;
  readonly names: readonly TraceSignal[];
  readonly netOfName: readonly number[];
}

/** A voltage is in volts and a current in amperes. Both travel as straight lines. */
export type TraceKind = SignalKind | 'current';

export interface TraceSignal extends BitName {
  /** The scopes that hold it, outermost first. */
  readonly scope: readonly string[];
  readonly kind: TraceKind;
}

/** The worker of each process. */
export type Placement = readonly number[];

export interface ProcessPlan {
  readonly name: string;
  readonly work: Work;
  /** In nanoseconds a cycle, roughly. */
  readonly cost: number;
  /** A process whose worker this one shares. */
  readonly beside?: number;
  readonly facts?: Readonly<Record<string, unknown>>;
}

export interface ChannelPlan {
  readonly from: number;
  readonly to: number;
  /** Slot `k` carries the sender's signal `signals[k]` to the receiver's port `ports[k]`. */
  readonly signals: readonly number[];
  readonly ports: readonly number[];
  /** By slot, for people. */
  readonly nets: readonly string[];
  /** It feeds the data pins of a barrier or shadow. */
  readonly isData: boolean;
  /** An analog receiver finds its operating point only once this channel has given its first values. */
  startsReceiver?: boolean;
  /** Where it cannot wait for them: the first values that it finds its operating point from, if they are not low. */
  readonly assumed?: readonly { readonly port: number; readonly value: number }[];
  /** On a loop: the sender's least delay to this channel from each of its own input channels, in plan order. */
  lookahead?: readonly number[];
}

/** Processes that wait for one another even with all edge-triggered barriers in place. */
export interface LoopPlan {
  readonly processes: readonly number[];
  readonly channels: readonly number[];
  readonly knots: readonly KnotPlan[];
}

/** Channels that form a loop with no lookahead at all. */
export interface KnotPlan {
  readonly channels: readonly number[];
  /** By channel and slot. */
  readonly netNames: readonly (readonly string[])[];
  /** By channel and slot: the order in which nets must settle, so that no glitch upsets a latch made of several blocks. */
  readonly ranks?: readonly (readonly number[])[];
}

export type Work =
  | StimulusWork
  | { readonly kind: 'constants'; readonly values: readonly Logic[] }
  | { readonly kind: 'ramps'; readonly ramps: readonly RampPlan[] }
  | { readonly kind: 'thresholds'; readonly thresholds: readonly ThresholdPlan[] }
  | { readonly kind: 'resolver'; readonly outputs: readonly Resolution[] }
  | BlockWork
  | LimitsWork
  | ComparisonWork
  | CheckWork
  | { readonly kind: 'recorder' };

export interface StimulusWork {
  readonly kind: 'stimulus';
  readonly design: StimulusDesign;
  /** By port. Absent for a dump that is only compared with. */
  readonly driven?: { readonly kind: SignalKind; readonly nets: readonly string[] };
}

export interface BlockWork {
  readonly kind: 'block';
  /** Several when they were merged. */
  readonly blocks: readonly string[];
  /** The configured block, with whose name the paths of its violations start. */
  readonly owner: string;
  readonly adapter: string;
  /** Dropped on the workers that do not run it. */
  design: unknown;
  readonly portCount: number;
  readonly watchedNodes: readonly number[];
  readonly sharedPorts: readonly number[];
  readonly ramps: readonly RampPlan[];
  /** It has voltage ports, and so an operating point. */
  readonly isAnalog: boolean;
  readonly isShadow: boolean;
  /** As in its model. */
  readonly isHosted?: boolean;
  readonly blindStep?: Ticks;
  readonly barrier?: BarrierPlan;
}

/** A converter from logic to voltage. */
export interface RampPlan {
  readonly port: number;
  readonly net: string;
  readonly settings: ConverterSettings;
  /** It drives through a switch, which z opens. The logic comes in at `port`, and goes on to these two inputs. */
  readonly switch?: {
    readonly source: number;
    readonly control: number;
    readonly ohms: number;
    readonly weakOhms: number;
  };
  /** Without a switch: where to warn of a z, unless the input would keep its voltage anyway. */
  readonly warnAt?: Location;
}

/** A converter from voltage to logic. Converter `k` of a process has input and output `k`. */
export interface ThresholdPlan {
  readonly net: string;
  readonly settings: ConverterSettings;
  /** Where to warn if a block reads it and it never switches. */
  warnAt?: Location;
  /** The same for a probe, unless some net of its process does get high: a node may well only glitch. */
  probedAt?: Location;
}

export interface Resolution {
  readonly inputs: readonly number[];
  readonly keepsStrength: boolean;
  /** The inputs are a port's own drive and the level of its net's voltage. The output is what the others put there. */
  readonly isOfVoltage?: boolean;
  /** The last input is the level of a voltage, and counts only while all the others are z. */
  readonly fallsBack?: boolean;
}

/** A barrier has more inputs than its block, numbered from `portCount` on. */
export const enum BarrierInput {
  /** The clock, as logic. */
  Clock = 0,
  /** A voltage clock as it leaves its resting rail, while it can still be held without harm. */
  EarlyClock = 1,
  /** From here on, the asynchronous pins, as logic. */
  Asynchronous = 2,
}

/** A barrier's extra output for a port: high while a change of that port that it has reported is still going out. */
export function excuseSignal({ portCount }: BlockWork, port: number): number {
  return portCount + port;
}

export interface BarrierPlan {
  readonly trigger: Trigger;
  readonly clock: number;
  readonly clockPin: string;
  /** The clock comes straight from a `clock` stimulus, so it has no glitches. */
  readonly hasSteadyClock: boolean;
  readonly asynchronous: readonly number[];
  /** By port: how soon an asynchronous pin can move it. */
  readonly leastAsynchronousDelays: readonly number[];
  /** Inputs that arrive as voltages, and not through a ramp converter. */
  readonly voltageInputs: readonly number[];
  readonly voltageOutputs: readonly number[];
  readonly portNames: readonly string[];
  readonly settings: ConverterSettings;
  /** Ideal flip-flops need no stretched time and no shadow. */
  readonly isIdeal: boolean;
  /** The shadow then speaks for the block, since it runs in true time. */
  readonly hasShadow: boolean;
}

/** The inputs of a process that watches a register: the clock at 0, then its data pins. */
export interface RegisterWatch {
  readonly block: string;
  readonly trigger: Trigger;
  readonly clockPin: string;
  readonly dataPins: readonly string[];
}

export interface LimitsWork extends RegisterWatch {
  readonly kind: 'limits';
  readonly setup?: Limit;
  readonly hold?: Limit;
}

/** After the data pins, its inputs are each output of barrier and shadow in turn, then their excuse signals. */
export interface ComparisonWork extends RegisterWatch {
  readonly kind: 'comparison';
  readonly outputPins: readonly string[];
  readonly tolerance: Ticks;
  /** Data that moves within this time of an edge is reported by the limits. */
  readonly declaredHold: Ticks;
}
