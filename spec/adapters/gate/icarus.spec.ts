import fc from 'fast-check';
import { describeWith } from '../../harness/outside';
import { load, randomBelow, run, runIcarus } from './harness';

const LOGIC = ['and', 'nand', 'or', 'nor', 'xor', 'xnor'];
const TRI_STATES = ['bufif0', 'bufif1', 'notif0', 'notif1'];
const SWITCHES = ['nmos', 'pmos', 'rnmos', 'rpmos'];
const STRENGTHS = ['', '', '(pull0, pull1)', '(weak0, strong1)', '(strong0, highz1)'];
const STEP = 1_000_000;
const STEPS = 40;

const PRIMITIVES = `
primitive majority(y, a, b, c); output y; input a, b, c;
  table 1 1 ? : 1; 1 ? 1 : 1; ? 1 1 : 1; 0 0 ? : 0; 0 ? 0 : 0; ? 0 0 : 0; endtable
endprimitive
primitive mux4(y, a, b, c, d, s, t); output y; input a, b, c, d, s, t;
  table
    0 ? ? ? 0 0 : 0; 1 ? ? ? 0 0 : 1; ? 0 ? ? 1 0 : 0; ? 1 ? ? 1 0 : 1;
    ? ? 0 ? 0 1 : 0; ? ? 1 ? 0 1 : 1; ? ? ? 0 1 1 : 0; ? ? ? 1 1 1 : 1; 1 1 1 1 ? ? : 1;
  endtable
endprimitive
primitive flop(q, d, clk, rst); output q; reg q; input d, clk, rst;
  table
    0 r ? : ? : 0; 1 r 0 : ? : 1; ? n ? : ? : -; * ? ? : ? : -; ? ? 1 : ? : 0; ? ? (?0) : ? : -; ? b (0x) : 0 : 0;
  endtable
endprimitive
`;

/**
 * A netlist without races. Each input changes at its own times and each delay is large and arbitrary, so events
 * coincide only where they have one cause and no gate reads a net twice.
 */
function randomDesign(seed, { delayed, primitives }) {
  const random = randomBelow(seed);
  const pick = (items) => items[random(items.length)];
  const ticks = () => 1000 + random(30_000);
  const delay = (most) => (delayed ? `#(${Array.from({ length: 1 + random(most) }, ticks)})` : '');
  const data = ['a', 'b', 'c', 'd', 'e', 'f'];
  const registers = Array.from({ length: 6 }, (_, index) => `q${index}`);
  const nets = [...data, ...registers];
  const some = (count, from = nets) => {
    const chosen = new Set();
    while (chosen.size < count) chosen.add(pick(from));
    return [...chosen];
  };

  // Icarus gives no delay to a change of strength alone, such as from "1 or z" to x, where IEEE 1364 gives one.
  const sharing = (kinds, y) =>
    `${pick(kinds)} ${delay(3)} (${y}, ${delayed ? [pick(data), pick(['clk', 'rst'])] : some(2)});`;
  const gates = [
    (y) => `${pick(LOGIC)} ${delay(2)} (${y}, ${some(2 + random(3))});`,
    (y) => `${pick(LOGIC)} ${delay(2)} (${y}, ${some(2)});`,
    (y) => `${pick(LOGIC)} ${delay(2)} (${y}, ${some(5 + random(3))});`,
    (y) => `${pick(['buf', 'not'])} ${delay(2)} (${y}, ${some(1)});`,
    (y) => `${pick(TRI_STATES)} ${delay(3)} (${y}, ${some(2)});`,
    (y) => sharing(TRI_STATES, y) + sharing(TRI_STATES, y),
    (y) => `${sharing(TRI_STATES, y)} ${pick(['pullup', 'pulldown'])} (${y});`,
    (y) => `assign ${delay(3)} ${y} = ${some(1)};`,
    (y) =>
      `assign ${delay(3)} ${y} = ${some(3)
        .join(' ? ')
        .replace(/\?(?=[^?]*$)/, ':')};`,
    (y) => `assign ${delay(2)} ${y} = ${some(2).join(' === ')};`,
  ];
  if (primitives) {
    gates.push(
      (y) => `majority ${delay(2)} (${y}, ${some(3)});`,
      (y) => `mux4 ${delay(2)} (${y}, ${some(6)});`,
      (y) => `flop #(${ticks()}, ${ticks()}) (${y}, ${some(1)}, clk, rst);`,
      (y) => sharing(SWITCHES, y) + sharing(SWITCHES, y),
      (y) => `${pick(SWITCHES)} (${y}, ${some(2, data)}); ${pick(SWITCHES)} (${y}, ${some(2, registers)});`,
      (y) => `cmos (${y}, ${some(3, data)}); ${pick(LOGIC)} (weak0, weak1) ${delay(2)} (${y}, ${some(2)});`,
      (y) => `buf ${pick(STRENGTHS)} (${y}, ${some(1, data)}); not ${pick(STRENGTHS)} (${y}, ${some(1, registers)});`,
    );
  }
  const lines = [];
  for (let index = 0; index < 40; index++) {
    lines.push(pick(gates)(`n${index}`));
    nets.push(`n${index}`);
  }
  const later = () => (delayed ? `#${ticks()}` : '');
  const stores = [
    (q) => `always @(${pick(['posedge', 'negedge'])} clk) ${q} <= ${later()} ${pick(nets)};`,
    (q) => `always @(posedge clk) if (${pick(nets)}) ${q} <= ${later()} ${pick(nets)};`,
    (q) => `always @(posedge clk or posedge rst) if (rst) ${q} <= ${later()} 0; else ${q} <= ${later()} ${pick(nets)};`,
    (q, source = pick(data)) => `always @(clk or ${source}) if (clk) ${q} <= ${later()} ${source};`,
  ];
  lines.push(...registers.map((q) => pick(stores)(q)));

  const wave = (valueAt, first) =>
    Array.from({ length: STEPS }, (_, step) => `${step * STEP + first + random(STEP / 4)}:${valueAt(step)}`).join(' ');
  const stimulus = {
    ...Object.fromEntries(data.map((name) => [name, wave(() => pick('0101010101xz'), 1)])),
    clk: wave((step) => step % 2, STEP / 4),
    rst: wave((step) => (step % 13 === 1 ? 1 : 0), STEP / 2),
  };
  const outputs = nets.slice(data.length);
  const verilog = `${primitives ? PRIMITIVES : ''}
    module dut(${Object.keys(stimulus)}, ${outputs});
      input ${Object.keys(stimulus)}; output ${outputs}; reg ${registers};
      ${lines.join('\n')}
    endmodule`;
  return { verilog, stimulus, outputs };
}

/** Simulators differ in what a delayed net shows before its first event. */
function afterStartUp(waves) {
  const from = (wave) => {
    const edges = wave.split(' ');
    const first = edges.findIndex((edge) => parseInt(edge) > 2 * STEP);
    const [before, after] = first < 0 ? [edges, []] : [edges.slice(0, first), edges.slice(first)];
    return [before.at(-1)?.at(-1) ?? 'x', ...after].join(' ');
  };
  const all = Object.entries(waves).map(([name, wave]) => [name, from(wave)]);
  return Object.fromEntries(all.filter(([, wave]) => wave !== 'x'));
}

describeWith('iverilog')('the gate engine beside Icarus Verilog', () => {
  it.each([
    ['with rise, fall and turn-off delays', { delayed: true }],
    ['without delays', { delayed: false }],
    ['with primitives, switches and strengths', { delayed: true, primitives: true }],
  ])('agrees edge for edge on random netlists %s', (_, kind) => {
    const agrees = (seed) => {
      const { verilog, stimulus, outputs } = randomDesign(seed, kind);
      const until = STEPS * STEP;
      const { waves } = run(load(verilog), stimulus, { until });
      expect(afterStartUp(waves)).toEqual(afterStartUp(runIcarus(verilog, stimulus, outputs, until)));
    };
    fc.assert(fc.property(fc.noShrink(fc.noBias(fc.nat())), agrees), { seed: 1364, numRuns: 12 });
  });
});
