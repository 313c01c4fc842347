export const TIMING = {
  'bad-delay': ['A delay is negative or too long, or has too many values.', 'Correct it, and check the `timescale`.'],
  'rounded-delay': ['A delay is not a whole number of ticks, and is rounded.', 'Set a finer `resolution`.'],
  'vector-delay': [
    'Each bit of a vector takes its own rise or fall delay, where Verilog picks one for all.',
    'Give one delay, or assign each bit by itself.',
  ],
  'ignored-setting': [
    'A setting for pulses or delay modes has no effect.',
    'Nothing is needed if plain inertial delays will do.',
  ],
  'bad-specify': [
    'A path or a timing check in a `specify` block is malformed.',
    'Check its pins, widths and arguments.',
  ],
  'check-not-performed': ['Skew and no-change limits are not checked.', 'Check them with a static timer.'],
  'nothing-unchecked': [
    'An entry of `unchecked` matches no instance that has timing checks.',
    "Correct its path, which starts below the top module, without the block's name.",
  ],
  'implied-delayed-net': [
    'No timing check drives the delayed nets of a cell, so each follows the pin that it is named after.',
    'Use models that have their `specify` blocks, or the functional ones.',
  ],
  'bad-liberty': [
    'A Liberty file is malformed, or uses a feature that is not supported.',
    'Correct it at that place, or use the Verilog models with an SDF file.',
  ],
  'liberty-ignored': [
    'Something in a Liberty file is unknown or not supported, and may bear on logic or timing.',
    'If it does, use the Verilog models, or an SDF file from a static timer.',
  ],
  'duplicate-cell': ['Two libraries define a cell, and the first is used.', 'List the library of one corner only.'],
  'no-function': [
    'The library gives no function for an output, so it is x.',
    'Add the Verilog model of the cell to `files`.',
  ],
  'liberty-unmatched': [
    'A timing arc is not applied, since the Verilog model lacks one of its pins.',
    'Use the models and the library of one release.',
  ],
  'no-driving-cell': [
    'The libraries lack the cell or the arc that should drive an input, so the input keeps its plain slew.',
    'Correct the name, or add the library to `files`.',
  ],
  'bad-spef': ['A SPEF file is malformed.', 'Check that it is complete, and correct it at that place.'],
  'spef-ignored': [
    'Part of a SPEF file has no effect, such as inductance or a resistor that closes a loop. Without a Liberty file, none of it has.',
    'If that part matters, have a static timer write an SDF file, and list that.',
  ],
  'spef-unmatched': [
    'A SPEF file and the netlist differ in their nets or pins, so some wires have no parasitics.',
    'Use the netlist that was written from the same layout.',
  ],
  'bad-sdc': [
    'The Tcl of an SDC file is malformed, or one of its commands fails.',
    'Correct it at that place. A script from a flow may need the environment variables that the flow sets.',
  ],
  'sdc-unmatched': [
    'A name or pattern in an SDC file matches nothing, so its command does not apply to it.',
    'Use the SDC file that was written for this netlist, and check `top`.',
  ],
  'sdc-ignored': [
    'An SDC command or flag that may bear on timing has no effect here.',
    'Check what it constrains with a static timer. The page on SDC lists what takes effect.',
  ],
  'bad-sdf': ['An SDF file is malformed.', 'Check that it is complete, and correct it at that place.'],
  'sdf-empty': ['An SDF file has no delays and no limits.', 'Write it again after timing the design.'],
  'sdf-unmatched': [
    'An SDF entry was not applied in full.',
    'Check that the file belongs to this netlist, and check `corner`. `report.json` lists the entries.',
  ],
} as const;
