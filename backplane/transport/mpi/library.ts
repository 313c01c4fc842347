import { inputError } from '../../../base/diagnostic';

type NativeCall = (...parameters: unknown[]) => number;

interface Library {
  func(prototype: string): NativeCall;
  symbol(name: string): unknown;
}

/** As much of koffi as is used here, since it need not be installed. */
export interface Koffi {
  load(name: string, options: { global: boolean }): Library;
  alloc(type: string, count: number): unknown;
  view(pointer: unknown, bytes: number): ArrayBuffer;
}

/** The standard fixes MPI's calls, but not its constants or its types. There are two families of those. */
export interface Abi {
  readonly name: string;
  readonly debianPackage: string;
  readonly libraries: readonly string[];
  /** The C type of a communicator, a type or a handler. */
  readonly handleType: string;
  readonly handles: (library: Library) => { world: unknown; byte: unknown; errorsReturn: unknown };
  readonly anySource: number;
  /** In a status, counted in ints. The tag comes next. */
  readonly sourceAt: number;
}

/** Intel MPI, MVAPICH and Cray MPICH share it. */
export const MPICH: Abi = {
  name: 'MPICH',
  debianPackage: 'mpich',
  libraries: ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'],
  handleType: 'int',
  handles: () => ({ world: 0x44000000, byte: 0x4c00010d, errorsReturn: 0x54000001 }),
  anySource: -2,
  sourceAt: 2,
};

export const OPEN_MPI: Abi = {
  name: 'Open MPI',
  debianPackage: 'openmpi-bin',
  libraries: ['libmpi.so.40', 'libmpi.40.dylib'],
  handleType: 'void *',
  handles: (library) => ({
    world: library.symbol('ompi_mpi_comm_world'),
    byte: library.symbol('ompi_mpi_byte'),
    errorsReturn: library.symbol('ompi_mpi_errors_return'),
  }),
  anySource: -1,
  sourceAt: 0,
};

const PROTOTYPES = {
  init: 'MPI_Init(void *, void *)',
  setErrorHandler: 'MPI_Comm_set_errhandler(Handle, Handle)',
  rank: 'MPI_Comm_rank(Handle, void *)',
  size: 'MPI_Comm_size(Handle, void *)',
  isend: 'MPI_Isend(void *, int, Handle, int, int, Handle, void *)',
  test: 'MPI_Test(void *, void *, void *)',
  iprobe: 'MPI_Iprobe(int, int, Handle, void *, void *)',
  getCount: 'MPI_Get_count(void *, Handle, void *)',
  recv: 'MPI_Recv(void *, int, Handle, int, int, Handle, void *)',
  errorString: 'MPI_Error_string(int, void *, void *)',
  finalize: 'MPI_Finalize()',
  abort: 'MPI_Abort(Handle, int)',
};

export interface MpiLibrary extends ReturnType<Abi['handles']> {
  readonly koffi: Koffi;
  readonly abi: Abi;
  readonly calls: Record<keyof typeof PROTOTYPES, NativeCall>;
}

/** Those that can join the job of this process's launcher, the likeliest first. */
function abisOfLauncher(): Abi[] {
  const { OMPI_COMM_WORLD_SIZE, PMI_SIZE, PMIX_RANK } = process.env;
  if (OMPI_COMM_WORLD_SIZE !== undefined) return [OPEN_MPI];
  return PMIX_RANK !== undefined && PMI_SIZE === undefined ? [OPEN_MPI, MPICH] : [MPICH, OPEN_MPI];
}

/** Does not start MPI. Throws an InputError that says what to install. */
export function loadMpi(abis: readonly Abi[] = abisOfLauncher()): MpiLibrary {
  const koffi = loadKoffi();
  // UCX, under many an MPI, would rewrite mmap and move the end of the heap while Node's threads use them.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const stated = process.env.TUTTI_MPI_LIBRARY;
  const names = stated ? [stated] : abis.flatMap(({ libraries }) => libraries);
  for (const name of names) {
    // Open MPI's plug-ins look for its symbols among the global ones.
    const library = attempt(() => koffi.load(name, { global: !MPICH.libraries.includes(name) }));
    if (!library) continue;
    const abi = attempt(() => OPEN_MPI.handles(library)) ? OPEN_MPI : MPICH;
    const calls = Object.entries(PROTOTYPES).map(([call, prototype]) => [
      call,
      attempt(() => library.func(`int ${prototype.replaceAll('Handle', abi.handleType)}`)),
    ]);
    if (calls.every(([, call]) => call))
      return { koffi, abi, ...abi.handles(library), calls: Object.fromEntries(calls) as MpiLibrary['calls'] };
  }
  const choices = abis.map(({ name, debianPackage }) => `${name} (on Debian: apt install ${debianPackage})`);
  const hint = `install ${choices.join(' or ')}, or name the library of your launcher's MPI in TUTTI_MPI_LIBRARY`;
  throw inputError('missing-mpi', `--mpi cannot load ${names.join(' or ')}`, undefined, hint);
}

function loadKoffi(): Koffi {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- It is an optional dependency.
  const koffi = attempt(() => require('koffi') as Koffi);
  if (koffi) return koffi;
  throw inputError('missing-koffi', '--mpi needs the optional package "koffi"', undefined, 'run "npm install koffi"');
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
