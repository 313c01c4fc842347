import { INPUT_SOURCE } from '../protocol';

/** The part of koffi that is used. Its own types are not imported, so that Tutti builds without it. */
interface Koffi {
  config(settings: object): unknown;
  load(path: string): { func(prototype: string): (...operands: unknown[]) => unknown };
  proto(prototype: string): unknown;
  pointer(type: unknown): unknown;
  struct(members: Record<string, string>): unknown;
  register(callback: (...operands: never[]) => number, type: unknown): unknown;
  decode(pointer: unknown, type: unknown, count?: number): unknown;
  view(pointer: bigint, bytes: number): ArrayBuffer;
}

/** What ngspice asks and tells while an analysis runs. */
export interface Callbacks {
  /** The names of the nodes and branches, each at its place in the solution. */
  begin(names: readonly string[]): void;
  inputVolts(source: number, seconds: number): number;
  /** Before each step is first tried. */
  beforeStep(seconds: number, solver: Solver): void;
  /** ngspice has turned a step down itself, and is back at its start. */
  afterRejection(seconds: number, solver: Solver): void;
  /** Returns whether to keep the step that ends at `seconds`. */
  afterSolve(seconds: number, lengthSeconds: number, solver: Solver): boolean;
}

const SYSTEM_LIBRARIES = [
  'libngspice.so.0',
  'libngspice.so',
  'libngspice.0.dylib',
  '/opt/homebrew/lib/libngspice.dylib',
];
const STACK_BYTES = 16 << 20;

/** Bytes from CKTdelta to two later members of ngspice's CKTcircuit (cktdefs.h), on 64-bit systems. */
const ORDER_OFFSET = 144;
const SOLUTION_OFFSET = 200;
/** And to others, which are read only to check the layout: CKTtemp, CKTmaxOrder, CKTintegrateMethod, CKTxmu, CKTrhs. */
const LANDMARKS = { kelvins: 64, mostOrder: 148, method: 152, damping: 160, otherSolution: 192 };

/**
 * The circuit whose next step length the synchronisation callback points to. ngspice publishes a solution only once
 * it can no longer be undone, so the one on trial is read in place; `Stepper` checks that against a known node.
 */
export class Solver {
  private readonly members: DataView;
  private readonly step: Float64Array;
  private readonly orderCell: Int32Array;
  private readonly solutionAddress: Uint32Array;
  private readonly solutions = new Map<number, Float64Array>();

  constructor(
    private readonly koffi: Koffi,
    stepAddress: number,
    private readonly unknownCount: number,
  ) {
    const members = koffi.view(BigInt(stepAddress), SOLUTION_OFFSET + 8);
    this.members = new DataView(members);
    this.step = new Float64Array(members, 0, 1);
    this.orderCell = new Int32Array(members, ORDER_OFFSET, 1);
    this.solutionAddress = new Uint32Array(members, SOLUTION_OFFSET, 2);
  }

  /** Whether the members are where they are expected, before the first step. Nothing is followed or written until then. */
  hasKnownLayout(): boolean {
    const { members } = this;
    const isWithin = (value: number, least: number, most: number): boolean => value >= least && value <= most;
    const [one, other] = [SOLUTION_OFFSET, LANDMARKS.otherSolution].map((at) => Number(members.getBigUint64(at, true)));
    return (
      this.order === 1 &&
      isWithin(members.getFloat64(LANDMARKS.kelvins, true), 1e-3, 1e4) &&
      isWithin(members.getInt32(LANDMARKS.mostOrder, true), 1, 6) &&
      isWithin(members.getInt32(LANDMARKS.method, true), 1, 2) &&
      isWithin(members.getFloat64(LANDMARKS.damping, true), 0, 1) &&
      one !== other &&
      [one, other].every((address) => address % 8 === 0 && isWithin(address, 2 ** 16, 2 ** 52))
    );
  }

  get stepSeconds(): number {
    return this.step[0];
  }

  set stepSeconds(seconds: number) {
    this.step[0] = seconds;
  }

  /** Of the integration formula. */
  get order(): number {
    return this.orderCell[0];
  }

  set order(order: number) {
    this.orderCell[0] = order;
  }

  /** ngspice swaps two arrays as it iterates. */
  get solution(): Float64Array {
    const address = this.solutionAddress[0] + this.solutionAddress[1] * 2 ** 32;
    let solution = this.solutions.get(address);
    if (!solution) {
      solution = new Float64Array(this.koffi.view(BigInt(address), 8 * this.unknownCount));
      this.solutions.set(address, solution);
    }
    return solution;
  }
}

/** libngspice, of which a process can hold one. The constructor throws an Error that says what to install. */
export class Library {
  private readonly koffi = loadKoffi();
  private readonly library: ReturnType<Koffi['load']>;
  private callbacks?: Callbacks;
  private takeControl?: () => void;
  private unknownCount = 0;

  constructor(path: string | undefined, print: (line: string, isError: boolean) => void, giveUp: () => never) {
    this.library = openLibrary(this.koffi, path);
    const onPrint = this.callback('int (const char *, int, void *)', (line: string) => {
      print(line.replace(/^std(out|err) ?/, ''), line.startsWith('stderr'));
      return 0;
    });
    const onExit = this.callback('int (int, bool, bool, int, void *)', giveUp);
    const onPlot = this.callback('int (void *, int, void *)', (plot: unknown) => this.beginPlot(plot));
    const onPoint = this.callback('int ()', () => {
      this.takeControl?.();
      return 0;
    });
    const init = this.library.func('int ngSpice_Init(void *, void *, void *, void *, void *, void *, void *)');
    init(onPrint, null, onExit, onPoint, onPlot, null, null);
  }

  command(text: string): void {
    this.library.func('int ngSpice_Command(const char *)')(text);
  }

  /** Returns only if the analysis fails or ends. */
  run(callbacks: Callbacks, skipsOperatingPoint: boolean): void {
    this.callbacks = callbacks;
    const init = this.library.func('int ngSpice_Init_Sync(void *, void *, void *, void *, void *)');
    const onSource = this.sourceCallback(callbacks);
    const onSync = this.syncCallback(callbacks);
    init(onSource, null, null, null, null);
    // Not before the first point: ngspice's last way to an operating point is a transient, which never ends if steered.
    this.takeControl = (): void => {
      this.takeControl = undefined;
      init(onSource, null, onSync, null, null);
    };
    if (skipsOperatingPoint) this.takeControl();
    this.command('run');
  }

  /** This is called for each source in each iteration, so pointers come as plain numbers, and are decoded once. */
  private sourceCallback(callbacks: Callbacks): unknown {
    const sources = new Map<number, number>();
    let resultAddress = 0;
    let result = new Float64Array(1);
    return this.callback('int (uintptr_t, double, uintptr_t)', (address: number, seconds: number, name: number) => {
      if (address !== resultAddress) result = new Float64Array(this.koffi.view(BigInt((resultAddress = address)), 8));
      let source = sources.get(name);
      if (source === undefined) {
        source = Number((this.koffi.decode(BigInt(name), 'char', -1) as string).slice(INPUT_SOURCE.length));
        sources.set(name, source);
      }
      result[0] = callbacks.inputVolts(source, seconds);
      return 0;
    });
  }

  private syncCallback(callbacks: Callbacks): unknown {
    let solver: Solver | undefined;
    return this.callback(
      'int (double, uintptr_t, double, int, int, int)',
      (seconds: number, step: number, lengthSeconds: number, isRejected: number, _id: number, isSolved: number) => {
        solver ??= new Solver(this.koffi, step, this.unknownCount);
        if (!isSolved) callbacks.beforeStep(seconds, solver);
        else if (isRejected) callbacks.afterRejection(seconds, solver);
        else if (!callbacks.afterSolve(seconds, lengthSeconds, solver)) return 1;
        return 0;
      },
    );
  }

  private beginPlot(plot: unknown): number {
    const { koffi } = this;
    const members = {
      name: 'void *',
      title: 'void *',
      date: 'void *',
      type: 'void *',
      count: 'int',
      vectors: 'void *',
    };
    const { count, vectors } = koffi.decode(plot, koffi.struct(members)) as { count: number; vectors: unknown };
    const vector = koffi.struct({ number: 'int', name: 'const char *' });
    const names = Array.from(
      koffi.decode(vectors, 'void *', count) as ArrayLike<unknown>,
      (pointer) => (koffi.decode(pointer, vector) as { name: string }).name,
    );
    this.unknownCount = count;
    // They come last to first. Time has the place that ground has in the solution, and a number is spelt V(number).
    const nodes = names.reverse().map((name) => name.replace(/^V\((.*)\)$/, '$1'));
    this.callbacks?.begin(nodes.with(0, '0'));
    return 0;
  }

  private callback(prototype: string, body: (...operands: never[]) => number): unknown {
    const { koffi } = this;
    return koffi.register(body, koffi.pointer(koffi.proto(prototype)));
  }
}

function loadKoffi(): Koffi {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- It is an optional dependency.
    const koffi = require('koffi') as Koffi;
    koffi.config({ sync_stack_size: STACK_BYTES });
    return koffi;
  } catch {
    throw new Error('the package koffi, which loads libngspice, is missing; install it: "npm install koffi"');
  }
}

function openLibrary(koffi: Koffi, path: string | undefined): ReturnType<Koffi['load']> {
  let cause = '';
  for (const candidate of path === undefined ? SYSTEM_LIBRARIES : [path]) {
    try {
      const library = koffi.load(candidate);
      library.func('int ngSpice_Init_Sync()');
      return library;
    } catch (error) {
      cause ||= (error as Error).message;
    }
  }
  const remedy =
    'install it: on Debian or Ubuntu, "sudo apt-get install libngspice0 ngspice", or give its path as "library"';
  throw new Error(`libngspice cannot be loaded (${cause}); ${remedy}`);
}
