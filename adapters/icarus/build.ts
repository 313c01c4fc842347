import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { LoadRequest } from '../../backplane/contract';
import { type Diagnostic, didYouMean, InputError, inputError } from '../../base/diagnostic';
import { formatOf } from '../../base/text';
import type { HdlPort } from '../../support/hdl/signals';
import type { CompilerMessage, Sources } from '../../support/hdl/sources';
import { DEFAULT_TIMESCALE, mayFloat, parameterLiterals, withoutComments } from '../../support/hdl/verilog';
import { VerilogBuild } from '../../support/hdl/verilog-build';
import { type Built, cached, type CacheEntry, codeStamp } from '../../support/programs/cache';
import { programStamp } from '../../support/programs/programs';
import { hasSequentialPrimitive, type RootModule, rootModules, withOneBitBuses } from './assembly';
import type { IcarusOptions } from './declaration';
import { wrapperOf } from './wrapper';

/** The file in the build's folder that vvp runs. */
export const ASSEMBLY = 'design.vvp';

export interface IcarusBuild {
  readonly top: string;
  readonly ports: readonly HdlPort[];
  readonly answersLate: boolean;
  readonly assemblyBytes: number;
  readonly warnings: readonly Diagnostic[];
}

export function buildIcarus(
  request: LoadRequest<IcarusOptions>,
  sources: Sources,
  iverilog: string,
): CacheEntry<IcarusBuild> {
  const key = [sources.key, programStamp(iverilog), codeStamp('icarus')];
  const compiler = { name: 'iverilog', path: iverilog, messageIn };
  return cached('icarus', key, (draft) => new Builder(request, sources, compiler, draft).build());
}

class Builder extends VerilogBuild<IcarusOptions> {
  private standard: string =
    this.request.options.standard ?? (this.sources.all.some(({ path }) => formatOf(path) === '.sv') ? '2012' : '2005');

  /** Compiles the design alone to learn its ports, and then inside the wrapper. */
  build(): Built<IcarusBuild> {
    const { request, sources, work } = this;
    writeFileSync(join(work, 'settings'), `+timescale+${DEFAULT_TIMESCALE}\n`);
    const { root, warnings } = this.findTop();
    checkParameters(request, root.name, root.parameters);
    const at = sources.locate(root.file, root.line);
    if (root.unfitPorts.length > 0) this.refusePort(root.unfitPorts[0], root.name, at);
    const files = this.filesRead();
    const outputsMayFloat = files.some((file) => mayFloat(this.codeOf(file)));
    const ports = withOneBitBuses(root.ports, moduleText(resolve(sources.folder, root.file), root.line)).map(
      (port): HdlPort => ({ ...port, at, readsBack: port.readsBack && outputsMayFloat }),
    );
    const wrapper = join(work, 'wrapper.v');
    writeFileSync(wrapper, wrapperOf(root.name, ports, request.options, request.femtosecondsPerTick));
    const { assembly } = this.compile(['-s', 'tutti'], [wrapper]);

    return {
      facts: {
        top: root.name,
        ports,
        answersLate: hasSequentialPrimitive(assembly),
        assemblyBytes: assembly.length,
        warnings,
      },
      dependencies: this.withRivals(files),
    };
  }

  private filesRead(): string[] {
    const listed = readFileSync(join(this.work, 'read'), 'utf8').split('\n');
    return listed.filter(Boolean).map((file) => resolve(this.sources.folder, file));
  }

  private findTop(): { root: RootModule; warnings: Diagnostic[] } {
    const { options } = this.request;
    if (options.top !== undefined) return this.compileTop(options.top);
    const { assembly, warnings } = this.compileInAnyStandard([]);
    const roots = rootModules(assembly);
    if (roots.length !== 1) {
      const message = `the files have several top modules: ${roots.map(({ name }) => name).join(', ')}`;
      throw inputError('ambiguous-top', message, this.request.locate('files'), 'choose one with "top"');
    }
    return Object.keys(options.parameters).length > 0 ? this.compileTop(roots[0].name) : { root: roots[0], warnings };
  }

  private compileTop(top: string): { root: RootModule; warnings: Diagnostic[] } {
    const parameters = parameterLiterals(this.request.options).map(([name, literal]) => `-P${top}.${name}=${literal}`);
    const { assembly, warnings } = this.compileInAnyStandard(['-s', top, ...parameters]);
    return { root: rootModules(assembly)[0], warnings };
  }

  private compileInAnyStandard(args: readonly string[]): { assembly: string; warnings: Diagnostic[] } {
    const isSettled = this.request.options.standard !== undefined || this.standard === '2012';
    return inAnyStandard(isSettled ? this.standard : undefined, (standard) => {
      this.standard = standard;
      return this.compile(args);
    });
  }

  private compile(args: readonly string[], more: string[] = []): { assembly: string; warnings: Diagnostic[] } {
    const { corner, compilerArguments } = this.request.options;
    const output = join(this.work, ASSEMBLY);
    rmSync(output, { force: true });
    const warnings = this.sources.compile(this.compiler, [
      ...[`-g${this.standard}`, '-gspecify', '-grelative-include', `-T${corner}`],
      ...['-c', join(this.work, 'settings'), `-M${join(this.work, 'read')}`, '-o', output],
      ...this.preprocessorFlags,
      ...compilerArguments,
      ...args,
      ...this.sources.paths,
      ...more,
    ]);
    return { assembly: readFileSync(output, 'utf8'), warnings };
  }
}

function checkParameters(request: LoadRequest<IcarusOptions>, top: string, known: readonly string[]): void {
  const name = Object.keys(request.options.parameters).find((given) => !known.includes(given));
  if (name === undefined) return;
  const hint = didYouMean(name, known) ?? (known.length > 0 ? `it has ${known.join(', ')}` : undefined);
  const message = `module "${top}" has no parameter "${name}"`;
  throw inputError('unknown-parameter', message, request.locate('parameters', name), hint);
}

/** SystemVerilog in a .v file is common, and so are older files that use its keywords as names. */
export function inAnyStandard<Result>(stated: string | undefined, compile: (standard: string) => Result): Result {
  try {
    return compile(stated ?? '2005');
  } catch (error) {
    if (!(error instanceof InputError) || stated) throw error;
    try {
      return compile('2012');
    } catch (second) {
      throw second instanceof InputError && firstLine(second) > firstLine(error) ? second : error;
    }
  }
}

function firstLine({ diagnostics }: InputError): number {
  return diagnostics.find(({ severity }) => severity === 'error')?.at?.line ?? 0;
}

function moduleText(path: string, line: number): string {
  const rest = readFileSync(path, 'utf8')
    .split('\n')
    .slice(line - 1)
    .join('\n');
  return withoutComments(rest).split(/\b(?:endmodule|function|task)\b/, 1)[0];
}

export function messageIn(output: string): CompilerMessage | undefined {
  const [, file, line, kind, text] = /^(?:(.*?):(\d+): )?(?:(error|warning|sorry): )?(.*)/i.exec(output)!;
  // A line that goes on from the one before starts with a colon.
  if ((!line && !kind) || /^\s*:/.test(text)) return undefined;
  return { severity: /warning/i.test(kind) ? 'warning' : 'error', text, file, line: Number(line) };
}
