import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { LoadRequest } from '../../backplane/contract';
import { type Diagnostic, didYouMean, inputError } from '../../base/diagnostic';
import { isNamedAsClock } from '../../netlist/names';
import { DESCRIBE, parseNodes } from '../../support/hdl/nodes';
import { type HdlPort, realPort, Start } from '../../support/hdl/signals';
import { type Compiler, type CompilerMessage, type Sources, storeText } from '../../support/hdl/sources';
import { type Built, cached, type CacheEntry, codeStamp } from '../../support/programs/cache';
import { programStamp, runProgram } from '../../support/programs/programs';
import type { GhdlOptions } from './declaration';
import {
  entitiesIn,
  type Entity,
  instantiatedIn,
  type Interface,
  mayWait,
  realSubtypesIn,
  testedForEvents,
  typeMarkOf,
} from './entities';
import { startGeneric, WRAPPER, wrapperOf } from './wrapper';

export interface GhdlBuild {
  readonly top: string;
  /** The entity that runs: the top, or the wrapper round it. */
  readonly unit: string;
  readonly ports: readonly HdlPort[];
  readonly neverWaits: boolean;
  readonly warnings: readonly Diagnostic[];
}

/** Tutti's own steps count as deltas too, so GHDL's usual limit of 5000 is too low. */
const MOST_DELTAS = 100_000;

/** GHDL at work on one block. */
export class Ghdl {
  private readonly compiler: Compiler;

  constructor(
    private readonly request: LoadRequest<GhdlOptions>,
    private readonly sources: Sources,
    path: string,
    private readonly bridge: string,
  ) {
    this.compiler = { name: 'ghdl', path, messageIn };
  }

  build(): CacheEntry<GhdlBuild> {
    const key = [this.sources.key, programStamp(this.compiler.path), process.env.GHDL_BACKEND, codeStamp('ghdl')];
    return cached('ghdl', key, (draft) => this.buildInto(draft));
  }

  /** The mcode back end compiles as it starts; the others have left a program in the folder. */
  command(folder: string, unit: string): { program: string; args: string[] } {
    const { generics, runArguments } = this.request.options;
    const args = [
      ...Object.entries(generics).map(([name, value]) => `-g${name}=${value}`),
      ...[`--vpi=${this.bridge}`, `--stop-delta=${MOST_DELTAS}`, '--ieee-asserts=disable-at-0'],
      ...runArguments,
    ];
    const program = join(folder, unit.toLowerCase());
    if (existsSync(program)) return { program, args };
    return { program: this.compiler.path, args: ['-r', ...this.flags(folder), unit, ...args] };
  }

  private flags(folder: string): string[] {
    const { standard, compilerArguments } = this.request.options;
    const language = [`--std=${standard.slice(2)}`, '-fsynopsys', '-frelaxed', '--mb-comments'];
    return [...language, '-fno-caret-diagnostics', `--workdir=${folder}`, ...compilerArguments];
  }

  private buildInto(draft: string): Built<GhdlBuild> {
    const { sources, compiler, request } = this;
    sources.compile(compiler, ['-i', ...this.flags(draft), ...sources.paths]);
    const entity = this.findTop();
    this.checkGenerics(entity);
    const warnings = this.make(draft, entity.name);
    const tested = sources.all.flatMap(testedForEvents);
    const ports = this.findPorts(draft, entity).map((port, index): HdlPort => {
      const isClock = isEventClock(entity.ports[index], tested);
      return isClock ? { ...port, isClock, startArgument: `-g${startGeneric(index)}=` } : port;
    });
    const isWrapped = ports.some(({ direction, isClock, isReal }) => direction === 'inout' || isClock || isReal);
    if (isWrapped) {
      sources.compile(compiler, ['-i', ...this.flags(draft), storeText('wrapper.vhd', wrapperOf(entity, ports))]);
      this.make(draft, WRAPPER, 'an inout port must be std_logic or a vector of it');
    }
    // Arguments may bring in libraries whose text is not seen here.
    const neverWaits = !sources.all.some(mayWait) && request.options.compilerArguments.length === 0;
    return { facts: { top: entity.name, unit: isWrapped ? WRAPPER : entity.name, ports, neverWaits, warnings } };
  }

  private make(draft: string, unit: string, hint?: string): Diagnostic[] {
    const { sources, compiler } = this;
    const settings = { cwd: draft, timeoutMilliseconds: sources.timeoutMilliseconds };
    return sources.judge(compiler, runProgram(compiler.path, ['-m', ...this.flags(draft), unit], settings), hint);
  }

  private findTop(): Entity {
    const { request, sources } = this;
    const entities = sources.all.flatMap(entitiesIn);
    const { top } = request.options;
    const instantiated = new Set(sources.all.flatMap(instantiatedIn));
    const isTop = ({ name }: Entity): boolean =>
      top === undefined ? !instantiated.has(name.toLowerCase()) : name.toLowerCase() === top.toLowerCase();
    const found = entities.filter(isTop);
    if (found.length === 1) return found[0];
    const names = entities.map(({ name }) => name);
    if (top !== undefined || entities.length === 0) {
      const message = `the files have ${found.length === 0 ? 'no' : 'more than one'} entity${top ? ` "${top}"` : ''}`;
      throw inputError('unknown-top', message, request.locate(top ? 'top' : 'files'), top && didYouMean(top, names));
    }
    const message = `the files have several top entities: ${(found.length > 0 ? found : entities).map(({ name }) => name).join(', ')}`;
    throw inputError('ambiguous-top', message, request.locate('files'), 'choose one with "top"');
  }

  private checkGenerics({ name, generics }: Entity): void {
    const known = generics.map((generic) => generic.name.toLowerCase());
    const unknown = Object.keys(this.request.options.generics).find((given) => !known.includes(given.toLowerCase()));
    if (unknown === undefined) return;
    const at = this.request.locate('generics', unknown);
    throw inputError(
      'unknown-parameter',
      `entity "${name}" has no generic "${unknown}"`,
      at,
      didYouMean(unknown, known),
    );
  }

  /** Widths may depend on generics, so they are taken from the elaborated design. */
  private findPorts(draft: string, entity: Entity): HdlPort[] {
    const { sources, compiler } = this;
    const { program, args } = this.command(draft, entity.name);
    const ran = sources.run(program, args, DESCRIBE);
    sources.judge(compiler, ran);
    const signals = parseNodes(ran.stdout);
    const reals = realSubtypesIn(sources.all);
    return entity.ports.map(({ name, direction, subtype, at }): HdlPort => {
      const isReal = reals.has(typeMarkOf(subtype));
      if (isReal && direction !== 'inout') return { ...realPort(name, direction), at };
      const signal = signals.find((each) => each.name.toLowerCase() === name.toLowerCase() && each.scope.length === 0);
      if (signal && !isReal) {
        return { name, direction, at, width: signal.width, range: signal.range, start: Start.AsState };
      }
      const message = `port "${name}" is ${isReal ? 'an inout ' : ''}of type ${subtype}, which cannot cross to other blocks`;
      const hint = 'use std_logic, bit, boolean, integer, a vector of std_logic or bit, or a real input or output';
      throw inputError('unsupported-port', message, at, hint);
    });
  }
}

/** Whether any first value would clock the design. An inner entity may know the port by another name. */
function isEventClock({ name, direction, subtype }: Interface, tested: readonly string[]): boolean {
  if (direction !== 'input' || !/^(std_u?logic|bit)$/i.test(subtype)) return false;
  const isBit = /bit/i.test(subtype);
  return tested.includes(name.toLowerCase()) || (isNamedAsClock(name) && (isBit || tested.length > 0));
}

export function includeFlags(ghdl: string): string[] {
  return [`-I${runProgram(ghdl, ['--vpi-include-dir']).stdout.trim()}`];
}

function messageIn(output: string): CompilerMessage | undefined {
  const placed = /^(.+?):(\d+):(\d+):(?:(warning|note|error):)? ?(.*)/.exec(output);
  if (placed) {
    const [, file, line, column, kind, text] = placed;
    if (kind === 'note') return undefined;
    return {
      severity: kind === 'warning' ? 'warning' : 'error',
      text,
      file,
      line: Number(line),
      column: Number(column),
    };
  }
  const text = /^[^\s:]+:(?:error:)? (?!compilation error|error during elaboration)(.*)/.exec(output)?.[1];
  return text === undefined ? undefined : { severity: 'error', text };
}
