import type { AdapterDeclaration } from '../backplane/contract';
import { gateDeclaration } from './gate/declaration';
import { modelDeclaration } from './model/declaration';
import { swecDeclaration } from './swec/declaration';
import { switchDeclaration } from './switch/declaration';

export const builtInDeclarations: Readonly<Record<string, AdapterDeclaration>> = {
  gate: gateDeclaration,
  switch: switchDeclaration,
  swec: swecDeclaration,
  model: modelDeclaration,
};
