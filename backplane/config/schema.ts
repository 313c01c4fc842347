import { type AdapterDeclaration, type OptionSchema, timeOption } from '../contract';

/**
 * The keys of a configuration. Besides `quantity` and `verbatim`, these use `threshold` (a voltage or a percentage)
 * and, beside a time, `signed` (it may be negative) and `orNever` (the word arrives as Infinity).
 */
export type Keys = Readonly<Record<string, OptionSchema>>;

export const DEFAULT_RESOLUTION = '1ps';
export const CONVERTER_DEFAULTS = { ramp: '100ps', lowPercent: 40, highPercent: 60, weakResistance: '10kohm' };

function mapping(description: string, properties: Keys, required: string[] = []): OptionSchema {
  return { description, type: 'object', properties, required, additionalProperties: false };
}

function name(description?: string): OptionSchema {
  return { description, verbatim: true, minLength: 1 };
}

function names(description: string): OptionSchema {
  return { description, type: 'array', items: name() };
}

function choice(description: string, choices: string[]): OptionSchema {
  return { description, enum: choices, default: choices[0] };
}

function points(description: string, value: OptionSchema): OptionSchema {
  const point = {
    title: '[time, value]',
    type: 'array',
    items: [{ quantity: 'time' }, value],
    minItems: 2,
    maxItems: 2,
  };
  return { description, type: 'array', minItems: 1, items: point };
}

const SUPPLY: OptionSchema = { description: 'The supply voltage.', quantity: 'voltage', exclusiveMinimum: 0 };

const CONVERTERS = mapping('How logic values and voltages are turned into each other.', {
  ramp: timeOption(`How long a logic change takes to swing a voltage. Default ${CONVERTER_DEFAULTS.ramp}.`),
  low: {
    description: `A voltage that falls through this is 0. Default ${CONVERTER_DEFAULTS.lowPercent}%.`,
    threshold: true,
  },
  high: {
    description: `A voltage that rises through this is 1. Default ${CONVERTER_DEFAULTS.highPercent}%.`,
    threshold: true,
  },
  unknownAfter: {
    ...timeOption('A voltage that stays between the thresholds this long is x. Default never.'),
    orNever: true,
  },
  resistance: name('The resistance through which logic drives a voltage, such as 200ohm. Default 0.'),
  weakResistance: name(`That of a pull-up or a pull-down in logic. Default ${CONVERTER_DEFAULTS.weakResistance}.`),
});

const REGISTER = mapping(
  'Declares the block to be a register or a latch.',
  {
    clock: name('The clock port.'),
    trigger: choice('The active edge, or the level at which a latch is open.', ['rising', 'falling', 'high', 'low']),
    asynchronous: { ...names('The set and reset ports.'), default: [] },
    setup: { ...timeOption('How long before the clock edge the data must be steady.'), signed: true },
    hold: { ...timeOption('How long after the clock edge the data must be steady.'), signed: true },
    barrier: choice('When the block is a barrier; auto means on a loop between blocks.', ['auto', 'always', 'never']),
    shadow: { description: 'Whether a shadow checks the barrier.', type: 'boolean', default: true },
    tolerance: timeOption('How far apart the edges of barrier and shadow may lie.'),
  },
  ['clock'],
);

/** The keys of `compare`, besides the options of its adapter. */
export const COMPARE_KEYS: Keys = {
  adapter: name('The simulator that runs the second copy.'),
  files: names("The second copy's netlists and models. By default the block's own."),
  clock: name('The port or net at whose edges the outputs must agree.'),
  edge: { description: "Default rising, or the register's active edge.", enum: ['rising', 'falling', 'both'] },
  tolerance: timeOption('How long the outputs may differ.'),
};

const EXPECTATION = mapping('What a run must show: "net" with "values", "measurement" with "min" or "max", or "vcd".', {
  measurement: name('The name of a measurement.'),
  min: name('Its least value, with its unit, as in 50ps.'),
  max: name('Its greatest value.'),
  net: name('The net, bus, slice or inner node, or v(net) for a voltage.'),
  values: points('Logic values or voltages, each checked at its time alone.', name()),
  at: timeOption('With "is", in place of "values": the one time to check.'),
  is: name('The logic value or the voltage at that time.'),
  within: { description: 'The margin of a voltage. Default 5% of the supply.', quantity: 'voltage', minimum: 0 },
  vcd: name('A golden dump, in which x is any value.'),
  scope: name("The dotted scope of the dump's variables."),
  nets: { ...names('The nets to check. By default, all that blocks drive and the dump names.'), minItems: 1 },
  from: timeOption('When checking against the dump starts.'),
  tolerance: timeOption('How long a net may differ from the dump. Default 0.'),
});

const VIOLATION_KINDS = ['setup', 'hold', 'propagation', 'width', 'recovery', 'removal', 'mismatch', 'expectation'];

const WAIVER = mapping('Violations that are known and do not count.', {
  instance: name("A path that starts with a block's name, or a glob. It covers all that lies within."),
  kind: {
    description: 'The kinds of violation.',
    type: 'array',
    minItems: 1,
    items: { verbatim: true, enum: VIOLATION_KINDS },
  },
  from: timeOption('The first time that is covered.'),
  until: timeOption('The last time that is covered.'),
  reason: name('Why, for the report.'),
});

const SAIF = mapping('Writes activity.saif, for power analysis. All its keys may be left out.', {
  blocks: names('The blocks whose inner nets are counted. By default those on the gate adapter.'),
  from: timeOption('When counting starts. Default 0.'),
  until: timeOption('When counting ends. By default with the run.'),
});

/** The keys that every block has, whatever its adapter. */
export const BLOCK_KEYS: Keys = {
  adapter: name('The simulator that runs this block.'),
  files: names("The block's netlists and models, relative to this file."),
  connect: {
    description: 'The net of each port. A port that is not listed joins the net of its own name.',
    type: 'object',
    additionalProperties: name(),
    default: {},
  },
  supply: SUPPLY,
  converters: CONVERTERS,
  register: REGISTER,
  compare: {
    description: `A second adapter to run from the same inputs: its name, or a mapping of its options and ${Object.keys(COMPARE_KEYS).join(', ')}.`,
  },
  levelOptions: { description: 'By adapter, the options of those that run parts of this block.', type: 'object' },
};

/** A stimulus has exactly one of these keys. */
export const STIMULUS_KINDS = {
  clock: mapping(
    'A clock, low until it first rises.',
    {
      period: { ...timeOption('The time from one rise to the next.'), exclusiveMinimum: 0 },
      firstRise: timeOption('Default half a period.'),
      high: { ...timeOption('How long the clock stays high. Default half a period.'), exclusiveMinimum: 0 },
    },
    ['period'],
  ),
  values: points('Logic values, each held until the next.', name()),
  pwl: points('Voltages, joined by straight lines.', { quantity: 'voltage' }),
  random: mapping(
    'Random bits.',
    {
      every: { ...timeOption('The time between draws.'), exclusiveMinimum: 0 },
      seed: {
        description: "Default the stimulus's place in the list, from 1.",
        type: 'integer',
        minimum: 0,
        maximum: 2 ** 32 - 1,
      },
    },
    ['every'],
  ),
  vcd: name('A dump that drives the otherwise undriven nets that it names.'),
  cmd: name('An IRSIM command file, which drives nets and checks its assertions.'),
} satisfies Keys;

const STIMULUS = mapping('One source of input.', {
  net: name('The net, bus, bit or slice to drive.'),
  nets: { ...names('Several nets to drive.'), minItems: 1 },
  ...STIMULUS_KINDS,
  scope: name("The dotted scope of the dump's variables."),
  clocks: names("The nets that change before the dump's other changes of the same time. By default they are found."),
});

/** A block's general keys. The others are left to `adapterSchema`. */
export const BLOCK_SCHEMA: OptionSchema = { type: 'object', properties: BLOCK_KEYS, required: ['adapter'] };

/** A block's adapter options. The general keys are only let through. */
export function adapterSchema({ options }: AdapterDeclaration): OptionSchema {
  const general = Object.fromEntries(Object.keys(BLOCK_KEYS).map((key) => [key, {}]));
  return { type: 'object', properties: { ...options, ...general }, additionalProperties: false };
}

export function configSchema(block: OptionSchema): OptionSchema {
  const keys: Keys = {
    until: timeOption('The last time that is simulated.'),
    resolution: { ...name('The length of a tick: a power of ten from 1fs to 1ns.'), default: DEFAULT_RESOLUTION },
    supply: { ...SUPPLY, default: '3.3V' },
    converters: CONVERTERS,
    onViolation: choice('Whether the run goes on after a violation.', ['continue', 'stop']),
    launchChecks: {
      description: 'Whether data is checked against the edge that is meant to take it, however late or early it comes.',
      type: 'boolean',
      default: true,
    },
    blocks: {
      description: 'The parts of the design, by name.',
      type: 'object',
      minProperties: 1,
      additionalProperties: block,
    },
    stimulus: { description: 'What drives the design.', type: 'array', items: STIMULUS, default: [] },
    expect: { description: 'What the design must do.', type: 'array', items: EXPECTATION, default: [] },
    waive: { description: 'The violations that do not count.', type: 'array', items: WAIVER, default: [] },
    probes: names('What to record: names, patterns, v(net) for a voltage, or i(source) for a current.'),
    measure: {
      description: 'Measurements by name, each written as on a .meas line: "when v(out)=1.2 rise=1".',
      type: 'object',
      additionalProperties: name(),
      default: {},
    },
    energy: {
      description: 'Whether to measure the energy that each analog block takes from its supplies.',
      type: 'boolean',
    },
    seed: {
      description: 'Draws the random parameters of SPICE decks, for a Monte Carlo run.',
      type: 'integer',
      minimum: 0,
      maximum: 2 ** 31 - 1,
    },
    waves: {
      description: 'The formats in which the probes are written.',
      type: 'array',
      items: { verbatim: true, enum: ['vcd', 'fst'] },
      default: ['vcd'],
    },
    saif: SAIF,
  };
  // Keys that start with "x-" are a place to define anchors.
  return { ...mapping('A Tutti run.', keys, ['blocks']), patternProperties: { '^x-': {} } };
}
