import { distance } from 'fastest-levenshtein';
import type { DiagnosticCode } from './catalogue';

export type { DiagnosticCode };

/** Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** A stable name, such as `unknown-key`: one from the catalogue, or an outside adapter's own. */
  readonly code: string;
  readonly message: string;
  readonly at?: Location;
  /** The likely fix. */
  readonly hint?: string;
}

/** The user's input is wrong. Carries every fault that was found. */
export class InputError extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ at, message }) => (at ? `${formatLocation(at)}: ${message}` : message)).join('\n'));
    this.name = 'InputError';
  }
}

/** For a fault that a reader cannot go on from. */
export function inputError(code: DiagnosticCode, message: string, at?: Location, hint?: string): InputError {
  return new InputError([{ severity: 'error', code, message, at, hint }]);
}

/** Collects faults, so that the user sees them all in one go. */
export class Diagnostics<Code extends string = DiagnosticCode> {
  readonly all: Diagnostic[] = [];

  error(code: Code, message: string, at?: Location, hint?: string): void {
    this.all.push({ severity: 'error', code, message, at, hint });
  }

  warn(code: Code, message: string, at?: Location, hint?: string): void {
    this.all.push({ severity: 'warning', code, message, at, hint });
  }

  get hasErrors(): boolean {
    return this.all.some(({ severity }) => severity === 'error');
  }

  /** Runs a step that may throw an InputError, and keeps its faults instead. */
  attempt<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error.diagnostics !== this.all) this.all.push(...error.diagnostics);
      return undefined;
    }
  }

  throwIfErrors(): void {
    if (this.hasErrors) throw new InputError(this.all);
  }
}

export function formatLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}

/** A hint that names the candidate nearest to a misspelt word, if one is near enough to have been meant. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(word.toLowerCase(), candidate.toLowerCase());
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
  }
  return best === undefined ? undefined : `did you mean "${best}"?`;
}
