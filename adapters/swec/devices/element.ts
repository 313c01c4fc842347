import type { Stamp } from '../solver/stamp';
import { BipolarLaw, type BipolarModel } from './bipolar';
import { DiodeLaw, type DiodeModel } from './diode';
import { BranchLaw, type BranchModel, FlowLaw, type FlowModel } from './sources';

/** Any device but a MOS transistor, a resistor, a capacitor or an independent source, as plain data. */
export type ElementModel = DiodeModel | BipolarModel | BranchModel | FlowModel;

/** The equations of a model. */
export interface Law {
  apply(stamp: Stamp): void;
}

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
