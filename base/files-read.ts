import { resolve } from 'node:path';
import type { Location } from './diagnostic';
import type { FileRequest } from './file-request';

let log: Map<string, FileRequest> | undefined;

/** Does synchronous work, and lists the files that it read, however deep in includes. */
export function withFilesRead<Result>(work: () => Result): { result: Result; filesRead: FileRequest[] } {
  const outer = log;
  const own = (log = new Map<string, FileRequest>());
  try {
    return { result: work(), filesRead: [...own.values()] };
  } finally {
    log = outer;
    own.forEach(noteFileRead);
  }
}

/** The readers do this themselves. It is for a file that another program reads on Tutti's behalf. */
export function noteFileRead(request: FileRequest): void {
  if (log && !log.has(request.path)) log.set(request.path, request);
}

export const mayBeResult = (path: string): boolean => /\.(?:vcd|fst|saif|json|html|csv|xml)$/.test(path);

const QUOTED_RESULT = /(?<=["'`])[^"'`\n]{1,1024}\.(?:vcd|fst|saif|json|html|csv|xml)(?=["'`])/g;

/** A design or a model may open a file that it names once the run has started. Only those that could be results matter. */
export function noteFilesQuoted(text: string, folders: readonly string[], at?: Location): void {
  if (!log) return;
  for (const name of text.match(QUOTED_RESULT) ?? [])
    for (const folder of folders) noteFileRead({ path: resolve(folder, name), at });
}
