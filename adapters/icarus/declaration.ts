import { type AdapterDeclaration, namesOption } from '../../backplane/contract';
import { type VerilogOptions, verilogOptions } from '../../support/hdl/options';

export interface IcarusOptions extends VerilogOptions {
  readonly standard?: '2001' | '2005' | '2012';
  readonly simulatorArguments: readonly string[];
  readonly corner: 'min' | 'typ' | 'max';
}

export const icarusDeclaration: AdapterDeclaration = {
  summary: 'Verilog on Icarus Verilog, with delays, x and z',
  options: {
    ...verilogOptions,
    standard: {
      description: 'The language. By default 2005, or 2012 (SystemVerilog) if the files need it.',
      verbatim: true,
      enum: ['2001', '2005', '2012'],
    },
    simulatorArguments: namesOption('Arguments for vvp that come before the design, such as -Mfolder and -mmodule.'),
    corner: { description: 'Which of min:typ:max to take.', enum: ['min', 'typ', 'max'], default: 'typ' },
  },
};
