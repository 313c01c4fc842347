import { type AdapterDeclaration, nameOption } from '../../backplane/contract';

export interface ModelOptions {
  readonly top?: string;
  readonly parameters?: Readonly<Record<string, unknown>>;
}

export const modelDeclaration: AdapterDeclaration = {
  summary: 'Behavioural blocks and test benches in TypeScript or JavaScript',
  options: {
    top: nameOption('The exported function to run. By default the default export, or the only one.'),
    parameters: { description: 'Values for the model to read, by name.', type: 'object', default: {} },
  },
};
