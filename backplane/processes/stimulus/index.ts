export { planStimulus } from './plan-stimulus';
export { startStimulus } from './start-stimulus';
export type { NetDirectory, StimulusDesign, StimulusSource } from './types';
