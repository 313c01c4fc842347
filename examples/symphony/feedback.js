// A recursive filter at switch level. A pipelined tree of adders averages a delay line, and the mean of that average and
// the input enters the line. Each register keeps all but the lowest bit of a sum, which halves it.
const { adder, bus, cutIntoBlocks, dealer, generate, range, Subcircuit, UsageError } = require('./chip');

const PERIOD_NS = 20;

const OPTIONS = {
  taps: { help: 'the length of the delay line, a power of two', value: 16, least: 2, most: 256 },
  bits: { help: 'the width of the adders', value: 32, least: 3, most: 48 },
  barriers: { help: 'registers that are barriers, up to 2 * taps - 1 (default: those on the cuts)', least: 0 },
  shadows: { help: 'whether barriers have shadows', value: 'yes', choices: ['yes', 'no'] },
  parts: { help: 'blocks that the rest is cut into (default: one for each adder)', least: 1 },
  cycles: { help: 'clock cycles to run', value: 430, least: 1 },
};

function register(width) {
  const [d, q] = ['d', 'q'].map((name) => bus(name, width));
  const circuit = new Subcircuit('register', ['clk', 'rstn', ...d, ...q]);
  for (const bit of range(width)) circuit.gate('dff', ['clk', 'rstn', d[bit]], q[bit]);
  return circuit;
}

// Registers are numbered as in a heap: r1 is the root of the tree, r2 and r3 feed it, and those from `taps` on are the line.
const outputOf = (number, width) => bus(number === 1 ? 'y' : `r${number}`, width);

/** Deals the adders and registers to blocks in the order of the data's flow, so that only the feedback runs backward. */
function filterUnits(taps, width, parts) {
  const units = [];
  const blockOf = dealer('logic', taps, parts);
  let adderCount = 0;
  const addMean = (number, a, b) => {
    const mean = bus(`mean${number}`, width);
    const pins = { inputs: [...a, '0', ...b, '0'], outputs: [`dropped${number}`, ...mean] };
    units.push({ block: blockOf(adderCount++), cell: `adder${width + 1}`, ...pins });
    return mean;
  };
  const addRegister = (number, data, adder) => {
    const pins = { inputs: ['clk', 'rstn', ...data], outputs: outputOf(number, width) };
    units.push({ block: blockOf(adder), cell: 'register', number, ...pins });
    return pins.outputs;
  };
  const addTree = (number) => {
    if (number === taps) return addRegister(number, bus(`mean${taps}`, width), adderCount);
    if (number > taps) return addRegister(number, outputOf(number - 1, width), adderCount);
    const mean = addMean(number, addTree(2 * number), addTree(2 * number + 1));
    return addRegister(number, mean, adderCount - 1);
  };
  addMean(taps, bus('x', width), addTree(1));
  return units;
}

/**
 * Every loop passes through the head of the line, so that must be a barrier. A barrier on each other cut lets all the
 * blocks work on the same cycle at once. More than those gain nothing.
 */
function chooseBarriers(units, taps, count) {
  const registers = units.filter(({ cell }) => cell === 'register').sort((one, other) => one.number - other.number);
  const head = registers.find(({ number }) => number === taps);
  const onCuts = registers.filter(({ block, outputs }) =>
    units.some((reader) => reader.block !== block && reader.inputs.includes(outputs[0])),
  );
  const useful = new Set([head, ...onCuts]);
  return [...new Set([...useful, ...registers])].slice(0, count ?? useful.size);
}

generate(OPTIONS, ({ taps, bits, barriers, shadows, parts = taps, cycles }) => {
  if (taps & (taps - 1)) throw new UsageError('--taps must be a power of two');
  if (barriers >= 2 * taps) throw new UsageError(`--barriers can be at most ${2 * taps - 1}, the number of registers`);
  const width = bits - 1;
  const units = filterUnits(taps, width, parts);
  for (const unit of chooseBarriers(units, taps, barriers)) unit.block = `barrier${unit.number}`;

  const chip = cutIntoBlocks(units, outputOf(1, width));
  const barrier = { clock: 'clk', asynchronous: ['rstn'], barrier: 'always', shadow: shadows === 'yes' };
  const blocks = Object.fromEntries(
    chip.map(({ name, config }) => [name, name.startsWith('barrier') ? { ...config, register: barrier } : config]),
  );
  blocks.check = { adapter: 'model', files: ['feedback-check.js'], parameters: { taps, width } };
  return {
    subcircuits: [adder(bits), register(width), ...chip.map(({ subcircuit }) => subcircuit)],
    copies: ['models/feedback-check.js'],
    config: {
      until: `${cycles * PERIOD_NS}ns`,
      probes: ['clk', 'x', 'y'],
      blocks,
      stimulus: [
        { net: 'clk', clock: { period: `${PERIOD_NS}ns` } },
        {
          net: 'rstn',
          values: [
            [0, 0],
            [`${PERIOD_NS / 4}ns`, 1],
          ],
        },
        { net: 'x', random: { every: `${PERIOD_NS}ns`, seed: 1 } },
      ],
    },
  };
});
