import { join, resolve } from 'node:path';
import type { Adapter } from '../../backplane/contract';
import { BridgeSimulation, type Complaint } from '../../support/hdl/bridge';
import type { BridgeDesign } from '../../support/hdl/design';
import { innerNodes } from '../../support/hdl/nodes';
import { portBits } from '../../support/hdl/signals';
import { Sources } from '../../support/hdl/sources';
import { BenchSimulation } from './bench';
import { ASSEMBLY, buildIcarus } from './build';
import type { IcarusOptions } from './declaration';
import { IcarusHosting } from './hosting';
import { costOf, findPrograms } from './programs';

export const icarusAdapter: Adapter<BridgeDesign, IcarusOptions> = {
  load(request) {
    const { iverilog, vvp, loadsBridge } = findPrograms(request.locate('adapter'));
    const { simulatorArguments, runArguments } = request.options;
    const sources = new Sources(request, 'Verilog');
    const { folder, facts } = buildIcarus(request, sources, iverilog);
    sources.report(facts.warnings);
    const design: BridgeDesign = {
      ...sources.settings,
      name: 'vvp',
      program: vvp,
      args: ['-n', ...loadsBridge, ...simulatorArguments, join(folder, ASSEMBLY), ...runArguments],
      ports: facts.ports,
      answersLate: facts.answersLate,
    };
    return {
      design,
      ports: portBits(facts.ports),
      mayFloat: () => sources.mayFloat(),
      cost: costOf(facts.assemblyBytes),
      naming: { declaresBuses: true },
      facts: { top: facts.top },
      nodes: innerNodes(design),
    };
  },

  start(design, host) {
    return new (design.isBench ? BenchSimulation : BridgeSimulation)(design, host, complaintIn);
  },

  hosting: (request) => new IcarusHosting(request),
};

/** What `$error`, `$fatal` and failed assertions print. */
function complaintIn(printed: string, folder: string): Complaint | undefined {
  const [, kind, file, line, message] = /^(ERROR|FATAL): (.+?):(\d+): ?(.*)/.exec(printed) ?? [];
  if (!kind) return undefined;
  const at = { file: resolve(folder, file), line: Number(line), column: 1 };
  return { isFatal: kind === 'FATAL', message: message.trim() || 'an assertion failed', at };
}
