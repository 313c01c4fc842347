import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readConfig } from '../../backplane/config/read-config';
import type { ElementGraph } from '../../backplane/contract';
import { loadBlocks } from '../../backplane/planner/loading';
import { Partitioner } from '../../backplane/planner/partition/partitioner';
import { Diagnostics } from '../../base/diagnostic';
import { BUILT_IN } from '../../host/built-in';
import type { Case, Row } from '../case';
import { publicCircuit, TUTTI } from '../paths';
import { METIS } from '../peers';
import { formatCount } from '../table';

function graphOf(configPath: string): ElementGraph {
  const diagnostics = new Diagnostics();
  const [{ model }] = loadBlocks(readConfig(configPath, BUILT_IN, {}, diagnostics), BUILT_IN.adapterOf, diagnostics);
  return model.splitting!.division!.open([]).graph;
}

/** The same elements and weights, with links that have no direction. */
function toMetis({ costs, links }: ElementGraph): string {
  const neighbours = Array.from(costs, () => new Set<number>());
  links.forEach((element, end) => element !== links[end ^ 1] && neighbours[element].add(links[end ^ 1] + 1));
  const edgeCount = neighbours.reduce((count, own) => count + own.size, 0) / 2;
  const lines = neighbours.map((own, element) => [costs[element], ...own].join(' '));
  return [`${costs.length} ${edgeCount} 010`, ...lines, ''].join('\n');
}

function countCutNets({ links }: ElementGraph, partOf: ArrayLike<number>): number {
  return new Set(links.filter((element, end) => end % 2 === 0 && partOf[element] !== partOf[links[end + 1]])).size;
}

/** The links that leave a part of logic for an earlier one. */
function countBackLinks({ links }: ElementGraph, partOf: Int32Array, stageCount: number): number {
  return links.filter(
    (from, end) => end % 2 === 0 && partOf[from] < stageCount && partOf[links[end + 1]] < partOf[from],
  ).length;
}

/** Tutti's time includes reading the netlist and building the parts; METIS starts from the graph. */
export function againstMetis(circuitName: string, counts: readonly number[]): Case {
  const netlist = publicCircuit(`itc99/${circuitName}.bench`);
  return {
    name: `metis-${circuitName}`,
    summary: `partitioning ${circuitName}, and the cut beside that of METIS, whose parts have no order`,
    peers: [METIS],
    files: [netlist],
    async run(bench) {
      const write = (count: number): void =>
        bench.write(
          'run.yaml',
          `until: 1ns\nblocks:\n  chip: { adapter: gate, files: [${JSON.stringify(netlist)}], partitions: ${count} }\n`,
        );
      write(1);
      const graph = graphOf(join(bench.folder, 'run.yaml'));
      bench.write('chip.graph', toMetis(graph));
      const rows: Row[] = [];
      for (const count of counts) {
        write(count);
        const tutti = await bench.time([process.execPath, TUTTI, 'partition', 'run.yaml']);
        const peer = await bench.time([METIS.program, '-objtype=vol', 'chip.graph', `${count}`]);

        const theirs = readFileSync(join(bench.folder, `chip.graph.part.${count}`), 'utf8')
          .split('\n')
          .map(Number);
        const { partOf, stageCount } = new Partitioner(graph).split(count);
        const backLinks = countBackLinks(graph, partOf, stageCount);
        const detail = `${formatCount(countCutNets(graph, partOf))} nets cut; METIS ${formatCount(countCutNets(graph, theirs))}`;
        const verdict = {
          agrees: backLinks === 0,
          detail: backLinks === 0 ? detail : `${backLinks} links run backwards`,
        };
        rows.push({ work: `${circuitName} into ${count} parts`, peerName: METIS.name, tutti, peer, verdict });
      }
      return rows;
    },
  };
}
