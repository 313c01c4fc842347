import standaloneCode from 'ajv/dist/standalone';
import type { Plugin } from 'esbuild';
import { compileKeepingSource } from '../backplane/config/compile-schema';
import { adapterSchema, BLOCK_SCHEMA, configSchema } from '../backplane/config/schema';
import type { OptionSchema } from '../backplane/contract';
import { builtInDeclarations } from '../host/declarations';

function entryOf(schema: OptionSchema): string {
  const code = standaloneCode(...compileKeepingSource(schema));
  return `[${JSON.stringify(JSON.stringify(schema))}, (module = {}) => { ${code.replace('"use strict";', '')}; return module.exports; }]`;
}

/** Packs ready validators for the built-in schemas, so that a run need neither load ajv nor wait for it. */
export const precompileSchemas: Plugin = {
  name: 'precompile-schemas',
  setup(packer) {
    const schemas = [configSchema(BLOCK_SCHEMA), ...Object.values(builtInDeclarations).map(adapterSchema)];
    packer.onLoad({ filter: /[\\/]config[\\/]precompiled\.js$/ }, () => ({
      contents: `"use strict"; exports.PRECOMPILED = new Map([${schemas.map(entryOf).join()}]);`,
    }));
  },
};
