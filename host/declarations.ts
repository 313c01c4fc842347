import type { AdapterDeclaration } from '../backplane/contract';
import { gateDeclaration } from './gate/declaration';
import { ghdlDeclaration } from './ghdl/declaration';
import { icarusDeclaration } from './icarus/declaration';
import { modelDeclaration } from './model/declaration';
import { ngspiceDeclaration } from './ngspice/declaration';
import { processDeclaration } from './process/declaration';
import { swecDeclaration } from './swec/declaration';
import { switchDeclaration } from './switch/declaration';
import { verilatorDeclaration } from './verilator/declaration';

export const builtInDeclarations: Readonly<Record<string, AdapterDeclaration>> = {
  gate: gateDeclaration,
  switch: switchDeclaration,
  swec: swecDeclaration,
  ngspice: ngspiceDeclaration,
  model: modelDeclaration,
  process: processDeclaration,
  icarus: icarusDeclaration,
  verilator: verilatorDeclaration,
  ghdl: ghdlDeclaration,
};
