import type { Row } from './case';
import type { Cost } from './measure';

const HEADINGS = ['Work', 'Peer', 'Tutti s (CPU)', 'Peer s (CPU)', 'Peer / Tutti', 'Tutti MB', 'Peer MB', 'Answers'];

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

function formatSeconds({ seconds, cpuSeconds }: Cost): string {
  return seconds.toFixed(2) + (cpuSeconds === undefined ? '' : ` (${cpuSeconds.toFixed(2)})`);
}

function cellsOf({ work, peerName, tutti, peer, verdict }: Row): string[] {
  return [
    work,
    peerName,
    formatSeconds(tutti),
    formatSeconds(peer),
    (peer.seconds / tutti.seconds).toFixed(2),
    ...[tutti, peer].map(({ peakMegabytes }) => peakMegabytes?.toFixed(0) ?? '-'),
    verdict.agrees ? verdict.detail : `DIFFER: ${verdict.detail}`,
  ];
}

/** In Markdown, aligned so that it also reads in a terminal. */
export function formatTable(rows: readonly Row[]): string {
  const body = rows.map(cellsOf);
  const widths = HEADINGS.map((heading, column) => Math.max(heading.length, ...body.map((row) => row[column].length)));
  return [HEADINGS, widths.map((width) => '-'.repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}
