import { type DiagnosticCode, inputError, type InputError, type Location } from '../../base/diagnostic';
import type { SourceText } from '../../base/text';

/** A place in any of the files read, as one number: far cheaper to keep for each token than a Location. */
export type Position = number;

const NEEDS_ANOTHER_ADAPTER = 'behavioural code needs the `icarus` or `verilator` adapter';

/** Lays the files end to end, so that a Position names a file as well as a place in it. */
export class Sources {
  private readonly files: { readonly start: Position; readonly source: SourceText }[] = [];
  private end = 0;

  /** Returns the position of the file's first character. */
  add(source: SourceText): Position {
    const start = this.end;
    this.files.push({ start, source });
    this.end += source.text.length + 1;
    return start;
  }

  locate(position: Position): Location {
    let place = this.files.length - 1;
    while (this.files[place].start > position) place--;
    const { start, source } = this.files[place];
    return source.locate(position - start);
  }

  error(code: DiagnosticCode, message: string, at: Position, hint?: string): InputError {
    return inputError(code, message, this.locate(at), hint);
  }

  /** Valid Verilog that describes no gates. */
  refuse(what: string, at: Position): InputError {
    return this.error('unsupported-verilog', `the gate adapter cannot run ${what}`, at, NEEDS_ANOTHER_ADAPTER);
  }
}
