import type { Crossing, HostedNet, HostedScope } from '../../backplane/contract';
import { escaped } from '../../support/bench/words';
import type { VerilogOptions } from '../../support/hdl/options';
import type { HdlPort } from '../../support/hdl/signals';
import { instanceOf, tickTimescale } from '../../support/hdl/verilog';

/** Strong, weak and stored charge, as Tutti has them. */
const STRENGTHS = ['strong', 'pull', 'weak'];
const NETS_PER_CALL = 500;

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
  return moduleOf([...ports.flatMap(declare), instanceOf(top, options, connections)], femtosecondsPerTick);
}

/** For hosted code, it stands beside the tops and reaches their nets by name. */
export function hostedWrapperOf(
  code: string,
  crossings: readonly Crossing[],
  femtosecondsPerTick: number,
  precisionFs: number,
): string {
  const bracketed = bracketedIn(code);
  const items: string[] = [];
  const nets = crossings.map(({ net, role }, index) => {
    const { left, right } = net;
    const [name, width] = [referenceTo(net, bracketed), Math.abs(left - right) + 1];
    const range = `[${width - 1}:0]`;
    if (role === 'driven') items.push(`reg ${range} tutti_drive_${index}_0; assign ${name} = tutti_drive_${index}_0;`);
    if (role === 'shared') items.push(...driversOf(index, range, name));
    if (role !== 'forced' && role !== 'forcedTo') return name;
    const drive = `tutti_drive_${index - (role === 'forced' ? 1 : 2)}_0`;
    const bits = Array.from({ length: width }, (_, place) => {
      const bit = width > 1 ? `${name}[${left > right ? left - place : left + place}]` : name;
      const differs = `${bit} !== ${drive}[${width - 1 - place}]`;
      return role === 'forced' ? `(${differs})` : `(${differs} ? ${bit} : 1'b0)`;
    });
    items.push(`wire ${range} tutti_port_${index} = {${bits.join(', ')}};`);
    return `tutti_port_${index}`;
  });
  for (let first = 0; first < nets.length; first += NETS_PER_CALL)
    items.push(`initial $tutti_bind(${first}, ${nets.slice(first, first + NETS_PER_CALL).join(', ')});`);
  if (femtosecondsPerTick < precisionFs) items.push(timeFormatOf(precisionFs));
  return `\n\`line 1 "tutti" 0\n${moduleOf(items, femtosecondsPerTick)}`;
}

/** A module that tells of the changes of some nets, each of one bit. */
export function watcherOf(code: string, nets: readonly HostedNet[], femtosecondsPerTick: number): string {
  const bracketed = bracketedIn(code);
  const blocks = nets.map(
    (net, index) => `always @(${referenceTo(net, bracketed)}) $tutti_note_number(${index}, $time);`,
  );
  return `\n\`resetall\n${tickTimescale(femtosecondsPerTick)}\nmodule tutti;\n${blocks.join('\n')}\nendmodule\n`;
}

/** The escaped names that end as an element of an array does. */
const bracketedIn = (code: string): Set<string> => new Set(code.match(/(?<=\\)\S+\](?!\S)/g));

/** A finer tick must not change the unit of `%t`. */
function timeFormatOf(precisionFs: number): string {
  const unit = Math.round(Math.log10(precisionFs)) - 15;
  return `initial begin $timeformat(${unit}, 0, "", 20); $tutti_ignore("first"); end`;
}

/** Verilog cannot say that the wrapper sets the time format before any other process starts, but vvp's input can. */
export function withTimeFormatFirst(assembly: string): string {
  return assembly.replace(/("\$tutti_ignore", "first".*\n\s+%end;\n\s+\.thread \w+);/, '$1, $$init;');
}

function referenceTo({ scope, name, word }: HostedNet, bracketed: ReadonlySet<string>): string {
  const steps = [escaped(name) + (word === undefined ? '' : `[${word}]`)];
  for (let own: HostedScope | undefined = scope; own; own = own.parent) {
    const [, stem, index] = (!bracketed.has(own.name) && /^(.*)(\[-?\d+\])$/.exec(own.name)) || ['', own.name, ''];
    steps.unshift(escaped(stem) + index);
  }
  return steps.join('.');
}

function moduleOf(items: readonly string[], femtosecondsPerTick: number): string {
  return `\`resetall
${tickTimescale(femtosecondsPerTick)}
module tutti;
  ${items.join('\n  ')}

  // 0 to settle again, all ones to let a round of updates go, one less to wait for tutti.c, or else the ticks to wait.
  reg [63:0] tutti_span;
  reg tutti_marker = 0;
  initial #0 forever begin
    $tutti_apply;
    #0 $tutti_check_alive;
    $tutti_park;
    if (&tutti_span[63:1]) begin
      if (tutti_span[0]) tutti_marker <= !tutti_marker;
      @(tutti_marker);
    end else if (tutti_span) #(tutti_span);
  end
endmodule
`;
}

function driversOf(index: number, range: string, net: string): string[] {
  return STRENGTHS.map((strength, rank) => {
    const driver = `tutti_drive_${index}_${rank}`;
    return `reg ${range} ${driver}; assign (${strength}0, ${strength}1) ${net} = ${driver};`;
  });
}

function declare({ direction, readsBack, width, isReal }: HdlPort, index: number): string[] {
  if (isReal) return [direction === 'input' ? `real tutti_drive_${index}_0;` : `wire real tutti_port_${index};`];
  const range = `[${width - 1}:0]`;
  if (direction === 'input') return [`reg ${range} tutti_drive_${index}_0;`];
  const drivers = driversOf(index, range, `tutti_port_${index}`);
  return [`wire ${range} tutti_port_${index};`, ...(direction === 'inout' || readsBack ? drivers : [])];
}
