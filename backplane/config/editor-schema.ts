import type { AdapterDeclaration, OptionSchema } from '../contract';
import { BLOCK_KEYS, BLOCK_SCHEMA, configSchema } from './schema';

const NUMBER = String.raw`[+-]?(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][+-]?\d+)?\s*`;
const TIME = `${NUMBER}[fpnumFPNUM\u00b5\u03bc]?[sS]([eE][cC])?`;
const VOLTAGE = `${NUMBER}[mu\u00b5\u03bc]?[vV]`;
const SCALAR_TYPES = ['string', 'number', 'boolean', 'null'];
/** Keywords whose values are data, and those whose values are schemas by name. */
const DATA_KEYWORDS = ['default', 'enum', 'const', 'examples'];
const NAMING_KEYWORDS = ['properties', 'patternProperties', 'definitions'];

/** The configuration's schema with our keywords put into plain JSON Schema, for editors to complete and check by. */
export function editorSchema(adapters: Readonly<Record<string, AdapterDeclaration>>): object {
  const general = Object.fromEntries(Object.keys(BLOCK_KEYS).map((key) => [key, true]));
  const block = {
    ...BLOCK_SCHEMA,
    properties: {
      ...BLOCK_KEYS,
      adapter: {
        description: BLOCK_KEYS.adapter.description,
        anyOf: [{ enum: Object.keys(adapters) }, { description: 'A path or a package name.', type: 'string' }],
      },
    },
    allOf: Object.entries(adapters).map(([name, { summary, options, filesAreOptional }]) => ({
      if: { properties: { adapter: { const: name } }, required: ['adapter'] },
      then: {
        description: summary,
        properties: { ...options, ...general },
        required: filesAreOptional ? [] : ['files'],
        additionalProperties: false,
      },
    })),
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Tutti configuration',
    ...plain(configSchema(block)),
  };
}

function plain(schema: OptionSchema): object {
  const { quantity, verbatim, threshold, orNever, ...rest } = schema;
  if (quantity || threshold) {
    const forms = [
      quantity === 'time' ? TIME : VOLTAGE,
      ...(threshold ? [`${NUMBER}%`] : []),
      ...(orNever ? ['never'] : []),
    ];
    const anyOf = [{ type: 'string', pattern: `^(0|${forms.join('|')})$` }, { const: 0 }];
    return { description: rest.description, default: rest.default, anyOf };
  }
  const result = Object.fromEntries(
    Object.entries(rest).map(([keyword, value]) => [keyword, plainKeyword(keyword, value)]),
  );
  if (verbatim && Array.isArray(rest.enum)) {
    // An editor reads a bare 0 as a number.
    const numbers = rest.enum.filter((choice) => String(Number(choice)) === choice).map(Number);
    return { ...result, enum: [...(rest.enum as unknown[]), ...numbers] };
  }
  if (verbatim) return { ...result, type: SCALAR_TYPES };
  const takesOneName = rest.type === 'array' && (rest.items as OptionSchema | undefined)?.verbatim;
  return takesOneName ? { ...result, type: ['array', ...SCALAR_TYPES] } : result;
}

function plainKeyword(keyword: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || DATA_KEYWORDS.includes(keyword)) return value;
  if (Array.isArray(value)) return value.map((item) => plainKeyword('items', item));
  if (!NAMING_KEYWORDS.includes(keyword)) return plain(value as OptionSchema);
  return Object.fromEntries(Object.entries(value).map(([name, schema]) => [name, plainKeyword('items', schema)]));
}
