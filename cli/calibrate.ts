import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import type { Calibration, Size, TransistorFit } from '../adapters/switch/calibration';
import { SimulationError } from '../backplane/contract';
import { Diagnostics, inputError } from '../base/diagnostic';
import { formatOf } from '../base/text';
import { parseVoltage } from '../base/units';
import { BUILT_IN } from '../host/built-in';
import { formatProcess } from '../netlist/irsim/prm-writer';
import { parseNumber } from '../netlist/spice/number';
import { Exit } from './exit';
import { table } from './format';
import { renderDiagnostic } from './render-diagnostic';

interface CalibrateFlags {
  readonly out: string;
  readonly supply?: number;
  readonly nModel?: string;
  readonly pModel?: string;
  readonly nSize?: Size[];
  readonly pSize?: Size[];
  readonly lambda?: number;
}

/** The first line of each file written, by which an earlier result is told from a user's own process. */
const SIGNATURE = 'Written by tutti calibrate.';
const LONGEST_METRES = 0.01;
const GOOD_ERROR = 0.2;
const LEAST_GOOD_SHARE = 0.8;

export function addCalibrateCommand(program: Command): void {
  program
    .command('calibrate')
    .description("fit the switch engine's resistances and capacitances to a deck's MOS models, and write a .prm file")
    .argument('<deck...>', 'SPICE files with the models, and with any circuit or cells that use them')
    .option('--out <file>', 'the .prm file to write', 'process.prm')
    .option('--supply <voltage>', "as in 1.8V (default: the deck's, or 3.3V)", readSupply)
    .option('--n-model <name>', 'the one n model or subcircuit to fit (default: all that are used)')
    .option('--p-model <name>', 'the same for p')
    .option('--n-size <w/l>', "as in 1um/0.35um; may be repeated (default: the deck's sizes)", addSize)
    .option('--p-size <w/l>', 'the same for p', addSize)
    .option('--lambda <length>', 'the unit of your .sim files (default: half the shortest channel)', readMicrons)
    .addHelpText('after', '\nExample:\n  tutti calibrate examples/counter/register.sp --supply 3.3V --out process.prm')
    .action(calibrateCommand);
}

function calibrateCommand(decks: readonly string[], flags: CalibrateFlags): void {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- No other command needs ml-matrix.
  const { calibrate } = require('../adapters/switch/calibration') as typeof import('../adapters/switch/calibration');
  checkTarget(flags.out);
  const diagnostics = new Diagnostics();
  let calibration: Calibration;
  try {
    calibration = calibrate({
      files: decks.map((deck) => ({ path: resolve(deck) })),
      reference: { adapter: BUILT_IN.adapterOf('swec'), options: { accuracy: 'fine' } },
      supplyVolts: flags.supply,
      n: { model: flags.nModel, sizes: flags.nSize },
      p: { model: flags.pModel, sizes: flags.pSize },
      lambdaMicrons: flags.lambda,
      diagnostics,
    });
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    console.error(`error: swec failed on the test structures: ${error.message}`);
    process.exitCode = Exit.Failed;
    return;
  }
  const { fits, supplyVolts } = calibration;
  if (fits.some(({ errors }) => goodShare(errors) < LEAST_GOOD_SHARE)) {
    const message = 'resistors and capacitors describe some of these transistors poorly, so their delays will be rough';
    diagnostics.warn('poor-fit', message, undefined, 'run the parts whose timing matters on swec');
  }
  // Each structure draws the same warnings from a model card.
  for (const warning of new Set(diagnostics.all.map(renderDiagnostic))) console.error(warning);
  const title = [SIGNATURE, `Fitted at ${supplyVolts} V to:`, ...decks.map((deck) => `  ${basename(deck)}`)];
  write(flags.out, formatProcess(calibration.process, title.join('\n')));
  console.log([...describe(calibration), `Wrote ${flags.out}.`].join('\n'));
}

/** Only an earlier result is replaced. No deck starts as one does, so no input can be, by whatever path. */
function checkTarget(path: string): void {
  const refuse = (problem: string, hint: string): Error =>
    inputError('bad-output', `"${path}" ${problem}`, undefined, hint);
  if (formatOf(path) !== '.prm' || /\.gz$/i.test(path))
    throw refuse('would not be read as a process', 'give --out a name that ends in .prm');
  let isForeign: boolean;
  try {
    isForeign = !statSync(path).isFile() || !readFileSync(path, 'latin1').startsWith(`; ${SIGNATURE}`);
  } catch (error) {
    isForeign = (error as NodeJS.ErrnoException).code === 'EACCES';
  }
  if (isForeign) throw refuse('exists, and is not an earlier calibration', 'remove it, or give --out another name');
}

function write(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    throw inputError('bad-output', `cannot write "${path}": ${(error as Error).message}`);
  }
}

function describe({ process, fits, supplyVolts }: Calibration): string[] {
  const { capga, lowthresh, highthresh } = process.parameters;
  const heading = ['transistor', 'w/l µm', 'static Ω', 'falling Ω', 'rising Ω', 'median error', 'within 20%', 'worst'];
  return [
    `At ${supplyVolts} V, against swec's delays in chains of gates and pass transistors:`,
    ...table([heading, ...fits.map(rowOf)]),
    `Gates have ${(1000 * capga).toPrecision(3)} fF/µm². The thresholds are ${percent(lowthresh)} and ${percent(highthresh)}.`,
  ];
}

function rowOf({ specimen, samples, errors }: TransistorFit): string[] {
  const sorted = errors.map(Math.abs).sort((one, other) => one - other);
  return [
    specimen.type.name,
    `${specimen.widthMicrons}/${specimen.lengthMicrons}`,
    ...samples.map(({ ohms }) => ohms.toFixed(0)),
    percent(sorted[sorted.length >> 1]),
    `${percent(goodShare(errors))} of ${errors.length}`,
    percent(sorted.at(-1)!),
  ];
}

function goodShare(errors: readonly number[]): number {
  return errors.filter((error) => Math.abs(error) <= GOOD_ERROR).length / errors.length;
}

function percent(share: number): string {
  return `${(100 * share).toFixed(0)}%`;
}

function readSupply(text: string): number {
  const volts = parseVoltage(text);
  if (typeof volts === 'number' && volts > 0) return volts;
  throw new InvalidArgumentError('Write a voltage above 0 with its unit, as in 1.8V.');
}

function readMicrons(text: string): number {
  const metres = parseNumber(text.trim()) ?? NaN;
  if (metres > 0 && metres < LONGEST_METRES) return Number((metres * 1e6).toPrecision(6));
  throw new InvalidArgumentError('Write each length with its unit, as in 0.35um or 150nm.');
}

function addSize(text: string, earlier: Size[] = []): Size[] {
  const sides = text.split('/');
  if (sides.length !== 2) throw new InvalidArgumentError('Write a width and a length, as in 1um/0.35um.');
  const [widthMicrons, lengthMicrons] = sides.map(readMicrons);
  return [...earlier, { widthMicrons, lengthMicrons }];
}
