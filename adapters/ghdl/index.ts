import { resolve } from 'node:path';
import type { Adapter } from '../../backplane/contract';
import { BridgeSimulation, type Complaint } from '../../support/hdl/bridge';
import type { BridgeDesign } from '../../support/hdl/design';
import { innerNodes } from '../../support/hdl/nodes';
import { portBits } from '../../support/hdl/signals';
import { Sources } from '../../support/hdl/sources';
import { vpiModule } from '../../support/hdl/vpi-module';
import { type Program, requireProgram } from '../../support/programs/programs';
import { Ghdl, includeFlags } from './build';
import type { GhdlOptions } from './declaration';

const GHDL: Program = { name: 'ghdl', debianPackage: 'ghdl' };

/** An exchange with the child, and then roughly what GHDL takes to run a design of some size for a cycle. */
const BASE_NANOSECONDS = 20_000;
const NANOSECONDS_PER_CHARACTER = 0.5;

export const ghdlAdapter: Adapter<BridgeDesign, GhdlOptions> = {
  load(request) {
    const at = request.locate('adapter');
    const path = requireProgram(GHDL, at);
    const sources = new Sources(request, 'VHDL');
    const bridge = vpiModule(['adapters/ghdl/tutti.c'], path, () => includeFlags(path), at);
    const ghdl = new Ghdl(request, sources, path, bridge);
    const { folder, facts } = ghdl.build();
    sources.report(facts.warnings);
    const design: BridgeDesign = {
      ...sources.settings,
      ...ghdl.command(folder, facts.unit),
      name: 'ghdl',
      ports: facts.ports,
      neverWaits: facts.neverWaits,
      answersLate: true,
      chatter: String.raw`^(loading VPI module '.*'|VPI module loaded!)$`,
    };
    return {
      design,
      ports: portBits(facts.ports),
      mayFloat: () => sources.mayFloat(),
      cost: sources.all.reduce((sum, { text }) => sum + NANOSECONDS_PER_CHARACTER * text.length, BASE_NANOSECONDS),
      naming: { declaresBuses: true, ignoresCase: true },
      facts: { top: facts.top },
      nodes: innerNodes(design),
    };
  },

  start(design, host) {
    return new BridgeSimulation(design, host, complaintIn);
  },
};

/** What assertions and reports of severity error and failure print, and a zero-delay loop. */
function complaintIn(printed: string, folder: string): Complaint | undefined {
  if (/:info: simulation stopped @.* by --stop-delta/.test(printed)) return { isFatal: true, message: printed };
  const report = /^(.+?):(\d+):(\d+):@\w+:\((?:assertion|report|psl assertion) (error|failure)\): ?(.*)/.exec(printed);
  if (!report) return undefined;
  const [, file, line, column, severity, message] = report;
  const at = { file: resolve(folder, file), line: Number(line), column: Number(column) };
  return { isFatal: severity === 'failure', message, at };
}
