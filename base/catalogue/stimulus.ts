export const STIMULUS = {
  'stimulus-kind': [
    'A stimulus needs exactly one of `clock`, `values`, `pwl`, `random` and `vcd`.',
    'Add one, or split the entry.',
  ],
  'two-stimuli': ['Two stimuli drive one net.', 'Remove one, or merge their values.'],
  'stimulus-on-output': [
    'A stimulus and a block drive the same net, which is x wherever they differ.',
    'Remove the stimulus, or declare the port as an inout.',
  ],
  'unknown-net': [
    'A stimulus or an expectation names a net that does not exist.',
    'Check the spelling against the ports and their `connect` entries.',
  ],
  'unknown-probe': [
    'A probe matches no net or node.',
    'Check the spelling. The name of an inner node starts with that of its block.',
  ],
  'clock-too-fast': ['A clock period is only one tick.', 'Lengthen it, or set a finer `resolution`.'],
  'clock-never-falls': ['A clock is high for its whole period.', 'Make `high` shorter than `period`.'],
  'uneven-clock': [
    'Half of the clock period is not a whole number of ticks, so the low half is a tick longer.',
    'Set a finer `resolution`, or state `firstRise` and `high`.',
  ],
  'unordered-points': [
    'The times of a list of points do not rise.',
    'List them in order. Each counts from the start of the run.',
  ],
  'bad-logic-value': [
    'A value is not a number, x or z.',
    'Write it as in `5`, `0b1x` or `0xC`. Voltages go in a `pwl` stimulus.',
  ],
  'ambiguous-value': [
    'A number with a leading zero could be binary, octal or decimal.',
    'Write `0b` or `0x` before it, or drop the zero.',
  ],
  'value-too-wide': [
    'A value has more bits than its net.',
    'Correct the value. Write `0b` before one that is meant as binary.',
  ],
  'vcd-syntax': [
    'A dump is not valid VCD.',
    'Check that it is complete and in VCD format. Convert FST or GHW files first.',
  ],
  'vcd-timescale': ['A dump has no valid `$timescale`.', 'Add one, as in `$timescale 1ns $end`.'],
  'vcd-time-order': ['Time goes backwards in a dump.', 'Write the dump again. Two dumps cannot be joined end to end.'],
  'vcd-unknown-code': [
    'A dump changes a variable that it does not declare.',
    'Restore its `$var` line, or write the dump again.',
  ],
  'vcd-wrong-value': [
    'A value in a dump does not fit the type or width of its variable.',
    'Correct the `$var` line or the value.',
  ],
  'vcd-too-wide': ['A variable in a dump has too many bits.', 'Leave it out of the dump.'],
  'vcd-drives-nothing': [
    'A stimulus dump names no net that is otherwise undriven.',
    'Check its names against the inputs, and check `scope`.',
  ],
  'vcd-ambiguous-name': ['Two variables of a dump match one net, and the first is used.', 'Choose with `scope`.'],
  'vcd-width-mismatch': [
    'Some bits of a bus in a dump match no net.',
    'Give the bus the same indices in the dump and the design.',
  ],
  'vcd-times-rounded': [
    'Times in a dump lie between ticks, and are rounded.',
    'Set a finer `resolution` to keep them.',
  ],
  'unknown-scope': ['A dump has no variables in this `scope`.', 'Write its whole dotted path, as in `tb.dut`.'],
  'expects-nothing': [
    'An `expect` entry would check nothing.',
    'Check its nets, its `scope`, and that its times lie within the run.',
  ],
  'several-nets': ['The `net` of an expectation matches several nets.', 'Name one, with its block and path.'],
  'not-in-golden': [
    'The golden dump lacks a net that is listed under `nets`.',
    'Take the net off the list, or dump it.',
  ],
  'golden-not-finished': [
    'The golden dump goes on after the run ends, and that part is not checked.',
    'Raise `until` to check it all.',
  ],
  'unknown-clock': [
    '`compare` has no single-bit clock at whose edges to compare.',
    'Name a port or a net with `clock`.',
  ],
  'compare-same': [
    '`compare` would run the same thing twice.',
    'Give it another adapter, other files or other options.',
  ],
  'compare-ports': [
    'The two copies of a compared block have different ports.',
    'Give the ports the same names in both.',
  ],
  'compare-inout': [
    'A block with an inout port cannot be compared.',
    'Make a block of the part that has only inputs and outputs.',
  ],
  'unused-waiver': ['A waiver matched no violation.', 'Remove it, or correct its instance, kind or times.'],
} as const;
