import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Diagnostics, inputError } from '../../../base/diagnostic';
import type { FileRequest } from '../../../base/text';
import { type Process, RESISTANCE_CONTEXTS, type ResistanceSample } from '../../../netlist/irsim/prm';
import { type Library, readLibrary } from '../../../netlist/spice';
import { BUILT_IN_PROCESS, channelOhms } from '../process';
import { fitPositive } from './least-squares';
import { delayStructure, type Pair, type Structure, transferStructure } from './structures';
import { type Choice, type Specimen, Survey } from './survey';
import { type Delays, type Reference, TestBench } from './test-bench';

export type { Size } from './survey';

export interface CalibrationRequest {
  readonly files: readonly FileRequest[];
  readonly reference: Reference;
  /** By default the deck's. */
  readonly supplyVolts?: number;
  readonly n?: Choice;
  readonly p?: Choice;
  /** The unit of `.sim` files; by default half the shortest channel. */
  readonly lambdaMicrons?: number;
  readonly diagnostics: Diagnostics;
}

export interface TransistorFit {
  readonly specimen: Specimen;
  readonly samples: readonly ResistanceSample[];
  /** For each delay of its structures, how far the switch engine is from the reference, as a share of the latter. */
  readonly errors: readonly number[];
}

export interface Calibration {
  readonly process: Process;
  readonly supplyVolts: number;
  readonly fits: readonly TransistorFit[];
}

const DEFAULT_SUPPLY_VOLTS = 3.3;
const CAPACITANCES = ['capga', 'capda', 'capdp', 'cappda', 'cappdp', 'diffext'] as const;
/** Pass transistors may never get half way, but gates must. */
const LEAST_ANSWERING_SHARE = 0.8;

/** Fits a process to a deck's MOS models. Warnings go to `diagnostics`; errors are thrown as an InputError. */
export function calibrate(request: CalibrationRequest): Calibration {
  const { files, reference, diagnostics } = request;
  const survey = new Survey(readLibrary(files, diagnostics), diagnostics);
  const [ns, ps] = (['n', 'p'] as const).map(
    (polarity) => diagnostics.attempt(() => survey.specimens(polarity, request[polarity])) ?? [],
  );
  diagnostics.throwIfErrors();
  const supplyVolts = request.supplyVolts ?? survey.supplyVolts ?? DEFAULT_SUPPLY_VOLTS;
  if ((request.supplyVolts ?? survey.supplyVolts) === undefined) {
    const message = `the deck has no supply, so ${supplyVolts} V is assumed`;
    diagnostics.warn('supply-assumed', message, undefined, 'state it, as in --supply 1.8V');
  }

  // The main pair fixes the capacitances. Each other transistor is then measured with the main one of the other polarity.
  const main: Pair = { n: ns[0], p: ps[0] };
  const groups = [[main.n, main.p], ...[...ns.slice(1), ...ps.slice(1)].map((specimen) => [specimen])];
  const structures = groups.map(([specimen], index) =>
    delayStructure(`tutti_delays_${index}`, { ...main, [specimen.type.polarity]: specimen }, survey.scale),
  );
  const transfer = transferStructure('tutti_transfer', main, survey.scale);
  const library = withStructures(files, [...structures, transfer]);
  const benchOf = (structure: Structure): TestBench => new TestBench(library, structure, supplyVolts, diagnostics);

  const [lowthresh, highthresh] = benchOf(transfer).thresholds(reference);
  if (!(lowthresh <= highthresh)) throw doesNotSwitch(groups[0], supplyVolts);
  const lambda = request.lambdaMicrons ?? Math.min(...groups.flat().map(({ lengthMicrons }) => lengthMicrons)) / 2;
  const diffext = main.n.lengthMicrons / 2 / lambda;
  let process: Process = {
    parameters: { ...BUILT_IN_PROCESS.parameters, lambda, lowthresh, highthresh, diffext },
    resistances: [],
    devices: devicesOf(groups.flat(), main),
  };
  const fits = groups.flatMap((group, index): TransistorFit[] => {
    const bench = benchOf(structures[index]);
    const wanted = bench.referenceDelays(reference);
    if (wanted.filter(Number.isFinite).length < LEAST_ANSWERING_SHARE * wanted.length)
      throw doesNotSwitch(group, supplyVolts);
    const delaysIn = bench.switchDelays(survey.polarityOf);
    const ratiosIn = (tried: Process): number[] => ratiosOf(delaysIn(tried), wanted);
    const guesses = group.flatMap((specimen) => guessSamples(specimen, rowName(specimen, main), process));
    process = fitProcess(process, guesses, index === 0 ? CAPACITANCES : [], ratiosIn);
    const errors = ratiosIn(process).map((ratio) => ratio - 1);
    const samples = process.resistances.slice(-guesses.length);
    const each = RESISTANCE_CONTEXTS.length;
    return group.map((specimen, place) => ({
      specimen,
      errors,
      samples: samples.slice(place * each, (place + 1) * each),
    }));
  });
  return { process, supplyVolts, fits };
}

/** Adds samples to a process, and fits their resistances and the named parameters. */
function fitProcess(
  base: Process,
  guesses: readonly ResistanceSample[],
  free: readonly (keyof Process['parameters'])[],
  ratiosIn: (process: Process) => number[],
): Process {
  const processOf = (values: readonly number[]): Process => ({
    ...base,
    resistances: [...base.resistances, ...guesses.map((sample, index) => ({ ...sample, ohms: values[index] }))],
    parameters: {
      ...base.parameters,
      ...Object.fromEntries(free.map((name, index) => [name, values[guesses.length + index]])),
    },
  });
  const residualsOf = (values: readonly number[]): number[] => ratiosIn(processOf(values)).map(Math.log);
  const valuesWith = (factor: number): number[] => [
    ...guesses.map(({ ohms }) => factor * ohms),
    ...free.map((name) => base.parameters[name]),
  ];
  // Delays scale with resistance, so one run brings the guess to the right speed.
  const first = residualsOf(valuesWith(1));
  const tooSlow = Math.exp(first.reduce((sum, residual) => sum + residual) / first.length);
  return processOf(fitPositive(valuesWith(1 / tooSlow), residualsOf));
}

function ratiosOf(delays: Delays, wanted: Delays): number[] {
  return wanted.flatMap((delay, index) => (Number.isFinite(delay) ? delays[index] / delay : []));
}

function guessSamples(
  { type, widthMicrons, lengthMicrons }: Specimen,
  device: string,
  process: Process,
): ResistanceSample[] {
  const known = process.resistances.length > 0 ? process : BUILT_IN_PROCESS;
  return RESISTANCE_CONTEXTS.map((context) => {
    const ohms = channelOhms(known, `${type.polarity}-channel`, context, widthMicrons, lengthMicrons)!;
    return { device, context, widthMicrons, lengthMicrons, ohms };
  });
}

function rowName({ type, device }: Specimen, main: Pair): string {
  return type === main[type.polarity].type ? `${type.polarity}-channel` : device;
}

/** Subcircuits are declared for the `x` lines of `.sim` files, and further models for their own rows. */
function devicesOf(specimens: readonly Specimen[], main: Pair): Process['devices'] {
  const declared = specimens.filter(({ type }) => type.subcircuit ?? type !== main[type.polarity].type);
  return new Map(declared.map(({ device, type }) => [device, { kind: `${type.polarity}fet`, value: 0 }]));
}

/** The deck's definitions and the structures, without the deck's own circuit and its way of starting. */
function withStructures(files: readonly FileRequest[], structures: readonly Structure[]): Library {
  const folder = mkdtempSync(join(tmpdir(), 'tutti-calibrate-'));
  try {
    const path = join(folder, 'structures.sp');
    writeFileSync(path, ['* Test structures', ...structures.map(({ text }) => text), ''].join('\n'));
    const library = readLibrary([...files, { path }], new Diagnostics());
    library.root.elements.length = library.root.nodeVoltages.length = 0;
    return { ...library, settings: library.settings.filter(({ keyword }) => keyword !== '.tran') };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function doesNotSwitch(specimens: readonly Specimen[], supplyVolts: number): Error {
  const names = specimens.map(
    ({ type, widthMicrons, lengthMicrons }) => `"${type.name}" (${widthMicrons}/${lengthMicrons} µm)`,
  );
  const message = `gates made of ${names.join(' and ')} do not switch at ${supplyVolts} V`;
  return inputError('does-not-switch', message, undefined, 'check the supply and the sizes');
}
