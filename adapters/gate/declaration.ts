import {
  type AdapterDeclaration,
  nameOption,
  namesOption,
  type Ticks,
  timeOption,
  PARTITION_OPTIONS,
} from '../../backplane/contract';

export interface BenchOptions {
  readonly folder?: string;
  readonly tops?: readonly string[];
  readonly includes?: readonly string[];
  readonly libraries?: readonly string[];
  readonly libraryExtensions?: readonly string[];
  readonly relativeInclude?: boolean;
  readonly timescale?: string;
  readonly reach?: readonly string[];
  readonly specify?: boolean;
  readonly traceAll?: boolean;
}

export interface GateOptions {
  readonly bench?: BenchOptions;
  readonly top?: string;
  readonly delay?: Ticks;
  readonly initial?: '0' | '1' | 'x' | 'random';
  readonly seed?: number;
  readonly unchecked?: readonly string[];
  readonly defines?: Readonly<Record<string, string>>;
  readonly corner?: 'min' | 'typ' | 'max';
  readonly inputSlew?: Ticks;
  readonly supplies?: { readonly power?: readonly string[]; readonly ground?: readonly string[] };
  readonly levels?: Readonly<Record<string, string>>;
  readonly violatedGoesToX?: boolean;
}

export const gateDeclaration: AdapterDeclaration = {
  summary: 'Four-valued gates and flip-flops, from Verilog, BLIF or .bench netlists',
  options: {
    top: nameOption('The top module. Optional where only one can be meant.'),
    delay: timeOption('The delay of gates, assignments and flip-flops that state none. 0 by default.'),
    initial: {
      description: 'The first value of flip-flops and latches that state none.',
      verbatim: true,
      enum: ['0', '1', 'x', 'random'],
      default: 'x',
    },
    seed: { description: 'Chooses the values of "initial: random".', type: 'integer', minimum: 0, default: 1 },
    defines: {
      description: 'Verilog macros, as name: text.',
      type: 'object',
      additionalProperties: { verbatim: true },
      default: {},
    },
    corner: { description: 'Which of min:typ:max to take.', enum: ['min', 'typ', 'max'], default: 'typ' },
    inputSlew: timeOption('The slew of the inputs, for the delays and limits of a Liberty file. 0 by default.'),
    supplies: {
      description: 'More names of supply pins and nets, besides the usual ones and those of the Liberty files.',
      type: 'object',
      properties: { power: namesOption('Those that are 1.'), ground: namesOption('Those that are 0.') },
      additionalProperties: false,
    },
    levels: {
      description:
        'The adapter for each instance, or glob of instances: icarus, or one that runs the SPICE subcircuits of its cells.',
      type: 'object',
      additionalProperties: { verbatim: true, minLength: 1 },
    },
    bench: {
      description: 'The files hold a test bench, which runs in Icarus and ends the run. "tutti sim" writes this.',
      type: 'object',
      properties: {
        folder: nameOption('Where the bench runs, and the paths below start. By default, beside the configuration.'),
        tops: namesOption('More top modules, beside "top".'),
        includes: namesOption('Folders to look in for included files.'),
        libraries: namesOption('Files, and folders of files, whose modules count only where they are used.'),
        libraryExtensions: namesOption('Of the files in such folders, beside .v.'),
        relativeInclude: {
          description: 'Whether an included file is first sought beside its includer.',
          type: 'boolean',
        },
        timescale: {
          description: 'For the modules that state none. By default 1s/1s, as in Icarus.',
          type: 'string',
          pattern: '^10{0,2} ?[munpf]?s ?/ ?10{0,2} ?[munpf]?s$',
        },
        specify: { description: 'Whether specify blocks count, as they do by default.', type: 'boolean' },
        traceAll: {
          description: 'Whether to trace every path, for a clock that becomes faster than it began.',
          type: 'boolean',
        },
        reach: namesOption('Nets and instances in the netlists that cocotb names only at run time, or "*" for all.'),
      },
      additionalProperties: false,
    },
    violatedGoesToX: {
      description: 'Whether a flip-flop or latch goes to x when one of its timing checks fails.',
      type: 'boolean',
      default: false,
    },
    unchecked: namesOption('Instances, or globs of them, whose timing checks are off, as for a synchroniser.'),
    ...PARTITION_OPTIONS,
  },
};
