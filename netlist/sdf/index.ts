import type { Diagnostics } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { TimingEditor } from '../annotation/editor';
import { Annotator } from './annotator';
import { type SdfOptions, SdfParser } from './parser';

/** What became of one file's entries. */
export interface SdfSummary {
  readonly file: string;
  entries: number;
  annotated: number;
  readonly annotatedByKeyword: Record<string, number>;
  /** The entries that were not applied in full, of which `unmatched` has the first. */
  unmatchedCount: number;
  readonly unmatched: { readonly line: number; readonly entry: string; readonly reason: string }[];
}

const MOST_LISTED = 100;
const MOST_WARNED = 5;

/** Applies an SDF file to a circuit, and warns of what it could not apply. Throws an InputError on bad syntax. */
export function annotateFromSdf(
  file: FileRequest,
  editor: TimingEditor,
  options: SdfOptions,
  diagnostics: Diagnostics,
): SdfSummary {
  const summary: SdfSummary = {
    file: file.path,
    entries: 0,
    annotated: 0,
    annotatedByKeyword: {},
    unmatchedCount: 0,
    unmatched: [],
  };
  const parser = new SdfParser(file, options);
  const warned = new Set<string>();
  let annotator: Annotator | undefined;
  for (const cell of parser.cells()) {
    const scopes = (annotator ??= new Annotator(editor, parser.design, parser.divider)).scopesOf(cell);
    for (const { keyword, at, body, shortfall } of cell.entries) {
      const reason = (typeof scopes === 'string' ? scopes : annotator.applyToAll(body, scopes, at)) ?? shortfall;
      summary.entries++;
      if (reason === undefined) {
        summary.annotated++;
        summary.annotatedByKeyword[keyword] = (summary.annotatedByKeyword[keyword] ?? 0) + 1;
        continue;
      }
      if (summary.unmatchedCount++ < MOST_LISTED) summary.unmatched.push({ line: at.line, entry: keyword, reason });
      if (warned.size === MOST_WARNED || warned.has(reason)) continue;
      warned.add(reason);
      diagnostics.warn('sdf-unmatched', `this ${keyword} is not fully annotated: ${reason}`, at);
    }
  }
  const start = { file: file.path, line: 1, column: 1 };
  const { entries, unmatchedCount } = summary;
  if (entries === 0) diagnostics.warn('sdf-empty', 'this file has no delays and no limits', start);
  else if (unmatchedCount > warned.size) {
    const message = `${unmatchedCount} of this file's ${entries} entries are not fully annotated`;
    diagnostics.warn('sdf-unmatched', message, start, "report.json lists them in the block's facts");
  }
  return summary;
}
