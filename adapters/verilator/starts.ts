import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isNamedAsClock } from '../../netlist/names';
import { type HdlPort, Start } from '../../support/hdl/signals';

/**
 * Finds clocks and asynchronous resets in the C++ that Verilator has written. Its debug messages list the edges that
 * each process waits for. Of several edges, the clock is the one whose level no process reads.
 */
export function withStarts(ports: readonly HdlPort[], folder: string): HdlPort[] {
  const code = readdirSync(folder)
    .filter((name) => name.endsWith('.cpp'))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('');
  const processes = code.match(/^\S.*_nba_sequent.*\{$[^]*?^\}/gm) ?? [];
  const read = new Set(processes.flatMap((body) => body.match(/(?<=\btutti_in_)\d+\b/g) ?? []).map(Number));
  const resets = new Map<number, Start>();
  const clocks = new Set<number>();
  for (const [trigger] of code.matchAll(/is active: @\(.*/g)) {
    const edges = [...trigger.matchAll(/(pos|neg)edge tutti_in_(\d+)\b/g)];
    const edgeCount = trigger.match(/(pos|neg)edge /g)?.length;
    const unread = edges.map(([, , port]) => Number(port)).filter((port) => !read.has(port));
    const clock = edges.length === edgeCount && unread.length === 1 ? unread[0] : undefined;
    for (const [, edge, digits] of edges) {
      const port = Number(digits);
      if (edgeCount === 1 || port === clock) clocks.add(port);
      else resets.set(port, edge === 'pos' ? Start.FromZero : Start.FromOne);
    }
  }
  return ports.map((port, index) => {
    if (port.isReal) return port;
    const isClock = isNamedAsClock(port.name) || (clocks.has(index) && !resets.has(index));
    return isClock ? { ...port, isClock } : { ...port, start: resets.get(index) ?? port.start };
  });
}
