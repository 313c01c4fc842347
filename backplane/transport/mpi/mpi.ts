import { inputError } from '../../../base/diagnostic';
import { loadMpi } from './library';

const ANY_TAG = -1;
// These have room for those of either family.
const MAX_ERROR_STRING = 512;
const STATUS_INTS = 8;
const REQUEST_INTS = 2;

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

/** The number of ranks that the launcher says it has started, or NaN. */
export const launchedSize = (): number => Number(process.env.PMI_SIZE ?? process.env.OMPI_COMM_WORLD_SIZE);

/** The few MPI calls that Tutti makes, on the world communicator. */
export class Mpi {
  readonly rank: number;
  readonly size: number;
  private readonly library = loadMpi();
  private readonly status = new Int32Array(STATUS_INTS);
  private readonly answer = new Int32Array(1);

  /** Throws an InputError that says what to install, or how to launch. */
  constructor() {
    const { calls, world, errorsReturn, abi } = this.library;
    const { answer } = this;
    this.check(calls.init(null, null));
    this.check(calls.setErrorHandler(world, errorsReturn));
    this.check(calls.rank(world, answer));
    this.rank = answer[0];
    this.check(calls.size(world, answer));
    this.size = answer[0];
    if (this.size > 1 || !(launchedSize() > 1)) return;
    // Each rank would make the whole run, and all would write the same files.
    this.finalize();
    const message = `the launcher started ${launchedSize()} ranks, but the library of ${abi.name} cannot join them`;
    throw inputError('missing-mpi', message, undefined, "name the library of the launcher's MPI in TUTTI_MPI_LIBRARY");
  }

  allocate(byteCount: number): SendBuffer {
    const { koffi } = this.library;
    const pointer = koffi.alloc('uint8_t', byteCount);
    return { pointer, memory: koffi.view(pointer, byteCount), request: new Int32Array(REQUEST_INTS) };
  }

  /** Returns at once. The buffer is MPI's until `isSent`. */
  startSending({ pointer, request }: SendBuffer, byteCount: number, peer: number, tag: number): void {
    const { calls, world, byte } = this.library;
    this.check(calls.isend(pointer, byteCount, byte, peer, tag, world, request));
  }

  isSent({ request }: SendBuffer): boolean {
    this.check(this.library.calls.test(request, this.answer, this.status));
    return this.answer[0] !== 0;
  }

  /** The next message that has arrived from any rank. */
  probe(): Envelope | undefined {
    const { answer, status } = this;
    const { calls, world, byte, abi } = this.library;
    this.check(calls.iprobe(abi.anySource, ANY_TAG, world, answer, status));
    if (answer[0] === 0) return undefined;
    this.check(calls.getCount(status, byte, answer));
    return { source: status[abi.sourceAt], tag: status[abi.sourceAt + 1], byteCount: answer[0] };
  }

  receive({ source, tag, byteCount }: Envelope): ArrayBuffer {
    const { calls, world, byte } = this.library;
    const bytes = new Uint8Array(byteCount);
    this.check(calls.recv(bytes, byteCount, byte, source, tag, world, this.status));
    return bytes.buffer;
  }

  finalize(): void {
    this.check(this.library.calls.finalize());
  }

  /** Ends every rank, this one too. */
  abort(exitCode: number): void {
    this.library.calls.abort(this.library.world, exitCode);
  }

  private check(code: number): void {
    if (code === 0) return;
    const text = Buffer.alloc(MAX_ERROR_STRING);
    this.library.calls.errorString(code, text, this.answer);
    throw new MpiError(`MPI failed: ${text.toString('utf8', 0, this.answer[0]).replace(/\s+/g, ' ')}`);
  }
}
