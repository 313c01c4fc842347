import type { DiagnosticCode, Diagnostics, Location } from './diagnostic';

export interface Warning {
  readonly code: DiagnosticCode;
  readonly message: string;
  readonly at?: Location;
  readonly hint?: string;
}

/** Gives one warning for each kind of thing, at the first place where it was met and with the number of places. */
export class RepeatedWarnings {
  private readonly kinds = new Map<string, { readonly first: Warning; count: number }>();
  private readonly lines = new Set<string>();

  /** `describe` is called only for the first of its kind. */
  add(kind: string, describe: () => Warning): void {
    const known = this.kinds.get(kind);
    if (known) known.count++;
    else this.kinds.set(kind, { first: describe(), count: 1 });
  }

  /** Those with the same message are of one kind. A line counts once, however often it is read. */
  warn(code: DiagnosticCode, message: string, at: Location, hint?: string): void {
    const line = `${at.line} ${at.file} ${message}`;
    if (!this.lines.has(line)) this.add(message, () => ({ code, message, at, hint }));
    this.lines.add(line);
  }

  report(diagnostics: Diagnostics): void {
    for (const { first, count } of this.kinds.values()) {
      const message = count > 1 ? `${first.message} (the first of ${count})` : first.message;
      diagnostics.warn(first.code, message, first.at, first.hint);
    }
    this.kinds.clear();
  }
}
