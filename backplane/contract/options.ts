/**
 * The JSON Schema of one configuration key, with two keywords of ours. `quantity` is a value with its unit, which
 * arrives in ticks or volts. `verbatim` is a scalar that arrives as it was written, so that `007` can name a node.
 */
export interface OptionSchema {
  readonly description?: string;
  readonly quantity?: 'time' | 'voltage';
  readonly verbatim?: true;
  readonly [keyword: string]: unknown;
}

export function timeOption(description: string, fallback?: string): OptionSchema {
  return { description, quantity: 'time', ...(fallback === undefined ? {} : { default: fallback }) };
}

export function nameOption(description: string): OptionSchema {
  return { description, verbatim: true };
}

export function namesOption(description: string): OptionSchema {
  return { description, type: 'array', items: { verbatim: true }, default: [] };
}

export const PARAMETERS_OPTION: OptionSchema = {
  description: "Values that replace those of the deck's .param lines, written as in the deck: { load: 50f }.",
  type: 'object',
  additionalProperties: { verbatim: true },
};
