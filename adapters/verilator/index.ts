import { join } from 'node:path';
import { type Adapter, type Host, Logic, logicOf, type Ticks } from '../../backplane/contract';
import { formatBitName } from '../../netlist/names';
import { BridgeSimulation, type Complaint } from '../../support/hdl/bridge';
import type { BridgeDesign } from '../../support/hdl/design';
import type { VerilogOptions } from '../../support/hdl/options';
import { portBits } from '../../support/hdl/signals';
import { Sources } from '../../support/hdl/sources';
import { buildVerilator, EXECUTABLE } from './build';

/** An exchange with the child, and then roughly what a compiled design of some size takes for a cycle. */
const BASE_NANOSECONDS = 10_000;
const NANOSECONDS_PER_CHARACTER = 0.01;

export const verilatorAdapter: Adapter<BridgeDesign, VerilogOptions> = {
  load(request) {
    const sources = new Sources(request, 'Verilog');
    const { folder, facts } = buildVerilator(request, sources);
    sources.report(facts.warnings);
    const { ports } = facts;
    const program = join(folder, EXECUTABLE);
    return {
      design: { ...sources.settings, name: 'the Verilator model', program, args: request.options.runArguments, ports },
      ports: portBits(ports),
      mayFloat: () => sources.mayFloat(),
      cost: BASE_NANOSECONDS + NANOSECONDS_PER_CHARACTER * facts.sourceCharacters,
      naming: { declaresBuses: true },
      facts: { top: facts.top },
      nodes: () => [],
    };
  },

  start(design, host) {
    return new TwoValuedSimulation(design, host);
  },
};

/** Warns of the first input that goes back to x or z. Those that only start so are too common to be news. */
class TwoValuedSimulation extends BridgeSimulation {
  private hasWarned = false;

  constructor(design: BridgeDesign, host: Host) {
    super(design, host, complaintIn);
  }

  override input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    if (logicOf(value) >= Logic.X && tick > 0 && !this.hasWarned) this.warnOfUnknown(port, logicOf(value));
    super.input(tick, delta, port, value, slope);
  }

  private warnOfUnknown(index: number, value: Logic): void {
    const port = this.ports[index];
    if (port.kind === 'voltage' || (port.direction === 'inout' && value === Logic.Z)) return;
    this.hasWarned = true;
    this.host.warn({
      code: 'two-valued',
      message: `input "${formatBitName(port)}" of block "${this.design.block}" became ${'01xz'[value]}, which Verilator reads as 0`,
      at: port.at,
      hint: 'the "icarus" adapter keeps x and z',
    });
  }
}

/** Verilator stops at `$error` and at a failed assertion, as it does at `$fatal`. */
function complaintIn(printed: string): Complaint | undefined {
  return /^(\[\d+\] )?%(Error|Fatal): .+:\d+: /.test(printed) ? { isFatal: true, message: printed } : undefined;
}
