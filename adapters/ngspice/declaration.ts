import {
  type AdapterDeclaration,
  nameOption,
  namesOption,
  PARAMETERS_OPTION,
  type Ticks,
  timeOption,
} from '../../backplane/contract';
import type { PinRequest } from '../../netlist/pins';
import { timeoutOption } from '../../support/programs/timeout';

export type NgspiceOptions = PinRequest['options'] & {
  readonly top?: string;
  readonly parameters?: Readonly<Record<string, string>>;
  readonly maxStep?: Ticks;
  readonly tolerance?: number;
  readonly options?: Readonly<Record<string, string | number | boolean>>;
  readonly compatibility?: string;
  readonly library?: string;
  readonly timeout?: string;
};

export const ngspiceDeclaration: AdapterDeclaration = {
  summary: 'A SPICE subcircuit or deck in ngspice, through its shared library.',
  options: {
    top: nameOption("The subcircuit to run. Without it, the deck's top level or its only subcircuit."),
    inputs: namesOption('The nodes that are driven from outside.'),
    outputs: namesOption('The nodes that drive nets outside.'),
    inouts: namesOption('The nodes that both the block and the outside may drive.'),
    parameters: PARAMETERS_OPTION,
    maxStep: timeOption("The longest time step. By default that of the deck's .tran, or else what its sources need."),
    tolerance: {
      description:
        'How far an output may bend away from a straight line within a step. By default 0.03% of the supply.',
      quantity: 'voltage',
    },
    options: {
      description:
        "ngspice's .options, such as { reltol: 1e-4, method: gear }. They win over the deck's; true sets a flag.",
      type: 'object',
      additionalProperties: { type: ['string', 'number', 'boolean'] },
    },
    compatibility: {
      description:
        "ngspice's ngbehavior: the dialect in which the files are read, such as hsa for a foundry's HSPICE models.",
      type: 'string',
      pattern: '^(hs|ps|lt|ki|xs|s3|eg|spe|all|a)+$',
    },
    library: {
      description: "The path of libngspice. By default TUTTI_LIBNGSPICE, or else the system's own.",
      type: 'string',
    },
    timeout: timeoutOption,
  },
};
