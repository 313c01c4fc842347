import { type AdapterDeclaration, nameOption, namesOption, PARTITION_OPTIONS } from '../../backplane/contract';

export interface SwitchOptions {
  readonly top?: string;
  readonly inputs?: readonly string[];
  readonly outputs?: readonly string[];
  readonly inouts?: readonly string[];
  readonly devices?: Readonly<Record<string, 'n' | 'p'>>;
}

export const switchDeclaration: AdapterDeclaration = {
  summary: "Transistors as resistive switches, from IRSIM's .sim files or SPICE decks",
  options: {
    top: nameOption('The SPICE subcircuit to run, where more than one could be meant'),
    inputs: namesOption('The nodes that are driven from outside'),
    outputs: namesOption('The nodes that the block drives'),
    inouts: namesOption('The nodes that both the block and others drive'),
    devices: {
      description: 'Which models and subcircuits are n and p transistors, by name; * stands for any text',
      type: 'object',
      additionalProperties: { enum: ['n', 'p'] },
    },
    ...PARTITION_OPTIONS,
  },
};
