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
