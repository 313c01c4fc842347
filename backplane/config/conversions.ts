import type { ErrorObject } from 'ajv';
import type { OptionSchema } from '../contract';

/** The keywords that replace a scalar by what its text converts to. */
export const CONVERSIONS = ['verbatim', 'threshold', 'quantity'] as const;

export type Refusal = Pick<ErrorObject, 'keyword' | 'params'>;

/** Converts `holder[key]` in place, or says why not. `pointer` leads there from the data that is validated. */
export type Converter = (
  conversion: (typeof CONVERSIONS)[number],
  schema: OptionSchema,
  pointer: string,
  holder: Record<string, unknown>,
  key: string,
) => Refusal | undefined;
