// A recursive filter at switch level. A pipelined tree of adders averages a delay line, and the mean of that average and
// the input enters the line. Each register keeps all but the lowest bit of a sum, which halves it.
const { adder, bus, cutIntoBlocks, dealer, generate, range, Subcircuit, UsageError } = require('./chip');

const PERIOD_NS = 20;

const OPTIONS = {
  taps: { help: 'the length of the delay line, a power of two', value: 16, least: 2, most: 256 },
  bits: { help: 'the width of the adders', value: 32, least: 3, most: 48 },
  barriers: { help: 'registers that are barriers, up to 2 * taps - 1 (default: as many as taps)', least: 0 },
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

generate(OPTIONS, ({ taps, bits, barriers = taps, shadows, parts = taps, cycles }) => {
  if (taps & (taps - 1)) throw new UsageError('--taps must be a power of two');
  if (barriers >= 2 * taps) throw new UsageError(`--barriers can be at most ${2 * taps - 1}, the number of registers`);
  const width = bits - 1;

  // Registers are numbered as in a heap: r1 is the root of the tree, r2 and r3 feed it, and the last half are the line.
  // Every loop passes through the head of the line, so that is the first barrier.
  const byPriority = [taps, ...range(2 * taps).filter((number) => number !== 0 && number !== taps)];
  const barrierBlocks = new Map(byPriority.slice(0, barriers).map((number) => [number, `barrier${number}`]));
  const outputOf = (number) => bus(number === 1 ? 'y' : `r${number}`, width);
  const halfSumOf = (number) => bus(`mean${number}`, width);

  // Units are dealt to blocks in the order of the data's flow, so that the blocks form no loop without a barrier.
  const units = [];
  const blockOf = dealer('logic', taps, parts);
  let adderCount = 0;
  const addRegister = (number, data, block) => {
    const pins = { inputs: ['clk', 'rstn', ...data], outputs: outputOf(number) };
    units.push({ block: barrierBlocks.get(number) ?? block, cell: 'register', ...pins });
  };
  const addAdder = (number, a, b) => {
    const block = blockOf(adderCount++);
    const outputs = [`dropped${number}`, ...halfSumOf(number)];
    units.push({ block, cell: `adder${bits}`, inputs: [...a, '0', ...b, '0'], outputs });
    return block;
  };
  const addTree = (number) => {
    if (number < taps)
      addRegister(number, halfSumOf(number), addAdder(number, addTree(2 * number), addTree(2 * number + 1)));
    else addRegister(number, number === taps ? halfSumOf(taps) : outputOf(number - 1), blockOf(adderCount));
    return outputOf(number);
  };
  addAdder(taps, bus('x', width), addTree(1));

  const chip = cutIntoBlocks(units, outputOf(1));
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
