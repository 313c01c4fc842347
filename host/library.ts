import type { AdapterTestOptions, AdapterTestReport } from '../backplane/kit/conformance';
import { type Adapters, prepareRun, type RunOptions } from '../backplane/run/prepare';
import type { Run } from '../backplane/run/run';
import { InputError } from '../base/diagnostic';

/** The values of `tutti-sim`, which index.ts exports and a user's model or adapter can import. */
export interface Library {
  readonly InputError: typeof InputError;
  readonly createRun: (configPath: string, options?: RunOptions) => Run;
  readonly testAdapter: (configPath: string, options?: AdapterTestOptions) => Promise<AdapterTestReport>;
}

/** The conformance suite does its own guarding, so it needs the adapters bare. */
export function libraryOf(adapters: Adapters, bareAdapterOf: Adapters['adapterOf']): Library {
  return {
    InputError,
    createRun: (configPath, options = {}) => prepareRun(configPath, options, adapters),
    testAdapter(configPath, options = {}) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- A run has no use for it.
      const suite = require('../backplane/kit/conformance') as typeof import('../backplane/kit/conformance');
      return suite.testConformance(configPath, options, { ...adapters, adapterOf: bareAdapterOf });
    },
  };
}
