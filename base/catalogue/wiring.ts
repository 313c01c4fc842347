export const WIRING = {
  'unknown-port': ['A block or a module has no port of this name.', 'Check the spelling and the case.'],
  'connected-twice': ['`connect` joins a port, or a bit of it, twice.', 'Keep one of the entries.'],
  'width-mismatch': [
    'A port, a net or a value differs in width or indices from what it is joined to.',
    'Make them agree, or name a slice under `connect`, as in `"q[3:0]"`.',
  ],
  'undriven-input': [
    'Nothing drives an input of a block.',
    'Add a stimulus, or join the port to another net with `connect`.',
  ],
  'several-drivers': [
    'A voltage shares its net with a driver that it cannot be resolved against.',
    'Put both drivers on one analog engine, or both at logic level.',
  ],
  'inout-only-reads': [
    'An inout of an analog block only reads its net, since something else drives it.',
    'List it under `inputs`, or run both blocks on one analog engine.',
  ],
  'load-left-out': [
    'An analog input draws a current that its driver does not feel, since the two are not solved together.',
    'Run the blocks of that net on one analog engine, with no partitions and with `barrier: never`.',
  ],
  'held-at-z': [
    'Logic that was not known to have three states let go of an analog input, which kept its last voltage.',
    'State a `resistance` under `converters`.',
  ],
  'supplies-cross': [
    'A block drives one that has another supply.',
    'Add a level shifter. If the receiver is one, state its threshold as `high` under its `converters`.',
  ],
  'late-driver': [
    'An inout was undriven at time 0, so it became an output and its later driver is ignored.',
    'Drive it from time 0, or list it under `inputs`.',
  ],
  'threshold-not-reached': [
    'A voltage moved but never crossed a threshold, so as logic it had no edge.',
    'Check `supply`, and `low` and `high` under `converters`.',
  ],
  'not-an-input': ['The clock or an asynchronous pin of a `register` is an output.', 'Name an input.'],
  'clock-is-bus': ['The clock of a `register` has several bits.', 'Name one bit.'],
  'clock-is-asynchronous': [
    'The clock of a `register` is also listed under `asynchronous`.',
    'List only set and reset pins there.',
  ],
  'not-a-register': [
    'Data reaches an output of a `register` block without a clock, or its `setup` is negative, so it cannot be a barrier.',
    'Move that logic to another block, or set `barrier: never`.',
  ],
  'undeclared-asynchronous': [
    'A set or reset of a `register` block is not listed as one. It is treated as if it were.',
    'List the pin under `asynchronous`.',
  ],
  'barrier-start-up': [
    'A barrier and its shadow started in different states.',
    'Reset the register before its state matters, or set `barrier: never`.',
  ],
  'unknown-instance': [
    'A key of `levels` matches no instance.',
    'Write its path from the top module, without the name of the block.',
  ],
  'not-a-level': ['This adapter cannot run cells from their subcircuits.', 'Choose `switch`, `swec` or `ngspice`.'],
  'no-subcircuit': [
    'A cell that `levels` moves has no SPICE subcircuit.',
    'Add the SPICE file of the library to `files`.',
  ],
  'logic-without-cell': [
    'An instance that `levels` moves holds primitives or behavioural logic.',
    'Synthesise it to cells, or move only its cells, as in `"u_alu.*"`.',
  ],
  'unbound-pin': [
    'A subcircuit has a pin that its Verilog module lacks.',
    'Give the pin a usual supply name, or declare it `.global` and drive it in the deck.',
  ],
  'unknown-load': [
    'The input capacitance of a cell is unknown, so the transistors that drive it are too fast.',
    'Add its subcircuit or its Liberty file to `files`.',
  ],
  'timing-checks-left-out': [
    'The timing checks of pins that lie inside a subcircuit which `levels` uses are not performed.',
    'Move the cells one by one, or run without `levels` to check those limits.',
  ],
  'wire-delays-left-out': [
    'The wire delays into cells that `levels` moves do not apply.',
    'Use an extracted subcircuit of the whole instance.',
  ],
  'initial-value-left-out': [
    'Flip-flops that `levels` moves lose their initial values.',
    'Reset or load them at the start.',
  ],
  'power-gating-left-out': [
    'Cells that `levels` moves are always powered, though the netlist switches their supply.',
    'Keep them at gate level, or use a subcircuit that includes the switch.',
  ],
  'bad-partitions': ['`partitions` is not a number from 1 to 256, nor `auto`.', 'Write one of those.'],
  'fewer-partitions': [
    'A block could not be split into as many parts as were asked for.',
    '`tutti partition` shows the parts. Ask for fewer, or make the registers blocks of their own.',
  ],
  'approximate-cut': [
    'The load on some nets between the parts of a `swec` block is approximate, so their edges may shift.',
    'Set `accuracy: fine`, or use fewer parts.',
  ],
  'partition-power-up': [
    'Flip-flops with no set or reset may start in another state than in the whole block.',
    'Load them before their state matters, or set their nodes with `.ic`.',
  ],
} as const;
