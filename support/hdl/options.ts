import { nameOption, namesOption, type OptionSchema } from '../../backplane/contract';
import { timeoutOption } from '../programs/timeout';

export interface HdlOptions {
  readonly top?: string;
  readonly compilerArguments: readonly string[];
  readonly runArguments: readonly string[];
  readonly timeout: string;
  readonly voltageStep: number;
}

export interface VerilogOptions extends HdlOptions {
  readonly parameters: Readonly<Record<string, string>>;
  readonly defines: Readonly<Record<string, string>>;
  readonly includes: readonly string[];
}

export function textsOption(description: string): OptionSchema {
  return { description, type: 'object', additionalProperties: { verbatim: true }, default: {} };
}

export const hdlOptions: Readonly<Record<keyof HdlOptions, OptionSchema>> = {
  top: nameOption('The top of the design. Optional where only one can be meant.'),
  compilerArguments: namesOption('More arguments for the compiler.'),
  runArguments: namesOption('More arguments for the running simulator, such as plusargs.'),
  timeout: timeoutOption,
  voltageStep: {
    description: 'How far a voltage may move before a real input is given its new value.',
    quantity: 'voltage',
    exclusiveMinimum: 0,
    default: '1mV',
  },
};

export const verilogOptions: Readonly<Record<keyof VerilogOptions, OptionSchema>> = {
  ...hdlOptions,
  parameters: textsOption('Parameters of the top module, as name: number or string.'),
  defines: textsOption('Verilog macros, as name: text.'),
  includes: namesOption('Folders to look in for included files, after those of the files themselves.'),
};
