import type { ValidateFunction } from 'ajv';

/** By schema, as JSON. The packed command has the built-in schemas here: see tools/precompile.ts. */
export const PRECOMPILED = new Map<string, () => ValidateFunction>();
