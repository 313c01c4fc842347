import type { Gate, LogicCircuit } from './logic-circuit';

export const SIGNATURE_BITS = 32;
const LFSR_SEED = 0x1badc0de;
/** x^32 + x^22 + x^2 + x + 1, which has the longest period. */
const TAPS = [31, 21, 1, 0];

export interface SelfTestOptions {
  /** Of every gate and flip-flop. */
  readonly delayPs: number;
  /** The output shows the signature anew every 2^n cycles. */
  readonly cyclesPerSignatureLog2: number;
}

export interface SelfTest {
  readonly gates: readonly Gate[];
  /** The signature register, from its lowest bit. */
  readonly folded: readonly string[];
  /** The flip-flops that start at 1. */
  readonly startsHigh: ReadonlySet<string>;
}

export function withSelfTest(circuit: LogicCircuit): SelfTest {
  if (circuit.inputs.length > SIGNATURE_BITS) throw new Error(`the LFSR can feed only ${SIGNATURE_BITS} inputs`);
  const lfsr = Array.from({ length: SIGNATURE_BITS }, (_, bit) => circuit.inputs[bit] ?? `lfsr${bit}`);
  const folded = lfsr.map((_, bit) => `folded${bit}`);
  const gates = [...circuit.gates, ...shiftRegister(lfsr, []), ...shiftRegister(folded, circuit.outputs)];
  const startsHigh = new Set(lfsr.filter((_, bit) => (LFSR_SEED >>> bit) & 1));
  return { gates, folded, startsHigh };
}

/**
 * Writes `module chip (clk, signature)`: the circuit, fed by an LFSR, with its outputs folded into a signature
 * register. It needs only a clock, so no simulator spends time on a testbench, and one wrong output bit spoils every
 * later signature.
 */
export function toSelfTestVerilog(circuit: LogicCircuit, { delayPs, cyclesPerSignatureLog2 }: SelfTestOptions): string {
  const { gates, folded, startsHigh } = withSelfTest(circuit);
  const delay = delayPs === 0 ? '' : `#${delayPs} `;

  const declare = ({ kind, output }: Gate): string =>
    kind === 'dff' ? `reg ${output} = 1'b${startsHigh.has(output) ? 1 : 0};` : `wire ${output};`;
  const instantiate = ({ kind, output, inputs }: Gate): string =>
    kind === 'dff'
      ? `always @(posedge clk) ${output} <= ${delay}${inputs[0]};`
      : `${kind} ${delay}(${output}, ${inputs.join(', ')});`;
  const word = `{${folded.toReversed().join(', ')}}`;
  const show =
    cyclesPerSignatureLog2 === 0
      ? [`assign signature = ${word};`]
      : [
          `reg [${cyclesPerSignatureLog2 - 1}:0] cycle = 0;`,
          `reg [${SIGNATURE_BITS - 1}:0] shown = 0;`,
          `always @(posedge clk) cycle <= ${delay}cycle + 1'b1;`,
          `always @(posedge clk) if (&cycle) shown <= ${delay}${word};`,
          'assign signature = shown;',
        ];
  return [
    '`timescale 1ps / 1ps',
    `module chip (input clk, output [${SIGNATURE_BITS - 1}:0] signature);`,
    ...gates.map(declare),
    ...gates.map(instantiate),
    ...show,
    'endmodule\n',
  ].join('\n');
}

/** A linear feedback shift register, with the `mixedIn` nets dealt round its stages. */
function shiftRegister(stages: readonly string[], mixedIn: readonly string[]): Gate[] {
  return stages.flatMap((output, bit) => {
    const shifted = bit === 0 ? TAPS.map((tap) => stages[tap]) : [stages[bit - 1]];
    const terms = [...shifted, ...mixedIn.filter((_, index) => index % stages.length === bit)];
    if (terms.length === 1) return [{ kind: 'dff', output, inputs: terms }];
    const next = `${output}_next`;
    return [
      { kind: 'xor', output: next, inputs: terms },
      { kind: 'dff', output, inputs: [next] },
    ];
  });
}

/** Runs `chip.v`. Each cycle starts with the clock low. */
export function selfTestConfig(cycles: number, periodPs: number, adapter = 'gate'): string {
  return `until: ${cycles * periodPs}ps
blocks:
  chip: { adapter: ${adapter}, files: [chip.v] }
stimulus:
  - { net: clk, clock: { period: ${periodPs}ps } }
probes: [signature]
`;
}
