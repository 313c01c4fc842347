export const SPICE = {
  'spice-syntax': ['A line of a deck is malformed.', 'Correct it at that place. A comment starts with `*`.'],
  unsupported: ['A directive, a source or a command is not supported here.', 'Check the spelling, or remove it.'],
  'title-line': ['The first line of a deck looks like a device, but is its title.', 'Put a comment line before it.'],
  'after-end': ['Text after `.end` is ignored.', 'Move `.end` to the end of the file.'],
  'control-skipped': ['A `.control` section is never run.', 'Use `until` and `probes` in its place.'],
  'bad-measure': ['A measurement is not written as `.meas` needs.', 'See the forms in the manual, under Measurements.'],
  'measure-skipped': [
    'A `.meas` line or an energy cannot be measured, and has no value in the report.',
    'Correct what the message names, or remove the line.',
  ],
  'measure-failed': [
    'What a measurement waits for did not happen during the run.',
    'Check its level, its count and its times, or run for longer.',
  ],
  'unknown-measurement': [
    'An expectation names no measurement.',
    'Name a `.meas` line of a deck, or a key of `measure`.',
  ],
  'analysis-skipped': [
    'An analysis, a measurement or a further temperature is not carried out.',
    'Nothing is needed. Tutti runs one transient analysis, up to `until`.',
  ],
  'ignored-option': [
    'An option is unknown, or the engine does not follow it.',
    'Check the spelling. Remove it if it is meant for another simulator.',
  ],
  'startup-skipped': [
    'A `.spiceinit` file has a command or a setting that Tutti does not carry out.',
    'State what the circuit needs in the deck or in the configuration.',
  ],
  'finger-bins': [
    'The whole width of a transistor and the width of one finger lie in different bins, and nothing says which counts.',
    'State `.option wnflag=1` or `wnflag=0`, or copy your `.spiceinit` to the folder of the deck.',
  ],
  'shadowed-parameter': [
    "A value on an `X` line uses a name that both the subcircuit and its caller define. The subcircuit's default is taken.",
    'Set that parameter on the same line, or rename the outer one.',
  ],
  'include-skipped': [
    'A line starts with `include`, as in Spectre, and is ignored.',
    'Write `.include` if the file is needed, and else remove the line.',
  ],
  'circular-include': ['A file includes itself, directly or through others.', 'Remove one of the includes.'],
  'unknown-section': ['A library has no section of this name.', 'Choose one of those that the message lists.'],
  'empty-circuit': [
    'The files hold no devices and no subcircuits.',
    'List the netlist. A library needs a `.lib file section` line.',
  ],
  'top-level-skipped': [
    'The block is a subcircuit, so devices outside all subcircuits are left out.',
    'Remove `top` to run the whole deck.',
  ],
  'unknown-subcircuit': [
    'A subcircuit is used or named but not defined.',
    'Add its file. On `switch`, a transistor can be named under `devices`.',
  ],
  'empty-subcircuit': ['A subcircuit has no devices.', 'Add the file that has its contents.'],
  'recursive-subcircuit': ['A subcircuit contains itself.', 'Check the name at the end of the `X` line.'],
  redefined: ['A subcircuit or a model is defined twice, and the first is used.', 'Remove or rename one.'],
  'pin-count': [
    'An instance has another number of nodes than its subcircuit has pins.',
    'Give one node for each pin, supplies included.',
  ],
  'unknown-pin': [
    'A subcircuit or a circuit has no pin or node of this name.',
    'Check the spelling against its `.subckt` line.',
  ],
  'duplicate-pin': ['A node is listed as a port twice.', 'List it once, under `inputs`, `outputs` or `inouts`.'],
  'unlisted-pin': [
    'A pin of the subcircuit is not connected to anything outside the block.',
    'List it under `inputs`, `outputs` or `inouts`.',
  ],
  'global-pin': ['A pin has the name of a global node, which takes its place.', 'Rename the pin.'],
  'local-supply': [
    'An inner node is tied to the supply because of its name.',
    'Declare it `.global`, or rename it if it is a signal.',
  ],
  'unknown-node': [
    'An initial voltage names no node, and is ignored.',
    'Check the spelling. An inner node is written as `x1.n`.',
  ],
  'unknown-branch': [
    'A coupling names no inductor, or a controlled source no voltage source.',
    'Check the spelling. Both devices must be in the same subcircuit.',
  ],
  'unknown-model': [
    'A device names a model that is not defined.',
    'Add the model file to `files`, or include it in the deck.',
  ],
  'no-model-bin': [
    'No bin of a model covers the size of this transistor.',
    'Check `w` and `l`. Sizes in micrometres need `.option scale=1u`.',
  ],
  'bad-expression': [
    'An expression is malformed.',
    'Check its brackets, its operators and the arguments of its functions.',
  ],
  'unknown-function': [
    'An expression calls a function that is not defined.',
    'Check the spelling, or define it with `.func`.',
  ],
  'circular-parameter': ['A parameter depends on itself.', 'Give one of the parameters on the circle a plain value.'],
  'undeclared-parameter': [
    'An instance sets a parameter that its subcircuit does not declare.',
    'Check the spelling, or add it to the `.subckt` line.',
  ],
  'irsim-syntax': [
    'A line of a `.sim`, `.al`, `.prm` or `.cmd` file is malformed.',
    'Write it in the form that the message shows.',
  ],
  'unknown-device': [
    'An `x` line of a `.sim` file names a device of unknown polarity.',
    'Say whether it is n or p under `devices`.',
  ],
  'case-differs': [
    'Two names in a `.sim` file differ only in case, and are one node.',
    'Rename one if they are meant to be apart.',
  ],
  'lines-skipped': [
    'Something in a `.sim` or `.prm` file is ignored, as it is in IRSIM.',
    'Use `r` and `C` lines for the resistances and capacitances that matter.',
  ],
  'command-skipped': [
    'An IRSIM script asks for another model of delay or of stored charge than the `switch` engine has.',
    'Check that its steps are long enough for the linear model, and remove the command.',
  ],
  'lambda-differs': [
    'A `.sim` file states another unit than the `lambda` of the `.prm` file, which is used.',
    'Make them agree. `tutti calibrate` takes `--lambda`.',
  ],
} as const;
