import type { VerilogOptions } from '../../support/hdl/options';
import type { HdlPort } from '../../support/hdl/signals';
import { instanceOf, tickTimescale } from '../../support/hdl/verilog';

/** Strong, weak and stored charge, as Tutti has them. */
const STRENGTHS = ['strong', 'pull', 'weak'];

/** The module round the user's top, with the names and the thread that tutti.c expects. */
export function wrapperOf(
  top: string,
  ports: readonly HdlPort[],
  options: VerilogOptions,
  femtosecondsPerTick: number,
): string {
  const connections = ports.map(({ direction }, index) =>
    direction === 'input' ? `tutti_drive_${index}_0` : `tutti_port_${index}`,
  );
  const declared = ports.flatMap(declare);
  return `\`resetall
${tickTimescale(femtosecondsPerTick)}
module tutti;
  ${declared.join('\n  ')}
  ${instanceOf(top, options, connections)}

  // 0 to settle again, all ones to let a round of updates go, or else the ticks to wait.
  reg [63:0] tutti_span;
  reg tutti_marker = 0;
  initial #0 forever begin
    $tutti_apply;
    #0 $tutti_check_alive;
    $tutti_park;
    if (&tutti_span) begin
      tutti_marker <= !tutti_marker;
      @(tutti_marker);
    end else if (tutti_span) #(tutti_span);
  end
endmodule
`;
}

function declare({ direction, readsBack, width, isReal }: HdlPort, index: number): string[] {
  if (isReal) return [direction === 'input' ? `real tutti_drive_${index}_0;` : `wire real tutti_port_${index};`];
  const range = `[${width - 1}:0]`;
  if (direction === 'input') return [`reg ${range} tutti_drive_${index}_0;`];
  const drivers = STRENGTHS.map((strength, rank) => {
    const driver = `tutti_drive_${index}_${rank}`;
    return `reg ${range} ${driver}; assign (${strength}0, ${strength}1) tutti_port_${index} = ${driver};`;
  });
  return [`wire ${range} tutti_port_${index};`, ...(direction === 'inout' || readsBack ? drivers : [])];
}
