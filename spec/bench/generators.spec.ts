import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { answersOf } from '../../bench/compare';
import { parseBench } from '../../bench/generators/logic-circuit';
import { selfTestConfig, toSelfTestVerilog } from '../../bench/generators/self-test';
import { toSim } from '../../bench/generators/sim';
import { circuitCards, sourceCards } from '../../bench/generators/spice';
import { toStaticCmos } from '../../bench/generators/static-cmos';
import { randomVectors } from '../../bench/generators/vectors';
import { readWaves, sampleEvery } from '../../bench/waves';
import { ROOT, scratch } from '../harness/outside';

const EVERY_GATE = parseBench(`# one gate of each kind
INPUT(A)
INPUT(B)
INPUT(C)
${[1, 2, 3, 4, 5, 6].map((output) => `OUTPUT(${output})`).join('\n')}
1 = AND(A, B, C)
2 = NAND(A, B)
3 = OR(A, B)
4 = NOR(A, B, C)
5 = NOT(C)
6 = BUFF(B)
`);
const truth = ([a, b, c]) => [a & b & c, 1 - (a & b), a | b, 1 - (a | b | c), 1 - c, b];
const { inputs, outputs } = EVERY_GATE;
const PERIOD_PS = 10_000;
const COUNT = 24;
const VECTORS = randomVectors(COUNT, 3, 7);
const EXPECTED = outputs.map((_, output) => VECTORS.map((vector) => truth([...vector].map(Number))[output]).join(''));

function simulate(files) {
  const cwd = scratch(files);
  const args = [join(ROOT, 'dist/cli/main.js'), 'run', 'run.yaml', '--out', 'out'];
  expect(spawnSync(process.execPath, args, { cwd }).status).toBe(0);
  return readWaves(join(cwd, 'out/waves.vcd'));
}

describe('static CMOS', () => {
  it('computes each gate as a .sim file, on the vectors of the random stimulus', () => {
    const waves = simulate({
      'chip.sim': toSim(toStaticCmos(EVERY_GATE)),
      'run.yaml': JSON.stringify({
        until: `${COUNT * PERIOD_PS}ps`,
        blocks: { chip: { adapter: 'switch', files: ['chip.sim'], inputs, outputs } },
        stimulus: [{ nets: inputs, random: { every: `${PERIOD_PS}ps`, seed: 7 } }],
      }),
    });
    expect(outputs.map((output) => sampleEvery(waves.logic(output), PERIOD_PS, COUNT).join(''))).toEqual(EXPECTED);
  });

  it('computes each gate as a SPICE deck', () => {
    const cards = [...circuitCards(toStaticCmos(EVERY_GATE)), ...sourceCards(inputs, VECTORS, PERIOD_PS)];
    const waves = simulate({
      'chip.cir': ['gates', ...cards, '.end'].join('\n'),
      'run.yaml': JSON.stringify({
        until: `${COUNT * PERIOD_PS}ps`,
        blocks: { chip: { adapter: 'swec', files: ['chip.cir'] } },
        probes: outputs.map((output) => `v(${output})`),
      }),
    });
    const timing = { count: COUNT, periodPs: PERIOD_PS, inputEdgePs: 0, levelVolts: 1.65 };
    const answers = outputs.map((output) => answersOf(waves.voltage(output), timing));
    expect(answers.map((own) => own.map(({ bit }) => bit).join(''))).toEqual(EXPECTED);
  });

  it('refuses a gate for which it has no cell', () => {
    expect(() => toStaticCmos(parseBench('y = XOR(a, b)'))).toThrow('there is no static CMOS cell for "xor"');
  });
});

describe('the self-testing chip', () => {
  function signatures(cycles) {
    const shift = (word) => ((word << 1) | (((word >>> 31) ^ (word >>> 21) ^ (word >>> 1) ^ word) & 1)) >>> 0;
    let [lfsr, signature] = [0x1badc0de, 0];
    return Array.from({ length: cycles }, () => {
      const answer = truth([lfsr & 1, (lfsr >>> 1) & 1, (lfsr >>> 2) & 1]);
      signature = (shift(signature) ^ parseInt(answer.reverse().join(''), 2)) >>> 0;
      lfsr = shift(lfsr);
      return signature;
    });
  }

  function shown(options, cycles) {
    const files = { 'chip.v': toSelfTestVerilog(EVERY_GATE, options), 'run.yaml': selfTestConfig(cycles, PERIOD_PS) };
    const step = 2 ** options.cyclesPerSignatureLog2;
    const words = sampleEvery(simulate(files).logic('signature'), step * PERIOD_PS, cycles / step);
    return words.map((bits) => parseInt(bits, 2));
  }

  it('shows the signature that arithmetic gives, in every cycle', () => {
    expect(shown({ delayPs: 10, cyclesPerSignatureLog2: 0 }, 64)).toEqual(signatures(64));
  });

  it('can show only every fourth', () => {
    const everyFourth = signatures(64).filter((_, cycle) => cycle % 4 === 2);
    expect(shown({ delayPs: 0, cyclesPerSignatureLog2: 2 }, 64)).toEqual(everyFourth);
  });
});
