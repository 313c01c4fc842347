import type { Location } from '../../base/diagnostic';

// A flattened SPICE circuit, as plain data. Every quantity is in SI units, with expressions evaluated.

/** An index into `Circuit.nodes`. */
export type NodeIndex = number;

/** Node `0`, which `gnd` also names. Other supply names are ordinary nodes here: see `tiedSupplies` in pins.ts. */
export const GROUND: NodeIndex = 0;

/** A node or a device. Names are kept as first spelt, and match in any case. */
export interface Named {
  readonly name: string;
  /** The instances that hold it, outermost first. Empty at the top level and for global nodes. */
  readonly scope: readonly string[];
  readonly at: Location;
}

/** Values by lower-case name. */
export type Parameters = Readonly<Record<string, number>>;

/** Devices that use the same card with the same values share one object. */
export interface MosModel {
  readonly name: string;
  readonly polarity: 'n' | 'p';
  /** 1 unless stated; 0 for a device that only `FlattenOptions.polarityOf` knows, which has no parameters. */
  readonly level: number;
  /** It is text, such as `3.2.4`, which chooses among the implementations of a level. */
  readonly version?: string;
  /** All that the card states but `level` and `version`, spelt as there: `vto` and `vt0` are not merged. */
  readonly parameters: Parameters;
  readonly at: Location;
}

export interface Mosfet extends Named {
  readonly drain: NodeIndex;
  readonly gate: NodeIndex;
  readonly source: NodeIndex;
  readonly bulk: NodeIndex;
  /** For a binned model, the bin that holds this device. */
  readonly model: MosModel;
  /** After `.option scale`. When not stated: the model's `w` and `l`, `.option defw` and `defl`, or 100 µm. */
  readonly widthMetres: number;
  readonly lengthMetres: number;
  /** After `.option scale`; 0 when not stated. */
  readonly drainAreaSquareMetres: number;
  readonly sourceAreaSquareMetres: number;
  readonly drainPerimeterMetres: number;
  readonly sourcePerimeterMetres: number;
  /** Which of `ad`, `as`, `pd` and `ps` its line states. BSIM4 works out the others, so they differ from a stated 0. */
  readonly statedJunctions: readonly string[];
  /** How many in parallel: its own `m` times that of each instance around it. */
  readonly multiplier: number;
  /** What else its line states, such as `nrd`, `nrs`, `nf` or `temp`. The flag `off` is 1. */
  readonly parameters: Parameters;
}

/** Those of a transistor's parameters that only say how a run starts. */
export const STARTING_HINTS = /^(off|ic|icv[dgb]s)$/;

export interface TwoTerminal extends Named {
  readonly positive: NodeIndex;
  readonly negative: NodeIndex;
}

export interface Resistor extends TwoTerminal {
  /** With multipliers and temperature coefficients applied. May be 0. */
  readonly ohms: number;
  /** For a value that is written as a formula of its voltage: the largest share by which it leaves `ohms`, up to 5 V. */
  readonly bend?: number;
}

export interface Capacitor extends TwoTerminal {
  /** With multipliers and temperature coefficients applied. */
  readonly farads: number;
  /** Its `ic=`, which SPICE uses only with `.tran ... uic`. */
  readonly initialVolts?: number;
}

/** Of a diode or a bipolar transistor. */
export interface JunctionModel {
  readonly name: string;
  /** Under the first of ngspice's spellings: `is`, `cjo`, `vj`, `m`, `bv` and so on. */
  readonly parameters: Parameters;
  readonly at: Location;
}

/** `positive` is its anode. */
export interface Diode extends TwoTerminal {
  readonly model: JunctionModel;
  /** What the model's values for the bottom and for the sides are multiplied by, with multipliers applied. */
  readonly area: number;
  readonly perimeter: number;
  readonly multiplier: number;
  readonly celsius: number;
}

/** Its terminals are the collector, the base, the emitter and the substrate. */
export interface Bipolar {
  readonly kind: 'bipolar';
  readonly polarity: 'npn' | 'pnp';
  readonly model: JunctionModel;
  readonly area: number;
  readonly celsius: number;
}

export interface Inductor {
  readonly kind: 'inductor';
  readonly henries: number;
  /** Its `ic=`, which SPICE uses only with `.tran ... uic`. */
  readonly initialAmperes?: number;
}

/** It has no terminals, and couples each pair of the inductors that it names. */
export interface Coupling {
  readonly kind: 'coupling';
  readonly inductors: readonly string[];
  readonly coefficient: number;
}

/** A polynomial in the voltages of its further pairs of terminals, or else in the currents of the `sensed` sources. */
export interface ControlledSource {
  readonly kind: 'controlled';
  readonly gives: 'voltage' | 'current';
  readonly sensed: readonly string[];
  /** In SPICE's order: the constant, each control, then each product of two, and so on. */
  readonly coefficients: readonly number[];
}

export type AnalogValues = Bipolar | Inductor | Coupling | ControlledSource;

/** A device that only an engine of voltages can run. The devices that it names are in its own scope. */
export type AnalogDevice<Values = AnalogValues> = Named &
  Values & {
    readonly terminals: readonly NodeIndex[];
    /** How many in parallel. */
    readonly multiplier: number;
  };

/** Levels are volts or amperes. SPICE's defaults are filled in, from `.tran` where it needs them. */
export type Waveform =
  DcWaveform | PulseWaveform | PwlWaveform | SineWaveform | ExponentialWaveform | ModulatedWaveform;

export interface DcWaveform {
  readonly kind: 'dc';
  readonly level: number;
}

export interface PulseWaveform {
  readonly kind: 'pulse';
  readonly initial: number;
  readonly pulsed: number;
  readonly delaySeconds: number;
  /** Above 0: an edge of no length takes `.tran`'s step, or 1 ps without one. */
  readonly riseSeconds: number;
  readonly fallSeconds: number;
  /** Infinity when not stated. */
  readonly widthSeconds: number;
  readonly periodSeconds: number;
  /** How many pulses; Infinity when not stated. */
  readonly count: number;
}

/** Holds its first level before the first point, and its last after the last. */
export interface PwlWaveform {
  readonly kind: 'pwl';
  /** Never decreasing, with `td=` added. */
  readonly seconds: readonly number[];
  readonly levels: readonly number[];
  /** From `r=`, with `td=` added: after the last point, the part from this time on repeats for ever. */
  readonly repeatFromSeconds?: number;
}

/** offset + amplitude · exp(-damping · t) · sin(2π · hertz · t + phase), where t counts from the delay and is 0 before. */
export interface SineWaveform {
  readonly kind: 'sin';
  readonly offset: number;
  readonly amplitude: number;
  readonly hertz: number;
  readonly delaySeconds: number;
  readonly dampingPerSecond: number;
  readonly phaseRadians: number;
}

/** It sets out for `pulsed` at one time, and back for `initial` at another. */
export interface ExponentialWaveform {
  readonly kind: 'exp';
  readonly initial: number;
  readonly pulsed: number;
  readonly riseAtSeconds: number;
  readonly riseSeconds: number;
  readonly fallAtSeconds: number;
  readonly fallSeconds: number;
}

/**
 * SFFM and AM: offset + (amplitude + amplitudeSwing · s) · sin(2π · hertz · t + phase + phaseSwing · s), where s is the
 * signal's sine. t counts from the delay, before which the level is `offset`.
 */
export interface ModulatedWaveform {
  readonly kind: 'sffm' | 'am';
  readonly offset: number;
  readonly amplitude: number;
  readonly amplitudeSwing: number;
  readonly hertz: number;
  readonly phaseRadians: number;
  readonly phaseSwingRadians: number;
  readonly signalHertz: number;
  readonly signalPhaseRadians: number;
  readonly delaySeconds: number;
}

/** A current source drives its current, multipliers applied, from `positive` through itself to `negative`. */
export interface Source extends TwoTerminal {
  readonly waveform: Waveform;
}

/** A device that has no description here. An engine must refuse it, by name and line. */
export interface OtherDevice extends Named {
  /** In upper case. */
  readonly letter: string;
  /** Its first two nodes, if it has them. */
  readonly terminals: readonly NodeIndex[];
  /** What it is, for a message: "a transmission line", "a voltage source with TRNOISE". */
  readonly description: string;
}

export interface NodeVoltage {
  readonly node: NodeIndex;
  readonly volts: number;
  readonly at: Location;
}

export interface Transient {
  readonly stepSeconds: number;
  readonly stopSeconds: number;
  readonly startSeconds: number;
  readonly maxStepSeconds?: number;
  /** `uic`, or Xyce's `noop`: start from the initial conditions, with no operating point. */
  readonly skipsOperatingPoint: boolean;
  readonly at: Location;
}

/** A pin of the top subcircuit. */
export interface Pin {
  readonly name: string;
  readonly node: NodeIndex;
  readonly at: Location;
}

/** A subcircuit instance, whose pin names are further names of the nodes outside it. */
export interface Instance {
  /** Ends with its own name. */
  readonly scope: readonly string[];
  readonly subcircuit: string;
  readonly pinNames: readonly string[];
  readonly pinNodes: readonly NodeIndex[];
}

export interface Circuit {
  /** The subcircuit that was flattened; undefined for a deck's top level. */
  readonly top?: string;
  readonly nodes: readonly Named[];
  readonly pins: readonly Pin[];
  readonly instances: readonly Instance[];
  readonly mosfets: readonly Mosfet[];
  readonly resistors: readonly Resistor[];
  readonly capacitors: readonly Capacitor[];
  readonly diodes: readonly Diode[];
  readonly voltageSources: readonly Source[];
  readonly currentSources: readonly Source[];
  readonly analogDevices: readonly AnalogDevice[];
  readonly others: readonly OtherDevice[];
  /** `.ic` */
  readonly initialConditions: readonly NodeVoltage[];
  /** `.nodeset` */
  readonly nodeSets: readonly NodeVoltage[];
  readonly transient?: Transient;
  /** `.temp` or `.option temp`, else 27. */
  readonly temperatureCelsius: number;
  /** The `.option` values that change the circuit, such as `tnom` and `cshunt`. A flag is 1. */
  readonly options: Parameters;
  readonly optionsAt: Readonly<Record<string, Location>>;
}

/** The name with its scope, as in `x1.x2.m3`. */
export function pathOf({ scope, name }: Pick<Named, 'scope' | 'name'>): string {
  return [...scope, name].join('.');
}
