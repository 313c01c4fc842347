import { basename, dirname, join, resolve } from 'node:path';
import type { Adapter } from '../../backplane/contract';
import { BridgeSimulation, type Complaint } from '../../support/hdl/bridge';
import type { BridgeDesign } from '../../support/hdl/design';
import { innerNodes } from '../../support/hdl/nodes';
import { portBits } from '../../support/hdl/signals';
import { Sources } from '../../support/hdl/sources';
import { vpiModule } from '../../support/hdl/vpi-module';
import { type Program, requireProgram, runProgram } from '../../support/programs/programs';
import { ASSEMBLY, buildIcarus } from './build';
import type { IcarusOptions } from './declaration';

const IVERILOG: Program = { name: 'iverilog', debianPackage: 'iverilog' };
const VVP: Program = { name: 'vvp', debianPackage: 'iverilog' };

/** An exchange with the child, and then roughly what vvp takes to run a design of some size for a cycle. */
const BASE_NANOSECONDS = 20_000;
const NANOSECONDS_PER_ASSEMBLY_BYTE = 0.2;

export const icarusAdapter: Adapter<BridgeDesign, IcarusOptions> = {
  load(request) {
    const at = request.locate('adapter');
    const [iverilog, vvp] = [IVERILOG, VVP].map((program) => requireProgram(program, at));
    const sources = new Sources(request, 'Verilog');
    const { folder, facts } = buildIcarus(request, sources, iverilog);
    sources.report(facts.warnings);
    const bridge = vpiModule('adapters/icarus/tutti.c', vvp, () => includeFlags(iverilog), at);
    const loadsBridge = ['-M', dirname(bridge), '-m', basename(bridge, '.vpi')];
    const design: BridgeDesign = {
      ...sources.settings,
      name: 'vvp',
      program: vvp,
      args: ['-n', ...loadsBridge, join(folder, ASSEMBLY), ...request.options.runArguments],
      ports: facts.ports,
      answersLate: facts.answersLate,
    };
    return {
      design,
      ports: portBits(facts.ports),
      mayFloat: () => sources.mayFloat(),
      cost: BASE_NANOSECONDS + NANOSECONDS_PER_ASSEMBLY_BYTE * facts.assemblyBytes,
      naming: { declaresBuses: true },
      facts: { top: facts.top },
      nodes: innerNodes(design),
    };
  },

  start(design, host) {
    return new BridgeSimulation(design, host, complaintIn);
  },
};

function includeFlags(iverilog: string): string[] {
  const { stdout } = runProgram(join(dirname(iverilog), 'iverilog-vpi'), ['--cflags']);
  return stdout.split(/\s+/).filter((flag) => flag.startsWith('-I'));
}

/** What `$error`, `$fatal` and failed assertions print. */
function complaintIn(printed: string, folder: string): Complaint | undefined {
  const [, kind, file, line, message] = /^(ERROR|FATAL): (.+?):(\d+): ?(.*)/.exec(printed) ?? [];
  if (!kind) return undefined;
  const at = { file: resolve(folder, file), line: Number(line), column: 1 };
  return { isFatal: kind === 'FATAL', message: message.trim() || 'an assertion failed', at };
}
