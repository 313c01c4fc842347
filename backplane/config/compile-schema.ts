import Ajv, { _, type KeywordCxt, type ValidateFunction } from 'ajv';
import type { OptionSchema } from '../contract';
import { CONVERSIONS } from './conversions';

// A run validates once, so nothing is optimised, and the schemas are trusted.
function createAjv(keepsSource: boolean): Ajv {
  const ajv = new Ajv({
    allErrors: true,
    useDefaults: true,
    verbose: true,
    strict: false,
    strictNumbers: true,
    meta: false,
    validateSchema: false,
    validateFormats: false,
    ownProperties: true,
    passContext: true,
    code: { optimize: false, source: keepsSource },
  });
  for (const keyword of CONVERSIONS) {
    ajv.addKeyword({
      keyword,
      // First of all keywords, so that `enum` and `minimum` see the converted value.
      before: 'const',
      code: writeConversion,
      error: { message: 'cannot be converted', params: ({ params }) => _`{refusal: ${params.refusal}}` },
    });
  }
  return ajv;
}

/** Calls the Converter that the validator has as its `this`. */
function writeConversion(context: KeywordCxt): void {
  const { gen, data, keyword } = context;
  const { topSchemaRef, schemaPath, errorPath, parentData, parentDataProperty } = context.it;
  const place = _`instancePath + ${errorPath}, ${parentData}, ${parentDataProperty}`;
  const refusal = gen.const('refusal', _`this(${keyword}, ${topSchemaRef}${schemaPath}, ${place})`);
  gen.assign(data, _`${parentData}[${parentDataProperty}]`);
  context.setParams({ refusal });
  context.fail(refusal);
}

export function compileSchema(schema: OptionSchema): ValidateFunction {
  return createAjv(false).compile(schema);
}

/** For ajv's standalone code, which needs the instance too. */
export function compileKeepingSource(schema: OptionSchema): [Ajv, ValidateFunction] {
  const ajv = createAjv(true);
  return [ajv, ajv.compile(schema)];
}
