import {
  type AdapterDeclaration,
  nameOption,
  namesOption,
  PARAMETERS_OPTION,
  PARTITION_OPTIONS,
} from '../../backplane/contract';

/** The voltage error allowed in one step, as a share of the circuit's voltage swing. */
export const TOLERANCE_SHARES = { fast: 0.025, normal: 0.01, fine: 0.001, finest: 0.0001 } as const;

export type Accuracy = keyof typeof TOLERANCE_SHARES;

export interface SwecOptions {
  readonly top?: string;
  readonly parameters?: Readonly<Record<string, string>>;
  readonly inputs?: readonly string[];
  readonly outputs?: readonly string[];
  readonly inouts?: readonly string[];
  readonly accuracy?: Accuracy;
  readonly levels?: Readonly<Record<string, string>>;
}

export const swecDeclaration: AdapterDeclaration = {
  summary: 'Transistor-level timing simulation of SPICE decks, by stepwise equivalent conductance.',
  options: {
    top: nameOption("The subcircuit to run. Without it, the deck's top level or its only subcircuit."),
    inputs: namesOption('The nodes that are driven from outside.'),
    outputs: namesOption('The nodes that drive nets outside.'),
    inouts: namesOption('The nodes that both the block and the outside may drive.'),
    parameters: PARAMETERS_OPTION,
    accuracy: {
      description: 'The voltage error allowed in a step: 2.5%, 1%, 0.1% or 0.01% of the swing.',
      enum: Object.keys(TOLERANCE_SHARES),
      default: 'normal',
    },
    levels: {
      description: 'The adapter, such as ngspice, for each instance or glob of instances that is to run on another.',
      type: 'object',
      additionalProperties: { verbatim: true, minLength: 1 },
    },
    ...PARTITION_OPTIONS,
  },
};
