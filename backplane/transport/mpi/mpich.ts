import { inputError } from '../../../base/diagnostic';

/** The constants of the MPICH ABI, which Intel MPI, MVAPICH and Cray MPICH share. */
const COMM_WORLD = 0x44000000;
const BYTE = 0x4c00010d;
const ERRORS_RETURN = 0x54000001;
const ANY_SOURCE = -2;
const ANY_TAG = -1;
const MAX_ERROR_STRING = 512;
const enum Status {
  Source = 2,
  Tag = 3,
  Words = 5,
}

const LIBRARY_NAMES = ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'];
const HOW_TO_INSTALL =
  'install MPICH (on Debian: apt install mpich), or set TUTTI_MPI_LIBRARY to a library with its ABI, such as Intel MPI or MVAPICH';

type NativeCall = (...parameters: unknown[]) => number;

/** As much of koffi as is used here, since it need not be installed. */
interface Koffi {
  load(name: string): { func(prototype: string): NativeCall };
  alloc(type: string, count: number): unknown;
  view(pointer: unknown, bytes: number): ArrayBuffer;
}

/** Memory that stays where it is while MPI sends from it. */
export interface SendBuffer {
  readonly pointer: unknown;
  readonly memory: ArrayBuffer;
  readonly request: Int32Array;
}

export interface Envelope {
  readonly source: number;
  readonly tag: number;
  readonly byteCount: number;
}

export class MpiError extends Error {}

/** The few MPI calls that Tutti makes, on the world communicator. */
export class Mpich {
  readonly rank: number;
  readonly size: number;
  private readonly koffi: Koffi;
  private readonly calls: ReturnType<typeof declareCalls>;
  private readonly status = new Int32Array(Status.Words);
  private readonly answer = new Int32Array(1);

  /** Throws an InputError that says what to install, or how to launch. */
  constructor() {
    if (process.env.OMPI_COMM_WORLD_SIZE !== undefined) {
      const message = "this run was launched by Open MPI, whose binary interface is not MPICH's, which Tutti uses";
      const hint = "install MPICH beside it (on Debian: apt install mpich) and launch with MPICH's own mpiexec.mpich";
      throw inputError('open-mpi', message, undefined, hint);
    }
    this.koffi = loadKoffi();
    this.calls = declareCalls(loadLibrary(this.koffi));
    const { calls, answer } = this;
    this.check(calls.init(null, null));
    this.check(calls.setErrorHandler(COMM_WORLD, ERRORS_RETURN));
    this.check(calls.rank(COMM_WORLD, answer));
    this.rank = answer[0];
    this.check(calls.size(COMM_WORLD, answer));
    this.size = answer[0];
  }

  allocate(byteCount: number): SendBuffer {
    const pointer = this.koffi.alloc('uint8_t', byteCount);
    return { pointer, memory: this.koffi.view(pointer, byteCount), request: new Int32Array(1) };
  }

  /** Returns at once. The buffer is MPI's until `isSent`. */
  startSending({ pointer, request }: SendBuffer, byteCount: number, peer: number, tag: number): void {
    this.check(this.calls.isend(pointer, byteCount, BYTE, peer, tag, COMM_WORLD, request));
  }

  isSent({ request }: SendBuffer): boolean {
    this.check(this.calls.test(request, this.answer, this.status));
    return this.answer[0] !== 0;
  }

  /** The next message that has arrived from any rank. */
  probe(): Envelope | undefined {
    const { calls, answer, status } = this;
    this.check(calls.iprobe(ANY_SOURCE, ANY_TAG, COMM_WORLD, answer, status));
    if (answer[0] === 0) return undefined;
    this.check(calls.getCount(status, BYTE, answer));
    return { source: status[Status.Source], tag: status[Status.Tag], byteCount: answer[0] };
  }

  receive({ source, tag, byteCount }: Envelope): ArrayBuffer {
    const bytes = new Uint8Array(byteCount);
    this.check(this.calls.recv(bytes, byteCount, BYTE, source, tag, COMM_WORLD, this.status));
    return bytes.buffer;
  }

  finalize(): void {
    this.check(this.calls.finalize());
  }

  /** Ends every rank, this one too. */
  abort(exitCode: number): void {
    this.calls.abort(COMM_WORLD, exitCode);
  }

  private check(code: number): void {
    if (code === 0) return;
    const text = Buffer.alloc(MAX_ERROR_STRING);
    this.calls.errorString(code, text, this.answer);
    throw new MpiError(`MPI failed: ${text.toString('utf8', 0, this.answer[0]).replace(/\s+/g, ' ')}`);
  }
}

function loadKoffi(): Koffi {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- It is an optional dependency.
    return require('koffi') as Koffi;
  } catch {
    throw inputError('missing-koffi', '--mpi needs the optional package "koffi"', undefined, 'run "npm install koffi"');
  }
}

function loadLibrary(koffi: Koffi): ReturnType<Koffi['load']> {
  // UCX, under many an MPICH, would rewrite mmap and move the end of the heap while Node's threads use them.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const stated = process.env.TUTTI_MPI_LIBRARY;
  const names = stated ? [stated] : LIBRARY_NAMES;
  for (const name of names) {
    try {
      return koffi.load(name);
    } catch {
      continue;
    }
  }
  throw inputError('missing-mpi', `--mpi cannot load ${names.join(' or ')}`, undefined, HOW_TO_INSTALL);
}

/** Throws an InputError if the library cannot be loaded, or lacks a call. Does not start MPI. */
export function checkMpiLibrary(): void {
  declareCalls(loadLibrary(loadKoffi()));
}

const PROTOTYPES = {
  init: 'MPI_Init(void *, void *)',
  setErrorHandler: 'MPI_Comm_set_errhandler(int, int)',
  rank: 'MPI_Comm_rank(int, void *)',
  size: 'MPI_Comm_size(int, void *)',
  isend: 'MPI_Isend(void *, int, int, int, int, int, void *)',
  test: 'MPI_Test(void *, void *, void *)',
  iprobe: 'MPI_Iprobe(int, int, int, void *, void *)',
  getCount: 'MPI_Get_count(void *, int, void *)',
  recv: 'MPI_Recv(void *, int, int, int, int, int, void *)',
  errorString: 'MPI_Error_string(int, void *, void *)',
  finalize: 'MPI_Finalize()',
  abort: 'MPI_Abort(int, int)',
};

function declareCalls(library: ReturnType<Koffi['load']>): Record<keyof typeof PROTOTYPES, NativeCall> {
  const calls = Object.entries(PROTOTYPES).map(([name, prototype]) => [name, library.func(`int ${prototype}`)]);
  return Object.fromEntries(calls) as Record<keyof typeof PROTOTYPES, NativeCall>;
}
