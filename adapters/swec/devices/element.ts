import { BipolarLaw, type BipolarModel } from './bipolar';
import { DiodeLaw, type DiodeModel } from './diode';
import type { Law } from './law';
import { BranchLaw, type BranchModel, FlowLaw, type FlowModel } from './sources';

/** Any device but a MOS transistor, a resistor, a capacitor or an independent source, as plain data. */
export type ElementModel = DiodeModel | BipolarModel | BranchModel | FlowModel;

export function createLaw(model: ElementModel): Law {
  switch (model.kind) {
    case 'diode':
      return new DiodeLaw(model);
    case 'bipolar':
      return new BipolarLaw(model);
    case 'branch':
      return new BranchLaw(model);
    case 'flow':
      return new FlowLaw(model);
  }
}
