import type { AdapterDeclaration } from '../../backplane/contract';
import { timeoutOption } from '../../support/programs/timeout';

export interface ProcessOptions {
  readonly command?: readonly string[];
  readonly options: Readonly<Record<string, unknown>>;
  readonly timeout: string;
}

export const processDeclaration: AdapterDeclaration = {
  summary: 'A simulator in any language, spoken to over its standard input and output',
  filesAreOptional: true,
  options: {
    command: {
      description: 'The program and its arguments. It runs in the folder of the configuration, without a shell.',
      type: 'array',
      items: { verbatim: true },
      minItems: 1,
    },
    options: { description: 'Passed on to the program as JSON.', type: 'object', default: {} },
    timeout: timeoutOption,
  },
};
