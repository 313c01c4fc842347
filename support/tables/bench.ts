import type { Specimen } from './specimen';
import { chargeGrid, currentGrid, GATE_SWEEPS, Pole, SIDES } from './table';

/** Far below the frequencies at which a transistor's own resistances and capacitances matter. */
export const PROBE_HERTZ = 1e6;
/** Where the junctions are measured. */
export const DIODE_VOLTS = 0.65;
export const RESULT_FILE = 'result.raw';

const POLE_LETTERS = ['h', 'g', 'b'];
export const POLES = [Pole.High, Pole.Gate, Pole.Bulk];

/** One of the many transistors on a bench: of which specimen, which way round, and at which `high` voltage. */
export function copyName(specimen: number, side: number, high: number): string {
  return `${specimen}_${side}_${high}`;
}

/** The source through which a copy's terminal is fed, or with no pole its low end. */
export function meterName(copy: string, pole?: Pole): string {
  return `v${pole === undefined ? 'l' : POLE_LETTERS[pole]}${copy}`;
}

/** Gives a plot for each bulk voltage and each of GATE_SWEEPS, then one with the junctions conducting. */
export function currentBench(specimens: readonly Specimen[]): string {
  const [{ spanVolts, polarity }] = specimens;
  const sign = polarity === 'n' ? 1 : -1;
  const grid = currentGrid(spanVolts);
  const sweeps = GATE_SWEEPS.map(({ first, step, count }) => {
    // Half a step more, so that rounding cannot lose the last point.
    const shares = [first, first + (count - 0.5) * step, step];
    return `dc vg ${shares.map((share) => sign * share * spanVolts).join(' ')}`;
  });
  const copies = forEachCopy(specimens, grid.high, (copy, volts, transistor) => [
    `vh${copy} h${copy} 0 ${sign * volts}`,
    `vl${copy} l${copy} 0 0`,
    transistor(`h${copy}`, 'g', `l${copy}`, 'b'),
  ]);
  return deckOf(specimens[0], copies, [
    ...grid.bulk.flatMap((volts) => [`alter vb ${sign * volts}`, ...sweeps.flatMap(recorded)]),
    `alter vb ${sign * DIODE_VOLTS}`,
    `alter vg 0`,
    ...recorded('op'),
  ]);
}

/** Gives a small-signal plot for each bulk voltage, each gate voltage and each pole that is excited. */
export function chargeBench(specimens: readonly Specimen[]): string {
  const [{ spanVolts, polarity }] = specimens;
  const sign = polarity === 'n' ? 1 : -1;
  const grid = chargeGrid(spanVolts);
  const copies = forEachCopy(specimens, grid.high, (copy, volts, transistor) => [
    `vh${copy} h${copy} h ${sign * volts}`,
    `vg${copy} g${copy} g 0`,
    `vb${copy} b${copy} b 0`,
    transistor(`h${copy}`, `g${copy}`, '0', `b${copy}`),
  ]);
  const excitations = POLE_LETTERS.flatMap((letter) => [
    `alter @v${letter}[acmag]=1`,
    ...recorded(`ac lin 1 ${PROBE_HERTZ} ${PROBE_HERTZ}`),
    `alter @v${letter}[acmag]=0`,
  ]);
  const commands = grid.bulk.flatMap((bulk) => [
    `alter vb ${sign * bulk}`,
    ...grid.gate.flatMap((gate) => [`alter vg ${sign * gate}`, ...excitations]),
  ]);
  return deckOf(specimens[0], copies, commands);
}

type TransistorWriter = (high: string, gate: string, low: string, bulk: string) => string;

function forEachCopy(
  specimens: readonly Specimen[],
  highVolts: readonly number[],
  linesOf: (copy: string, volts: number, transistor: TransistorWriter) => string[],
): string[] {
  return specimens.flatMap(({ instance }, specimen) =>
    Array.from({ length: SIDES }, (_, side) =>
      highVolts.flatMap((volts, point) => {
        const copy = copyName(specimen, side, point);
        return linesOf(copy, volts, (high, gate, low, bulk) => {
          const [drain, source] = side === 0 ? [high, low] : [low, high];
          return `m${copy} ${drain} ${gate} ${source} ${bulk} measured ${instance.join(' ')}`;
        });
      }),
    ).flat(),
  );
}

/** After a failure ngspice would go on, and spend minutes on failing again. */
function recorded(analysis: string): string[] {
  return [analysis, 'if $sim_status > 0', 'quit 1', 'end', `write ${RESULT_FILE}`, 'destroy all'];
}

function deckOf({ polarity, model, options, celsius }: Specimen, copies: string[], commands: string[]): string {
  const meters = copies.filter((line) => line.startsWith('v')).map((line) => line.split(' ')[0]);
  return [
    '* Measures transistors for Tutti',
    `.options noacct noinit reltol=1e-4 ${options.join(' ')}`,
    `.temp ${celsius}`,
    `.model measured ${polarity}mos`,
    ...model.map((assignment) => `+ ${assignment}`),
    ...POLE_LETTERS.map((letter) => `v${letter} ${letter} 0 dc 0 ac 0`),
    ...copies,
    ...meters.map((meter) => `.save i(${meter})`),
    '.control',
    'set num_threads=1',
    'set filetype=binary',
    'set appendwrite',
    ...commands,
    'quit',
    '.endc',
    '.end\n',
  ].join('\n');
}
