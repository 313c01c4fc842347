import { Diagnostics, didYouMean, inputError, type Location } from '../../base/diagnostic';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import type { Card, Field } from './cards';
import type { Circuit, Transient } from './circuit';
import type { ParameterScope } from './parameters';
import { isVariableOnly, type Startup } from './startup';

/** What `.option`, `.temp` and `.tran` say. */
export type Settings = Pick<Circuit, 'options' | 'optionsAt' | 'temperatureCelsius' | 'transient'>;

export const ROOM_CELSIUS = 27;

const FLAGS = ['wnflag', 'badmos3'];
/** These change the circuit. All but the flags need a number. */
const CIRCUIT_OPTIONS = [...'scale temp tnom gmin defl defw defad defas defm cshunt rshunt'.split(' '), ...FLAGS];
const ONLY_IN_NGSPICE = 'gshunt ramptime rseries diode_cj0 diode_rser no_auto_gnd enable_noisy_r'.split(' ');
/** How ngspice or HSPICE solves a circuit, and what it prints or saves. */
const HARMLESS_OPTIONS = new Set(
  `reltol abstol vntol trtol chgtol pivtol pivrel ltereltol lteabstol ltetrtol newtrunc itl1 itl2 itl3 itl4 itl5 itl6
  srcsteps gminsteps gminfactor noopiter noopac oldlimit method maxord xmu minbreak bypass trytocompact copynodesets
  nodedamping absdv reldv epsmin sparse klu klu_memgrow_factor maxopalter maxevtiter noopalter convlimit convstep
  convabsstep autopartial acct noacct noinit norefvalue list nomod nopage node opts numdgt cptime limtim limpts lvlcod
  lvltim indverbosity keepopinfo savecurrents savecurrents_bsim3 savecurrents_bsim4 savecurrents_mos1 interp warn
  maxwarns seed seedinfo autostop filetype width num_threads brief post probe ingold measdgt measform measout accurate
  fast runlvl delmax dvdt absv relv absi reli absvar relvar absmos relmos gmindc gramp converge dcon captab nowarn
  warnlimit lis_new co unwrap plotwinsize`.split(/\s+/),
);
/** Xyce names a package first. All but `device` and `parser` are solvers and writers. */
const XYCE_SOLVER_PACKAGE = /^(timeint|nonlin|linsol|loca|output|restart|hbint|sensitivity|measure|dist)(-\w+)?$/i;

export function readSettings(
  cards: readonly Card[],
  scope: ParameterScope,
  diagnostics: Diagnostics,
  dialect?: Startup['dialect'],
): Settings {
  const warnings = new RepeatedWarnings();
  const reader = new OptionReader(scope, warnings);
  const { options, optionsAt } = reader;
  let transient: Transient | undefined;
  if (dialect) reader.follow(dialect);
  for (const card of cards) {
    diagnostics.attempt(() => {
      if (card.keyword === '.tran') transient = readTransient(card, scope);
      else if (card.keyword === '.temp') options.temp = readTemperature(card, scope, diagnostics);
      else reader.read(card);
    });
  }
  warnings.report(diagnostics);
  return { options, optionsAt, temperatureCelsius: options.temp ?? ROOM_CELSIUS, transient };
}

/** For a deck that ngspice runs. It takes an option that it does not know in silence. */
export function warnOfUnknownOptions(cards: readonly Card[], diagnostics: Diagnostics): void {
  const warnings = new RepeatedWarnings();
  for (const card of cards.filter(({ keyword }) => keyword.includes('opt'))) {
    for (const [name, field] of new Diagnostics().attempt(() => optionsOn(card)) ?? []) {
      if (![...CIRCUIT_OPTIONS, ...ONLY_IN_NGSPICE].includes(name)) warnOfIgnored(name, card.locate(field), warnings);
    }
  }
  warnings.report(diagnostics);
}

/** The options on a card that may change a waveform. */
function optionsOn(card: Card): [string, Field][] {
  const fields = card.fields().slice(1);
  const first = fields[0] && fields[0].name === undefined ? fields[0].text : '';
  if (XYCE_SOLVER_PACKAGE.test(first)) return [];
  return fields
    .slice(/^(device|parser)$/i.test(first) ? 1 : 0)
    .map((field): [string, Field] => [field.name ?? field.text.toLowerCase(), field])
    .filter(([name]) => !HARMLESS_OPTIONS.has(name) && !isVariableOnly(card, name));
}

function warnOfIgnored(name: string, at: Location, warnings: RepeatedWarnings): void {
  const hint = ONLY_IN_NGSPICE.includes(name)
    ? 'the ngspice adapter follows it'
    : didYouMean(name, [...CIRCUIT_OPTIONS, ...HARMLESS_OPTIONS]);
  warnings.warn('ignored-option', `option "${name}" is ignored`, at, hint);
}

class OptionReader {
  readonly options: Record<string, number> = {};
  readonly optionsAt: Record<string, Location> = {};

  constructor(
    private readonly scope: ParameterScope,
    private readonly warnings: RepeatedWarnings,
  ) {}

  /** HSPICE's and Spectre's spellings are always read. What their dialects add is to choose bins by one finger. */
  follow({ name, at }: NonNullable<Startup['dialect']>): void {
    if (/hs|spe/.test(name)) this.options.wnflag = 1;
    if (!/ps|lt|xs|s3|eg/.test(name)) return;
    const message = `the deck is read as ngspice's own dialect, and not as "${name}"`;
    this.warnings.warn('startup-skipped', message, at, 'use the ngspice adapter where the two differ');
  }

  read(card: Card): void {
    for (const [name, field] of optionsOn(card)) {
      const at = card.locate(field);
      if (!CIRCUIT_OPTIONS.includes(name)) {
        warnOfIgnored(name, at, this.warnings);
        continue;
      }
      if (field.name === undefined && !FLAGS.includes(name))
        throw inputError('spice-syntax', `option "${name}" needs "=" and a value`, at);
      const value = field.name === undefined ? 1 : this.scope.evaluate(card, field);
      if (name === 'scale' && value <= 0) throw inputError('bad-value', 'the scale must be above 0', at);
      if (name.endsWith('shunt') && value < 0) throw inputError('bad-value', `"${name}" must not be negative`, at);
      this.options[name] = value;
      this.optionsAt[name] = at;
    }
  }
}

function readTemperature(card: Card, scope: ParameterScope, diagnostics: Diagnostics): number {
  const [, first, second] = card.fields();
  if (!first) throw inputError('spice-syntax', '".temp" needs a temperature', card.locate());
  if (second) diagnostics.warn('analysis-skipped', 'only the first temperature is used', card.locate(second));
  return scope.evaluate(card, first);
}

function readTransient(card: Card, scope: ParameterScope): Transient {
  const words = card.fields().filter(({ name, offset }) => name === undefined && offset > 0);
  const times = words.filter(({ text }) => !/^(uic|noop)$/i.test(text));
  if (times.length < 2) throw inputError('spice-syntax', '".tran" needs a step and a stop time', card.locate());
  const [stepSeconds, stopSeconds, startSeconds = 0, maxStepSeconds] = times.map((time) => scope.evaluate(card, time));
  return {
    stepSeconds,
    stopSeconds,
    startSeconds,
    ...(maxStepSeconds ? { maxStepSeconds } : {}),
    skipsOperatingPoint: times.length < words.length,
    at: card.locate(),
  };
}
