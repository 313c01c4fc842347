export const VERILOG = {
  'verilog-syntax': [
    'The text is not valid Verilog.',
    'Correct it at that place. SystemVerilog needs the extension `.sv`.',
  ],
  'unsupported-verilog': [
    'The `gate` adapter cannot run this construct.',
    'Synthesise the module, or run it on `icarus` or `verilator`.',
  ],
  'bad-directive': [
    'A compiler directive is malformed, or has no partner.',
    'Correct it, and check that each `ifdef` has its `endif`.',
  ],
  'unknown-macro': ['A macro is used but not defined.', 'List the file that defines it first, or add it to `defines`.'],
  'unknown-top': [
    'The files have no module, entity or function with the name in `top`.',
    'Check the spelling, and that its file is listed.',
  ],
  'ambiguous-top': ['Several modules, entities, subcircuits or functions could be the top.', 'Choose one with `top`.'],
  'unknown-module': [
    'A module is instantiated but not defined.',
    'Add its Verilog model or its Liberty library to `files`.',
  ],
  'duplicate-module': ['A module is defined twice, and only one definition is used.', 'Remove or rename the other.'],
  'ignored-attribute': [
    'An attribute is unknown, or is an `init` that reaches no flip-flop or latch. It has no effect.',
    'Nothing is needed if it is meant for another tool.',
  ],
  'empty-module': ['A module has no body, so nothing drives its outputs.', 'Add a file that has its model.'],
  'recursive-module': [
    'A module contains itself.',
    'Check the name of the instantiated module, or the condition that ends the recursion.',
  ],
  'cells-skipped': [
    'Cells were left out: those with no model and no signal pins or, in calibration, those that cannot be read.',
    'Nothing is needed for taps and fillers. For other cells, add or correct their models.',
  ],
  'undeclared-name': ['A signal or a function is not declared.', 'Declare it, or correct the spelling.'],
  'duplicate-name': ['A name is declared twice, or a port is connected twice.', 'Remove or rename one.'],
  'unknown-parameter': ['No parameter or generic has this name.', 'Check the spelling, or define it.'],
  'not-constant': [
    'A range, a parameter or a count must be a constant with no x or z.',
    'Use only numbers and parameters there.',
  ],
  'bad-width': ['A width is out of range, or two declarations of a signal disagree.', 'Correct the range.'],
  'bad-select': [
    'A bit or part select is not valid for this signal.',
    'Check it against the declaration, and its direction.',
  ],
  'index-out-of-range': [
    'A select reaches outside its signal, where it reads x and drives nothing.',
    'Correct the index or the declaration.',
  ],
  'bad-target': [
    'This cannot be assigned to here.',
    'Declare a `reg` for an `always` block, and a net for an `assign` or an output.',
  ],
  'bad-call': ['A function is given the wrong number of arguments.', 'Give one for each of its inputs.'],
  'bad-port': [
    'The header of a module and its port declarations disagree.',
    'List each port in the header, and give each a direction.',
  ],
  'too-many-ports': [
    'An instance has more connections than its module has ports.',
    'Connect by name, and check whether the model has power pins.',
  ],
  'too-few-ports': [
    'An instance has fewer connections than its module has ports.',
    'Connect by name, and check whether the model has power pins.',
  ],
  'port-width': [
    'A port and its connection differ in width.',
    'Make them agree. Where this is a warning, they are joined from the right-hand bit.',
  ],
  'bad-terminals': ['A primitive has the wrong terminals.', 'List its output first, then as many inputs as it takes.'],
  'bad-primitive': [
    'The ports or the table of a user-defined primitive are malformed.',
    'Give each row one entry for each input, and at most one edge.',
  ],
  'primitive-too-wide': ['A user-defined primitive has more than 12 inputs.', 'Split it into smaller ones.'],
  'power-pin-ignored': [
    'The netlist connects a power pin that the model lacks, so the cell is always powered.',
    'To simulate supplies, some libraries need `USE_POWER_PINS` in `defines`.',
  ],
  'power-pin-tied': [
    'A power pin of a model is not connected, so it is tied to its supply.',
    'Nothing is needed, unless that supply should be switched.',
  ],
  'undriven-net': [
    'A net is read but never driven, so gates see x.',
    'Look for a misspelt name or an unconnected pin.',
  ],
  'lasting-unknown': [
    'An output was never 0 or 1.',
    'Reset the flip-flop that the message names, or set `initial: 0`.',
  ],
  'blif-syntax': [
    'The text is not valid BLIF, or uses a part of it that is not supported.',
    'Correct that line, or write the netlist as Verilog.',
  ],
  'blif-timing': ['The timing commands of BLIF have no effect.', 'Set `delay` on the block.'],
  'undriven-signal': ['Nothing drives a signal of a BLIF model.', 'List it under `.inputs`, or add its logic.'],
  'duplicate-signal': ['A signal of a BLIF or `.bench` file is driven twice.', 'Rename or remove one of them.'],
  'bench-syntax': ['A line is not a `.bench` statement.', 'Write `INPUT(a)`, `OUTPUT(y)` or `y = AND(a, b)`.'],
  'bench-not-alone': ['A `.bench` file shares its block with other files.', 'Give it a block of its own.'],
  'empty-netlist': ['A `.bench` file has no `INPUT` or `OUTPUT`.', 'Check that it is the right file.'],
  'unknown-gate': [
    'A `.bench` file uses a type of gate that does not exist.',
    'Use a standard one, such as `NAND` or `DFF`.',
  ],
  'input-count': ['A gate of a `.bench` file has the wrong number of inputs.', 'Give it the number in the message.'],
  'undefined-signal': ['A `.bench` file uses a signal that nothing defines.', 'Add its gate or its `INPUT` line.'],
  'clock-name-taken': [
    'A `.bench` file defines `clk`, which is the clock port of its flip-flops.',
    'Rename the signal.',
  ],
} as const;
