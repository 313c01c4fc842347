import { type Diagnostic, formatLocation, InputError, type Location } from '../base/diagnostic';
import { displayPath, readTextChunks } from '../base/text';

const MAX_SHOWN_COLUMNS = 120;
const ELLIPSIS = '...';
/** A quoted text, an escaped identifier, a name or number with any index or spaced unit, or else one character. */
const WORD =
  /^("[^"]*"|'[^']*'|\\\S+|[\d.]+(e[+-]?\d+)? ([fpnumµ]?s|m?v)\b|[^\s,;:=()[\]{}]+(\[[\d:]+\]|\([\w.]+\)(?=[\s,\]]|$))*|.)/iu;

/** A diagnostic as the terminal shows it: the message, then the source line with the word marked. No final newline. */
export function renderDiagnostic({ severity, code, message, at, hint }: Diagnostic): string {
  const place = at ? `${formatLocation({ ...at, file: displayPath(at.file) })}: ` : '';
  const line = at && sourceLine(at);
  const detail = line?.trim() ? markWord(line, at!.column - 1, hint) : hint ? [`  ${hint}`] : [];
  return [`${place}${severity}: ${message} [${code}]`, ...detail].map(printable).join('\n');
}

/** Reads no further than the line, since the file may be a long dump. */
function sourceLine({ file, line, column }: Location): string | undefined {
  let linesToSkip = line - 1;
  let text = '';
  try {
    for (const chunk of readTextChunks({ path: file })) {
      let start = 0;
      for (let end; linesToSkip > 0 && (end = chunk.indexOf('\n', start)) >= 0; linesToSkip--) start = end + 1;
      if (linesToSkip > 0) continue;
      const end = chunk.indexOf('\n', start);
      text += chunk.slice(start, end < 0 ? undefined : end);
      if (end >= 0 || text.length > column + MAX_SHOWN_COLUMNS) break;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
  return text;
}

function markWord(line: string, offset: number, hint: string | undefined): string[] {
  const wordStart = Math.max(0, Math.min(offset, line.length));
  const from = line.length > MAX_SHOWN_COLUMNS ? Math.max(0, wordStart - MAX_SHOWN_COLUMNS / 2) : 0;
  const to = from + MAX_SHOWN_COLUMNS;
  const before = (from > 0 ? ELLIPSIS : '') + line.slice(from, wordStart);
  const rest = line.slice(wordStart, to);
  // Tabs are kept, so that the carets line up at any tab width.
  const carets = before.replace(/[^\t]/gu, ' ') + '^'.repeat(WORD.exec(rest)?.[0].length ?? 1);
  return [before + rest + (to < line.length ? ELLIPSIS : ''), hint ? `${carets} ${hint}` : carets];
}

/** Keeps the control characters of a user's file from reaching the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, '?');
}
