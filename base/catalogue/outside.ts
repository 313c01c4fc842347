export const OUTSIDE = {
  'unknown-version': [
    'An outside simulator is of a version whose output Tutti cannot read.',
    'Install one of the versions that `tutti doctor` names as tested.',
  ],
  'missing-program': [
    'A program that the block needs is not installed, or does not work.',
    '`tutti doctor` says what is missing and how to install it.',
  ],
  'compile-error': ['An HDL simulator refused the design.', 'Correct the source as its message says.'],
  'compile-warning': ['An HDL simulator warned of something in the design.', 'Check the source as its message says.'],
  'unsupported-port': [
    'A port has a type that cannot cross to other blocks.',
    'Wrap the design in one whose ports are bits, vectors of bits, or real inputs and outputs.',
  ],
  'not-a-voltage': [
    'A real output became infinite or not a number, and its net keeps the last voltage.',
    'Look for a division by zero. A real port cannot float.',
  ],
  'block-finished': [
    'A block ended its own simulation, and its outputs hold from then on.',
    'Remove its `$finish`, or lower `until`.',
  ],
  'finer-than-tick': ['Outputs change between ticks, and are taken at the next tick.', 'Set a finer `resolution`.'],
  'two-valued': ['An input became x or z, which Verilator reads as 0.', 'Drive it with 0 or 1, or use `icarus`.'],
  'ignored-specify': ['Verilator ignores `specify` blocks.', 'Use `gate`, which keeps their delays and checks.'],
  'transport-delay': [
    'Verilator passes pulses that are shorter than a delay.',
    'Use `icarus` or `gate`, which swallow them.',
  ],
  'delayed-process': [
    'Verilator may not wake an `always @*` with a delay in an included file.',
    'Write out its list of events, or name the file under `files`.',
  ],
  ngspice: [
    'ngspice reported an error or a warning, or could not be loaded.',
    'Correct the deck as its message says. `tutti doctor` checks the installation.',
  ],
  'reserved-name': ['ngspice cannot tell a node called `time` from time itself.', 'Rename the node.'],
  'merge-conflict': [
    '`ngspice` blocks that must run as one circuit differ in their settings.',
    'Give them the same temperature, scale, `uic` and `compatibility`.',
  ],
  'no-step-limit': ['With no limit on its steps, ngspice may skip what a device does.', 'Set `maxStep`.'],
  'event-model': [
    'The digital events of an XSPICE model can be early by up to a step.',
    'Set a short `maxStep`, or move the logic to a digital block.',
  ],
  'model-files': ['A `model` block lists more than one file.', 'List one module, which may import others.'],
  'bad-model': [
    'A model exports no function, or threw while it declared its block.',
    'Export a function that takes the builder, and correct the line that is named.',
  ],
  'missing-parameter': ['A model needs a parameter that has no default.', 'Add it to `parameters`.'],
  'assign-loop': [
    'The `assign` calls of a model form a loop with no delay.',
    'Give a signal on the loop a delay, or keep the state with `on`.',
  ],
  'syntax-error': [
    'A model or an adapter is not valid JavaScript or TypeScript.',
    'Correct it at that place. Nothing can be awaited.',
  ],
  'module-threw': [
    'A model or an adapter threw while its module was loaded.',
    'Correct the line that is named, and install what it imports.',
  ],
  'missing-adapter': [
    'No file or installed package has the name of this adapter.',
    'Check the path, which starts from the folder of the configuration, or install the package.',
  ],
  'bad-adapter': [
    'An adapter does not have the form that the kit requires.',
    'Correct the member that the message names.',
  ],
  'adapter-threw': [
    'An adapter threw while it loaded a block.',
    'Correct the line that is named. Report faults of the input through `diagnostics`.',
  ],
  'process-refused': [
    'The program of a `process` block refused its files or options.',
    'Correct them as its message says.',
  ],
  'process-failed': [
    'The program of a `process` block ended or broke the protocol before it was ready.',
    'Run its command by hand, and check its `ready` line.',
  ],
  'process-warning': ['The program of a `process` block sent a warning.', 'See the documentation of that program.'],
  'unknown-block': [
    '`tutti test-adapter` or `saif` names a block that the configuration lacks.',
    'Name one of its blocks, or none for the default.',
  ],
  'bad-tolerance': ['The `--tolerance` of `tutti test-adapter` is no percentage.', 'Give a number from 0 to 100.'],
} as const;
