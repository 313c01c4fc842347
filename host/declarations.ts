import { gateDeclaration } from '../adapters/gate/declaration';
import { ghdlDeclaration } from '../adapters/ghdl/declaration';
import { icarusDeclaration } from '../adapters/icarus/declaration';
import { modelDeclaration } from '../adapters/model/declaration';
import { ngspiceDeclaration } from '../adapters/ngspice/declaration';
import { processDeclaration } from '../adapters/process/declaration';
import { swecDeclaration } from '../adapters/swec/declaration';
import { switchDeclaration } from '../adapters/switch/declaration';
import { verilatorDeclaration } from '../adapters/verilator/declaration';
import type { AdapterDeclaration } from '../backplane/contract';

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
