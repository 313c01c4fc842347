import type { Diagnostics, Location } from '../../base/diagnostic';
import { RepeatedWarnings } from '../../base/repeated-warnings';

/** What became of one file's entries. */
export interface SdfSummary {
  readonly file: string;
  readonly entries: number;
  readonly annotated: number;
  readonly annotatedByKeyword: Readonly<Record<string, number>>;
  /** The entries that were not applied in full, of which `unmatched` has the first. */
  readonly unmatchedCount: number;
  readonly unmatched: readonly { readonly line: number; readonly entry: string; readonly reason: string }[];
}

export const UNSUPPORTED_REASON = 'it is not supported';

const MOST_LISTED = 100;
const MOST_WARNED = 5;

/** Counts the entries of an SDF file, and warns of those that were not applied in full. */
export class Tally {
  private readonly annotated = new Map<string, number>();
  private readonly unmatched: SdfSummary['unmatched'][number][] = [];
  private unmatchedCount = 0;
  private readonly warned = new Set<string>();
  private readonly unsupported = new RepeatedWarnings();
  private unsupportedCount = 0;

  constructor(
    private readonly file: string,
    private readonly diagnostics: Diagnostics,
  ) {}

  addAnnotated(keyword: string, count: number): void {
    this.annotated.set(keyword, (this.annotated.get(keyword) ?? 0) + count);
  }

  addUnmatched(keyword: string, reason: string, at: Location): void {
    const { warned } = this;
    if (this.unmatchedCount++ < MOST_LISTED) this.unmatched.push({ line: at.line, entry: keyword, reason });
    const message = `this ${keyword} is not fully annotated: ${reason}`;
    // Names that do not match come in any number, but each construct that is not supported has its warning.
    if (reason.includes('not supported')) {
      this.unsupportedCount++;
      this.unsupported.add(reason === UNSUPPORTED_REASON ? keyword : reason, () => ({
        code: 'sdf-unmatched',
        message,
        at,
      }));
    } else if (warned.size < MOST_WARNED && !warned.has(reason)) {
      warned.add(reason);
      this.diagnostics.warn('sdf-unmatched', message, at);
    }
  }

  finish(): SdfSummary {
    const { file, diagnostics, unmatchedCount, unmatched } = this;
    const annotated = [...this.annotated.values()].reduce((sum, count) => sum + count, 0);
    const entries = annotated + unmatchedCount;
    const start = { file, line: 1, column: 1 };
    this.unsupported.report(diagnostics);
    if (entries === 0) diagnostics.warn('sdf-empty', 'this file has no delays and no limits', start);
    else if (unmatchedCount > this.warned.size + this.unsupportedCount) {
      const message = `${unmatchedCount} of this file's ${entries} entries are not fully annotated`;
      diagnostics.warn('sdf-unmatched', message, start, "report.json lists them in the block's facts");
    }
    const annotatedByKeyword = Object.fromEntries(this.annotated);
    return { file, entries, annotated, annotatedByKeyword, unmatchedCount, unmatched };
  }
}
