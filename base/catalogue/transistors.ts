export const TRANSISTORS = {
  'unsupported-device': [
    'The engine cannot model this device or source.',
    'Run the block on `ngspice`, which takes any device.',
  ],
  'unsupported-model': ['The level of a MOS model is not valid.', 'State a whole number from 1 up.'],
  'bad-model-parameter': ['A model parameter has an impossible value or name.', 'Correct the model card.'],
  'ignored-parameter': [
    'A parameter has no effect on this kind of device or model.',
    'Check the level and the spelling.',
  ],
  'bad-transistor': [
    'The size of a transistor, or another of its values, is impossible.',
    'Check `w` and `l` with their units, and `.option scale`.',
  ],
  'ngspice-model': [
    'ngspice complained while it measured a model for its table.',
    'Correct the model card as ngspice says. Level 6 cannot be measured.',
  ],
  'gate-leakage': [
    'A gate would leak its charge in under 1 µs, which `swec` leaves out.',
    'Use `ngspice` where an undriven node must hold its charge.',
  ],
  'negative-capacitor': [
    'A negative capacitor is larger than the capacitors between the same nodes, and `swec` leaves out the rest.',
    'Check the extraction, or run the block on `ngspice`.',
  ],
  'resistor-bends': [
    'The value of a resistor depends on the voltage across it, and the engine keeps the value for 0 V.',
    'Run the block on `ngspice` if the stated share matters.',
  ],
  'resistance-assumed': [
    'No file defines a process resistor, so `switch` assumes a typical resistance.',
    'Add its model, or a `device resistor` line to the `.prm` file.',
  ],
  'bias-node': [
    'A transistor whose gate is on its own drain holds a node between the supplies, which on `switch` is x.',
    'Run current mirrors and bias circuits on `swec`.',
  ],
  'driven-input': [
    'A node is listed as an input, but a source in the deck also drives it.',
    'Remove the source, or list the node under `outputs`.',
  ],
  'driven-ground': ['An input is node 0, which cannot be driven.', 'Take it off `inputs`.'],
  'source-loop': ['Voltage sources form a loop.', 'Remove one, or put a resistor in the loop.'],
  'shorted-supplies': ['An alias joins power to ground.', 'Remove the alias, or look for a short in the layout.'],
  'hidden-oscillation': [
    'The operating point is unstable, but oscillates faster than the step of `.tran`, so the run starts in balance.',
    'Make that step shorter than the period to see the oscillation, or compensate the loop.',
  ],
  'floating-node': [
    'No direct current can reach a node, so it starts at 0 V.',
    'Connect it, or give its voltage with `.ic`.',
  ],
  'no-operating-point': [
    'A loop has no steady state, so it starts in motion.',
    'Nothing is needed for an oscillator. `.ic` chooses how it starts.',
  ],
  'undriven-node': [
    'Nothing can drive a node, so the transistors that it gates stay unknown.',
    'List each input, and each supply with an unusual name, under `inputs`.',
  ],
  'source-never-switches': [
    'A source never crosses half the swing, so on `switch` it is a constant.',
    'Check its voltages against the supply.',
  ],
  'missing-resistance': [
    'The `.prm` file lacks a resistance for this kind of transistor.',
    'Add its `resistance` line, or write the file with `tutti calibrate`.',
  ],
  'supply-assumed': ['The deck to calibrate has no supply, so 3.3 V is assumed.', 'State it, as in `--supply 1.8V`.'],
  'ambiguous-model': [
    'The deck to calibrate has several models of one polarity, and uses none.',
    'Choose with `--n-model` or `--p-model`.',
  ],
  'no-transistor-size': [
    'The deck to calibrate has no transistor to take a size from.',
    'Give one, as in `--n-size 1um/0.35um`, or add a netlist.',
  ],
  'model-skipped': [
    'Calibration leaves out a model, such as a depletion one.',
    'Check the logic that uses it on `swec`.',
  ],
  'does-not-switch': [
    'Gates made of these transistors do not switch at this supply.',
    'Check `--supply` and the sizes.',
  ],
  'poor-fit': [
    'Fewer than 80% of the calibrated delays are within 20%.',
    'Run the parts whose timing matters on `swec`.',
  ],
} as const;
