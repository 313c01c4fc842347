import { dirname, resolve } from 'node:path';
import type { LoadRequest } from '../../../backplane/contract';
import { readSettings, warnOfUnknownOptions } from '../../../netlist/spice/settings';
import { timeoutMilliseconds } from '../../../support/programs/timeout';
import type { NgspiceOptions } from '../declaration';
import type { DeckLine, Setup } from '../design';
import type { Outline } from './outline';

const TOLERANCE_SHARE = 0.0003;
/** ngspice gives up at 1e-11 of the longest step, so a longer one would leave it no room below a picosecond. */
const LONGEST_STEP_SECONDS = 1e-6;
const FASTEST_EDGE_SECONDS = 1e-12;
/** ngspice takes at least this many steps over an analysis. */
const LEAST_STEPS = 50;

/** The setup of a block that states nothing. */
function plainSetup(femtosecondsPerTick: number, supplyVolts: number): Setup {
  const { TUTTI_LIBNGSPICE } = process.env;
  const secondsPerTick = femtosecondsPerTick / 1e15;
  const swingVolts = Math.abs(supplyVolts) || 1;
  return {
    library: TUTTI_LIBNGSPICE ? resolve(TUTTI_LIBNGSPICE) : undefined,
    dataFolder: process.cwd(),
    timeoutMilliseconds: timeoutMilliseconds(),
    secondsPerTick,
    swingVolts,
    toleranceVolts: TOLERANCE_SHARE * swingVolts,
    stepSeconds: FASTEST_EDGE_SECONDS,
    startSeconds: 0,
    maxStepSeconds: Math.max(LONGEST_STEP_SECONDS, 1e6 * secondsPerTick),
    hasStepLimit: false,
    skipsOperatingPoint: false,
  };
}

export function setupOf(outline: Outline, request: LoadRequest<NgspiceOptions>): Setup {
  const { options, diagnostics, folder } = request;
  for (const key of ['maxStep', 'tolerance'] as const) {
    if ((options[key] ?? 1) <= 0) diagnostics.error('bad-value', `"${key}" must be above 0`, request.locate(key));
  }
  warnOfUnknownOptions(outline.settingCards, diagnostics);
  const analyses = outline.settingCards.filter(({ keyword }) => keyword === '.tran');
  const { transient } = readSettings(analyses, outline.parameters, diagnostics);
  const ownLimit =
    transient &&
    (transient.maxStepSeconds ?? Math.min(transient.stepSeconds || Infinity, transient.stopSeconds / LEAST_STEPS));
  if (ownLimit !== undefined && ownLimit <= 0)
    diagnostics.error('bad-value', 'the times of ".tran" must be above 0', transient!.at);
  const plain = plainSetup(request.femtosecondsPerTick, request.supplyVolts);
  return {
    ...plain,
    library: options.library === undefined ? plain.library : resolve(folder, options.library),
    compatibility: options.compatibility ?? outline.compatibility,
    dataFolder: dirname(outline.files[0].path),
    timeoutMilliseconds: timeoutMilliseconds(options.timeout),
    toleranceVolts: options.tolerance ?? plain.toleranceVolts,
    stepSeconds: transient?.stepSeconds || plain.stepSeconds,
    startSeconds: transient?.startSeconds ?? 0,
    maxStepSeconds: options.maxStep ? options.maxStep * plain.secondsPerTick : (ownLimit ?? plain.maxStepSeconds),
    hasStepLimit: (options.maxStep ?? ownLimit) !== undefined,
    skipsOperatingPoint: transient?.skipsOperatingPoint ?? false,
  };
}

export function optionLines(request: LoadRequest<NgspiceOptions>): DeckLine[] {
  const seeded = request.seed === undefined ? {} : { seed: request.seed };
  return Object.entries({ ...request.options.options, ...seeded }).flatMap(([name, value]) => {
    const at = request.locate('options', name);
    const text = `.options ${name}${value === true ? '' : `=${value}`}`;
    if (/^[a-z]\w*$/i.test(name) && /^[-+.\w]+$/.test(String(value))) return value === false ? [] : { text, at };
    request.diagnostics.error(
      'bad-value',
      'an option is one word, and its value one word or number',
      at,
      'as in "reltol: 1e-4"',
    );
    return [];
  });
}
