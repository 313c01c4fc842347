import { copyFileSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, delimiter, dirname, extname, join, resolve } from 'node:path';
import type { LoadRequest } from '../../backplane/contract';
import { type Diagnostic, type DiagnosticCode, type Location } from '../../base/diagnostic';
import { packageFile } from '../../base/package-files';
import type { VerilogOptions } from '../../support/hdl/options';
import type { HdlPort } from '../../support/hdl/signals';
import type { CompilerMessage, Sources } from '../../support/hdl/sources';
import { DEFAULT_TIMESCALE, mayFloat, parameterLiterals } from '../../support/hdl/verilog';
import { VerilogBuild } from '../../support/hdl/verilog-build';
import { type Built, cached, type CacheEntry, codeStamp, fileDigest } from '../../support/programs/cache';
import { type Program, programStamp, requireProgram, runProgram } from '../../support/programs/programs';
import { withDelaysKeptApart, withEventsListed } from './delays';
import { type Dump, readJsonDump, readXmlDump } from './dumps';
import { withStarts } from './starts';
import { type TopModule, topModule } from './top-module';
import { inputTable, wrapperOf } from './wrapper';

/** The program in the build's folder. */
export const EXECUTABLE = 'Vtutti';

export interface VerilatorBuild {
  readonly top: string;
  readonly ports: readonly HdlPort[];
  readonly sourceCharacters: number;
  readonly warnings: readonly Diagnostic[];
}

const VERILATOR: Program = { name: 'verilator', debianPackage: 'verilator' };
const MAKE: Program = { name: 'make', debianPackage: 'make' };
const CXX: Program = { name: 'g++', debianPackage: 'g++' };
const HARNESS = ['adapters/verilator/harness.cpp', 'support/hdl/bridge.h'];
/** From this version on, the XML dump draws a warning, and from 5.046 it is gone. */
const FIRST_WITH_JSON = 5.036;
const MAY_DELAY = /#\s*[^\s(]|#\s*\((?!\s*(\.|parameter\b))|\$(real|s)?time\b/;

export function buildVerilator(request: LoadRequest<VerilogOptions>, sources: Sources): CacheEntry<VerilatorBuild> {
  const verilator = requireProgram(VERILATOR, request.locate('adapter'));
  const harness = HARNESS.map((file) => fileDigest(packageFile(file)));
  return cached('verilator', [sources.key, programStamp(verilator), codeStamp('verilator'), harness], (draft) => {
    // Make cannot work in a folder with a space in its path, as the cache may have.
    const work = mkdtempSync(join(tmpdir(), 'tutti-verilator-'));
    try {
      const built = new Builder(request, sources, { name: 'verilator', path: verilator, messageIn }, work).build();
      copyFileSync(join(work, EXECUTABLE), join(draft, EXECUTABLE));
      return built;
    } finally {
      rmSync(work, { recursive: true, force: true });
    }
  });
}

class Builder extends VerilogBuild<VerilogOptions> {
  private readonly version = Number(/\d+\.\d+/.exec(runProgram(this.compiler.path, ['--version']).stdout)?.[0]);

  build(): Built<VerilatorBuild> {
    const { request, sources, work } = this;
    const { top, warnings } = this.findTop();
    const files = top.files.map((file) => resolve(sources.folder, file));
    const texts = files.map((file) => this.codeOf(file));

    const wrapper = join(work, 'wrapper.sv');
    writeFileSync(
      wrapper,
      wrapperOf(top.name, top.ports, request.options, request.femtosecondsPerTick, texts.some(mayFloat)),
    );
    writeFileSync(join(work, 'ports.h'), inputTable(top.ports));
    for (const file of HARNESS) copyFileSync(packageFile(file), join(work, basename(file)));
    // Verilator 5.006 reads the delays of an inlined module in the time unit of the module round it.
    const keepsUnits = texts.some((text) => MAY_DELAY.test(text)) ? ['-fno-inline'] : [];
    this.verilate(
      ['--cc', '--exe', '--top-module', 'tutti', ...keepsUnits],
      [...this.guardedPaths(top), wrapper, join(work, 'harness.cpp')],
    );
    this.compileProgram();

    return {
      facts: {
        top: top.name,
        ports: withStarts(top.ports, work),
        sourceCharacters: texts.reduce((sum, text) => sum + text.length, 0),
        warnings: [
          ...warnings,
          ...this.delayWarnings(top),
          ...texts.flatMap((text, index) => this.specifyWarning(files[index], text)),
        ],
      },
      dependencies: this.withRivals(files),
    };
  }

  private findTop(): { top: TopModule; warnings: Diagnostic[] } {
    const { request, sources } = this;
    const chosen = request.options.top === undefined ? ['-Werror-MULTITOP'] : ['--top-module', request.options.top];
    const parameters = parameterLiterals(request.options).map(([name, literal]) => `-G${name}=${literal}`);
    const { dump, warnings } = this.dump([...chosen, ...parameters]);
    const top = topModule(dump, (...place) => sources.locate(...place));
    const [unfit] = top.unfitPorts;
    if (unfit) this.refusePort(unfit.name, top.name, unfit.at, 'packed vector');
    return { top, warnings };
  }

  private dump(args: readonly string[]): { dump: Dump; warnings: Diagnostic[] } {
    const [tree, meta] = ['design.tree', 'design.meta'].map((name) => join(this.work, name));
    const isJson = this.version >= FIRST_WITH_JSON;
    const flags = isJson
      ? ['--json-only', '--json-only-output', tree, '--json-only-meta-output', meta]
      : ['--xml-only', '--xml-output', tree];
    const warnings = this.verilate([...flags, ...args], this.sources.paths);
    const text = readFileSync(tree, 'utf8');
    return { dump: isJson ? readJsonDump(text, readFileSync(meta, 'utf8')) : readXmlDump(text), warnings };
  }

  private verilate(args: readonly string[], files: readonly string[]): Diagnostic[] {
    const { compilerArguments } = this.request.options;
    return this.sources.compile(this.compiler, [
      ...['--Mdir', this.work, '--timing', '--assert', '--timescale', DEFAULT_TIMESCALE, '--relative-includes'],
      ...['-Wno-fatal', '-Wno-lint', '-Wno-style', '-Wno-UNOPTFLAT', '-Wno-TIMESCALEMOD'],
      ...this.preprocessorFlags,
      ...args,
      ...compilerArguments,
      ...files,
    ]);
  }

  /** Verilator's own library takes longer to compile than most designs, and is the same for all with like switches. */
  private compileProgram(): void {
    const { work, request } = this;
    const at = request.locate('adapter');
    const [make, cxx] = [MAKE, CXX].map((program) => requireProgram(program, at));
    // A Verilator from conda names a compiler that lies beside it.
    const PATH = [process.env.PATH, dirname(realpathSync(this.compiler.path))].join(delimiter);
    const run = (): void => {
      const args = ['-s', '-f', `${EXECUTABLE}.mk`, `-j${availableParallelism()}`, 'OPT_FAST=-O2', 'OPT_GLOBAL=-O1'];
      this.sources.judge(
        { name: 'make', path: make, messageIn: () => undefined },
        runProgram(make, args, { cwd: work, env: { PATH }, timeoutMilliseconds: this.sources.timeoutMilliseconds }),
      );
    };
    const classes = readFileSync(join(work, `${EXECUTABLE}_classes.mk`), 'utf8');
    const switches = classes.match(/^VM_(?!PARALLEL)\w+ = .*|\bverilated\w*/gm);
    const key = [programStamp(this.compiler.path), programStamp(cxx), switches, request.options.compilerArguments];
    const isLibrary = (name: string): boolean => /^verilated\w*\.o$/.test(name);
    const copyLibrary = (from: string, to: string): void =>
      readdirSync(from)
        .filter(isLibrary)
        .forEach((name) => copyFileSync(join(from, name), join(to, name)));
    const library = cached('verilator-library', key, (draft) => ({ facts: (run(), copyLibrary(work, draft)) }));
    if (readdirSync(work).some(isLibrary)) return;
    copyLibrary(library.folder, work);
    run();
  }

  /** The files to compile: the user's own, or copies that messages still name as those. */
  private guardedPaths({ delayedProcesses }: TopModule): string[] {
    return this.sources.all.map(({ path, plainPath, text }, index) => {
      const own = delayedProcesses.filter(({ at }) => at.file === path);
      const guarded = withDelaysKeptApart(withEventsListed(text, own));
      if (guarded === text) return plainPath;
      const copy = join(this.work, `source-${index}${extname(plainPath)}`);
      writeFileSync(copy, `\`line 1 ${JSON.stringify(plainPath)} 0\n${guarded}`);
      return copy;
    });
  }

  private delayWarnings({ delayedProcesses, inertialDelayAt }: TopModule): Diagnostic[] {
    const warning = (code: DiagnosticCode, message: string, at: Location | undefined, hint: string): Diagnostic[] =>
      at ? [{ severity: 'warning', code, message, at, hint }] : [];
    const included = delayedProcesses.find(({ at }) => !this.sources.all.some(({ path }) => path === at.file));
    return [
      ...warning(
        'transport-delay',
        'Verilator lets pulses through that are shorter than the delay of a gate, net or continuous assignment',
        inertialDelayAt,
        'the "icarus" and "gate" adapters swallow them',
      ),
      ...warning(
        'delayed-process',
        'Verilator may not wake a process in an included file that has a delay and no list of events',
        included?.at,
        'write out the list, or name the file under "files"',
      ),
    ];
  }

  private specifyWarning(file: string, text: string): Diagnostic[] {
    const offset = text.search(/\bspecify\b/);
    if (offset < 0) return [];
    const at = this.sources.locate(file, text.slice(0, offset).split('\n').length);
    const message = 'Verilator ignores the delays and timing checks of specify blocks';
    return [{ severity: 'warning', code: 'ignored-specify', message, at, hint: 'the "gate" adapter keeps them' }];
  }
}

function messageIn(output: string): CompilerMessage | undefined {
  const [, kind, file, line, column, text] =
    /^%(Error|Warning)[\w-]*: (?:(.+?):(\d+):(?:(\d+):)? )?(.*)/.exec(output) ?? [];
  if (!kind || text.startsWith('Exiting due to')) return undefined;
  return {
    severity: kind === 'Error' ? 'error' : 'warning',
    text,
    file,
    line: Number(line),
    column: Number(column ?? 1),
  };
}
