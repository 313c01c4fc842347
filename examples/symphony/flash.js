// A flash converter: a comparator at transistor level for each step, and an encoder at switch level. The input is a ramp
// that climbs one step in each clock cycle. The top comparator says that the input is over the range.
const { bus, dealer, generate, range, Subcircuit } = require('./chip');

const PERIOD_NS = 20;
const LOW_VOLTS = 1.1;
const SPAN_VOLTS = 1.92;
const BIAS_VOLTS = 1;

const OPTIONS = {
  bits: { help: 'the resolution', value: 7, least: 1, most: 8 },
  engine: { help: 'what runs the comparators', value: 'swec', choices: ['swec', 'ngspice'] },
  parts: { help: 'blocks that the comparators are dealt to', value: 32, least: 1 },
  cycles: { help: 'clock cycles to run (default: the whole ramp)', least: 1 },
};

/** Finds the top of the column of ones, and then makes each bit the OR of the places that have it. */
function encoder(bits, levels) {
  const code = bus('code', bits);
  const circuit = new Subcircuit('encoder', [...levels, ...code]);
  const notTops = levels.map((level, index) =>
    index + 1 < levels.length
      ? circuit.gate('nand2', [level, circuit.gate('inv', [levels[index + 1]])])
      : circuit.gate('inv', [level]),
  );
  const allOf = (nets) => {
    const half = nets.length >> 1;
    return half === 0 ? nets[0] : circuit.gate('and2', [allOf(nets.slice(0, half)), allOf(nets.slice(half))]);
  };
  for (const bit of range(bits))
    circuit.gate('inv', [allOf(notTops.filter((_, index) => ((index + 1) >> bit) & 1))], code[bit]);
  return circuit;
}

generate(OPTIONS, ({ bits, engine, parts, cycles = 2 ** bits + 1 }) => {
  const steps = 2 ** bits;
  const voltsAt = (step) => Number((LOW_VOLTS + (SPAN_VOLTS * step) / steps).toFixed(6));
  const levels = bus('above', steps - 1);
  const blocks = {};

  // The comparators hardly load each other, so each has an ideal reference in place of a tap of a ladder.
  const blockOf = dealer('bank', steps, parts);
  const banks = [...new Set(range(steps).map(blockOf))].map((name) => {
    const own = range(steps).filter((step) => blockOf(step) === name);
    const outputs = own.map((step) => levels[step] ?? 'over');
    const bank = new Subcircuit(name, ['clk', 'vin', ...outputs]);
    bank.cards.push(`vbias bias 0 ${BIAS_VOLTS}`);
    own.forEach((step, place) => {
      bank.cards.push(`vref${step} ref${step} 0 ${voltsAt(step + 0.5)}`);
      bank.gate('comparator', ['clk', 'vin', `ref${step}`, 'bias'], outputs[place]);
    });
    const accuracy = engine === 'swec' ? { accuracy: 'fine' } : {};
    blocks[name] = { adapter: engine, files: ['chip.sp'], top: name, inputs: ['clk', 'vin'], outputs, ...accuracy };
    return bank;
  });

  const files = ['chip.sp', 'process.prm'];
  blocks.encoder = { adapter: 'switch', files, top: 'encoder', inputs: ['above'], outputs: ['code'] };
  const parameters = { bits, lowVolts: LOW_VOLTS, spanVolts: SPAN_VOLTS };
  blocks.check = { adapter: 'model', files: ['flash-check.js'], parameters };
  // The clock rises in the middle of each cycle, when the ramp is in the middle of a step.
  const ramp = [0, steps + 1].map((cycle) => [`${cycle * PERIOD_NS}ns`, `${voltsAt(cycle - 0.5)}V`]);
  return {
    subcircuits: [...banks, encoder(bits, levels)],
    copies: ['comparator.sp', 'models/flash-check.js'],
    config: {
      until: `${cycles * PERIOD_NS + 1}ns`,
      probes: ['clk', 'v(vin)', 'code', 'over'],
      blocks,
      stimulus: [
        { net: 'clk', clock: { period: `${PERIOD_NS}ns` } },
        { net: 'vin', pwl: ramp },
      ],
    },
  };
});
