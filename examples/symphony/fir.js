// An FIR filter: behavioural registers and multipliers, a tree of adders at switch level, and copies of the lowest bits
// of some adders at transistor level.
const { adder, bus, cutIntoBlocks, dealer, generate, range, UsageError } = require('./chip');

const PERIOD_NS = 40;
const SLICE_BITS = 2;

const OPTIONS = {
  taps: { help: 'registers and multipliers', value: 16, least: 2, most: 256 },
  bits: { help: 'the width of the adders', value: 32, least: 4, most: 48 },
  slices: { help: 'adders whose lowest bits also run on swec (default: a quarter of the taps)', least: 0 },
  parts: { help: 'blocks that the tree is cut into (default: one for each adder)', least: 1 },
  cycles: { help: 'clock cycles to run', value: 1000, least: 1 },
};

/** Odd, so that the lowest bits move, and otherwise arbitrary. */
const coefficientOf = (tap, bits) => ((40503 * (tap + 1)) % 2 ** bits) | 1;

generate(OPTIONS, ({ taps, bits, slices = taps >> 2, parts = taps - 1, cycles }) => {
  if (slices > taps >> 1) throw new UsageError(`--slices can be at most ${taps >> 1}, one for each pair of taps`);
  const sampleBits = bits >> 1;
  const coefficients = range(taps).map((tap) => coefficientOf(tap, sampleBits));
  const blocks = {};

  coefficients.forEach((coefficient, tap) => {
    const connect = { d: tap === 0 ? 'x' : `x${tap - 1}`, q: `x${tap}`, product: `product${tap}` };
    blocks[`tap${tap}`] = { adapter: 'model', files: ['fir-tap.js'], parameters: { bits, coefficient }, connect };
  });

  const blockOf = dealer('tree', taps - 1, parts);
  const adders = [];
  const sumOf = (first, count) => {
    if (count === 1) return bus(`product${first}`, bits);
    const half = count >> 1;
    const inputs = [...sumOf(first, half), ...sumOf(first + half, count - half)];
    const outputs = bus(count === taps ? 'y' : `sum${adders.length}`, bits);
    adders.push({ block: blockOf(adders.length), cell: `adder${bits}`, inputs, outputs });
    return outputs;
  };
  const tree = cutIntoBlocks(adders, sumOf(0, taps));
  for (const { name, config } of tree) blocks[name] = config;

  for (const slice of range(slices)) {
    const [a, b] = [0, 1].map((side) => `product${2 * slice + side}[${SLICE_BITS - 1}:0]`);
    const pins = { top: `adder${SLICE_BITS}`, inputs: ['a', 'b'], outputs: ['sum'] };
    blocks[`slice${slice}`] = { adapter: 'swec', files: ['chip.sp'], ...pins, connect: { a, b, sum: `low${slice}` } };
  }

  const parameters = { bits, coefficients, slices, sliceBits: SLICE_BITS };
  blocks.check = { adapter: 'model', files: ['fir-check.js'], parameters };
  return {
    subcircuits: [adder(bits), adder(SLICE_BITS), ...tree.map(({ subcircuit }) => subcircuit)],
    copies: ['models/fir-tap.js', 'models/fir-check.js'],
    config: {
      until: `${cycles * PERIOD_NS}ns`,
      probes: ['clk', 'x', 'y'],
      blocks,
      stimulus: [
        { net: 'clk', clock: { period: `${PERIOD_NS}ns` } },
        { net: 'x', random: { every: `${PERIOD_NS}ns`, seed: 1 } },
      ],
    },
  };
});
