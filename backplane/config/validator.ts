import type { ErrorObject, ValidateFunction } from 'ajv';
import type { OptionSchema } from '../contract';
import type { Converter, Refusal } from './conversions';
import { PRECOMPILED } from './precompiled';

const validators = new Map<string, ValidateFunction>();

/** Converts the data and adds its defaults, in place, and returns all its faults. */
export function validate(data: unknown, schema: OptionSchema, convert: Converter): ErrorObject[] {
  const text = JSON.stringify(schema);
  const validator = validators.get(text) ?? PRECOMPILED.get(text)?.() ?? compile(schema);
  validators.set(text, validator);
  validator.call(convert, data);
  return (validator.errors ?? []).map((error) => ({ ...error, ...(error.params.refusal as Refusal | undefined) }));
}

function compile(schema: OptionSchema): ValidateFunction {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs need only precompiled schemas.
  return (require('./compile-schema') as typeof import('./compile-schema')).compileSchema(schema);
}
