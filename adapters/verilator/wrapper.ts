import type { VerilogOptions } from '../../support/hdl/options';
import type { HdlPort } from '../../support/hdl/signals';
import { instanceOf, tickTimescale } from '../../support/hdl/verilog';

const REAL_BITS = 64;

/** One bit of an output or an inout. */
interface DrivenBit {
  readonly net: string;
  readonly port: number;
  readonly fromRight: number;
  readonly isInout: boolean;
}

/**
 * The modules round the user's top, with the names that harness.cpp expects. Verilator knows z only as an enable of
 * the drivers within one module, so the design's drivers are in an inner module and the outside's in the outer.
 */
export function wrapperOf(
  top: string,
  ports: readonly HdlPort[],
  options: VerilogOptions,
  femtosecondsPerTick: number,
  outputsMayFloat: boolean,
): string {
  const bits = ports.flatMap(({ direction, width, isReal }, port): DrivenBit[] =>
    Array.from({ length: direction === 'input' || isReal ? 0 : width }, (_, offset) => {
      const fromRight = width - 1 - offset;
      return { net: `tutti_bit_${port}_${fromRight}`, port, fromRight, isInout: direction === 'inout' };
    }),
  );
  const inouts = bits.filter(({ isInout }) => isInout);
  const declareInputs = (kind: HdlPort['direction'], name: string): string[] =>
    ports.flatMap(({ direction, width, isReal }, port) =>
      direction === kind ? [`input ${isReal ? 'real' : `[${width - 1}:0]`} ${name}_${port}`] : [],
    );
  const inputs = declareInputs('input', 'tutti_in');
  const reals = ports.flatMap(({ direction, isReal }, port) =>
    isReal && direction === 'output' ? `tutti_real_${port}` : [],
  );
  const connections = ports.map(({ direction, isReal }, port) => {
    if (isReal && direction === 'output') return `tutti_real_${port}`;
    const own = bits.filter((bit) => bit.port === port).map(({ net }) => net);
    return direction === 'input' ? `tutti_in_${port}` : `{${own.join(', ')}}`;
  });
  const states = `[${Math.max(2 * bits.length + REAL_BITS * reals.length, 1) - 1}:0]`;
  const lines = (each: (bit: DrivenBit, place: number) => string): string =>
    bits.map(each).filter(Boolean).join('\n  ');

  // Some versions count the bits that are not z, so the count is compared with that of a net known to float.
  const showState = ({ net, isInout }: DrivenBit, place: number): string =>
    isInout || outputsMayFloat
      ? `assign ${net} = 1'bz; assign tutti_floats[${place}] = $countbits(${net}, 1'bz) == $countbits(tutti_open, 1'bz);`
      : `assign tutti_floats[${place}] = 0;`;
  const driveInout = ({ net, port, fromRight, isInout }: DrivenBit, place: number): string =>
    isInout
      ? `wire ${net}; assign ${net} = tutti_enable_${port}[${fromRight}] && tutti_floats[${place}] ? tutti_in_${port}[${fromRight}] : 1'bz;`
      : '';
  const showReal = (real: string, place: number): string =>
    `real ${real}; assign tutti_settled[${2 * bits.length + REAL_BITS * place} +: ${REAL_BITS}] = $realtobits(${real});`;
  const flags = `[${Math.max(bits.length, 1) - 1}:0]`;
  const innerPorts = [
    ...inputs,
    ...inouts.map(({ net }) => `inout ${net}`),
    `output ${flags} tutti_floats, tutti_levels`,
    ...reals.map((real) => `output real ${real}`),
  ];
  const outerPorts = [...inputs, ...declareInputs('inout', 'tutti_in'), ...declareInputs('inout', 'tutti_enable')];
  return `\`resetall
${tickTimescale(femtosecondsPerTick)}
module tutti_inner(${innerPorts.join(', ')});
  wire tutti_open;
  assign tutti_open = 1'bz;
  ${lines(({ net, isInout }) => (isInout ? '' : `wire ${net};`))}
  ${instanceOf(top, options, connections)}
  ${lines(showState)}
  ${lines(({ net }, place) => `assign tutti_levels[${place}] = ${net} === 1'b1;`)}
endmodule

module tutti(
  ${[...outerPorts, 'input tutti_kick'].join(', ')},
  output ${states} tutti_settled,
  output reg ${states} tutti_before_updates, tutti_after_one_round
);
  wire ${flags} tutti_floats, tutti_levels;
  ${lines(driveInout)}
  ${reals.map(showReal).join('\n  ')}
  tutti_inner block(.*);
  ${lines((_, place) => `assign tutti_settled[${2 * place} +: 2] = {tutti_floats[${place}], tutti_levels[${place}]};`)}

  reg tutti_echo = 0;
  always @(posedge tutti_kick or negedge tutti_kick) begin
    tutti_before_updates <= tutti_settled;
    tutti_echo <= tutti_kick;
  end
  always @(posedge tutti_echo or negedge tutti_echo) tutti_after_one_round <= tutti_settled;
endmodule
`;
}

/** The text of ports.h. */
export function inputTable(ports: readonly HdlPort[]): string {
  const rowOf = ({ direction }: HdlPort, port: number): string => {
    if (direction === 'output') return '{},\n';
    return `{&top.tutti_in_${port}, ${direction === 'inout' ? `&top.tutti_enable_${port}` : 'nullptr'}},\n`;
  };
  return ports.map(rowOf).join('');
}
