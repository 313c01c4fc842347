import type { AdapterDeclaration } from '../../backplane/contract';
import { verilogOptions } from '../../support/hdl/options';

export const verilatorDeclaration: AdapterDeclaration = {
  summary: 'Verilog and SystemVerilog compiled by Verilator, in two values',
  options: verilogOptions,
};
