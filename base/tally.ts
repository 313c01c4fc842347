import type { DiagnosticCode, Diagnostics, Location } from './diagnostic';

/** Gives one warning for all the lines that have the same fault: at the first, and with their count. */
export class Tally {
  private readonly given = new Map<string, { warning: { message: string }; lines: Set<string> }>();

  constructor(private readonly diagnostics: Diagnostics) {}

  warn(code: DiagnosticCode, message: string, at: Location, hint?: string): void {
    const line = `${at.line} ${at.file}`;
    const known = this.given.get(message);
    if (known) {
      const { size } = known.lines.add(line);
      if (size > 1) known.warning.message = `${message} (${size} lines)`;
      return;
    }
    const warning = { severity: 'warning' as const, code, message, at, hint };
    this.diagnostics.all.push(warning);
    this.given.set(message, { warning, lines: new Set([line]) });
  }
}
