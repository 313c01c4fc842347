export const BENCH = {
  'unknown-flag': [
    'An argument of `tutti sim`, or a line of a command file, cannot be used.',
    '`tutti sim --help` lists the arguments.',
  ],
  'timing-unchecked': [
    'A module with timing runs in Icarus, which checks none, since the gate adapter cannot run it.',
    'Remove what the message names, or move it to a module of its own.',
  ],
  'not-split': [
    'Icarus cannot compile the bench without the insides of its netlists, so it runs them too.',
    'Name only nets, parameters and functions of a netlist from the bench.',
  ],
  'faster-clock': [
    'A clock of a bench became faster than it began. The paths that meet the first period are not traced.',
    'Run with `--trace-all`, or set `traceAll` under `bench`.',
  ],
  'sdf-call': [
    'A call of `$sdf_annotate` has not the effect that it states.',
    'Make the call at time 0, or list the SDF file with the others.',
  ],
  'sdc-design': ['A bench has several netlists, and its SDC files apply to the largest.', 'Check that this is meant.'],
} as const;
