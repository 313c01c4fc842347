import { type Diagnostics, inputError } from '../../base/diagnostic';
import type { Card } from './cards';
import type { Parameters, Transient } from './circuit';
import type { ParameterScope } from './parameters';

/** What `.option`, `.temp` and `.tran` say. */
export interface Settings {
  readonly options: Parameters;
  readonly temperatureCelsius: number;
  readonly transient?: Transient;
}

export const ROOM_CELSIUS = 27;

/** These change the circuit, so their values must be numbers. Others, such as `method=gear`, may be words. */
const NUMERIC_OPTIONS = /^(scale|temp|tnom|gmin|def[a-z]+)$/;

export function readSettings(cards: readonly Card[], scope: ParameterScope, diagnostics: Diagnostics): Settings {
  const options: Record<string, number> = {};
  let transient: Transient | undefined;
  for (const card of cards) {
    diagnostics.attempt(() => {
      if (card.keyword === '.tran') transient = readTransient(card, scope);
      else if (card.keyword === '.temp') options.temp = readTemperature(card, scope, diagnostics);
      else readOptions(card, scope, options);
    });
  }
  return { options, temperatureCelsius: options.temp ?? ROOM_CELSIUS, transient };
}

function readOptions(card: Card, scope: ParameterScope, options: Record<string, number>): void {
  for (const field of card.fields().slice(1)) {
    const name = field.name ?? field.text.toLowerCase();
    const isNumeric = NUMERIC_OPTIONS.test(name);
    if (field.name === undefined) {
      if (isNumeric) throw inputError('spice-syntax', `option "${name}" needs "=" and a value`, card.locate(field));
      options[name] = 1;
    } else if (isNumeric || /^[-+.\d{']/.test(field.text)) {
      options[name] = scope.evaluate(card, field);
      if (name === 'scale' && options.scale <= 0)
        throw inputError('bad-value', 'the scale must be above 0', card.locate(field));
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
