import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type {
  Crossing,
  Elaboration,
  HostedCode,
  HostedNet,
  Hosting,
  LoadRequest,
  Model,
  Remark,
} from '../../backplane/contract';
import { type Diagnostic, inputError } from '../../base/diagnostic';
import type { BridgeDesign } from '../../support/hdl/design';
import { type HdlPort, portBits, Start } from '../../support/hdl/signals';
import { Sources } from '../../support/hdl/sources';
import { parameterLiterals } from '../../support/hdl/verilog';
import { cached, codeStamp } from '../../support/programs/cache';
import { programStamp, runProgram } from '../../support/programs/programs';
import { ASSEMBLY, inAnyStandard, messageIn } from './build';
import type { IcarusOptions } from './declaration';
import { elaborationOf } from './hierarchy';
import { costOf, findPrograms, type Programs } from './programs';
import { reactsTo } from './sensitivity';
import { hostedWrapperOf, watcherOf, withTimeFormatFirst } from './wrapper';

/** A bench that waits for its netlist may go on for ever without one. */
const MEASURING_MILLISECONDS = 3000;
const REMARK = '\x1d';
const OPERAND = '\x1c';

/** Compiles and runs code whose netlists run on gates. */
export class IcarusHosting implements Hosting {
  readonly isDrivenFromOutside: boolean;
  private readonly sources: Sources;
  private readonly programs: Programs;
  private readonly standard?: string;

  constructor(private readonly request: LoadRequest<IcarusOptions>) {
    const { options, files } = request;
    this.programs = findPrograms(request.locate('adapter'));
    this.sources = new Sources({ ...request, files: [] }, 'Verilog');
    this.isDrivenFromOutside = [...options.simulatorArguments, ...options.compilerArguments].some((one) =>
      one.startsWith('-m'),
    );
    this.standard = options.standard ?? (files.some(({ path }) => /\.sv(\.gz)?$/i.test(path)) ? '2012' : undefined);
  }

  elaborate(code: HostedCode): Elaboration {
    return elaborationOf(readFileSync(this.compile(code).path, 'latin1'), this.sources.folder);
  }

  rehearse(code: HostedCode): Remark[] {
    const { remarks, isLate } = this.runBriefly(code, 'rehearsal', this.sources.timeoutMilliseconds);
    if (!isLate) return remarks;
    const hint = 'look for a loop with no delay';
    throw inputError('compile-error', 'the bench does not get past time 0', this.request.locate('timeout'), hint);
  }

  measure(code: HostedCode, nets: readonly HostedNet[]): number[][] {
    const text = code.text + watcherOf(code.text, nets, this.request.femtosecondsPerTick);
    const { remarks } = this.runBriefly({ ...withWrapper(code), text }, 'measuring', MEASURING_MILLISECONDS);
    const ticks = nets.map((): number[] => []);
    for (const {
      operands: [net, tick],
    } of remarks)
      ticks[Number(net)]?.push(Number(tick));
    return ticks;
  }

  private runBriefly(
    code: HostedCode,
    mode: string,
    timeoutMilliseconds: number,
  ): { remarks: Remark[]; isLate: boolean } {
    const { vvp, loadsBridge } = this.programs;
    const { simulatorArguments, runArguments } = this.request.options;
    // Of the user's modules, it needs those that define system tasks. cocotb would start its tests.
    const modules = simulatorArguments.filter((one) => /^-[mM]./.test(one) && !/^-m.*cocotb/.test(one));
    const args = ['-n', ...loadsBridge, ...modules, this.compile(code).path, ...runArguments, '-none'];
    const { stdout, isLate } = runProgram(vvp, args, {
      cwd: this.sources.folder,
      env: { TUTTI_HOSTED: mode },
      timeoutMilliseconds,
    });
    const remarks = stdout
      .split(REMARK)
      .slice(1)
      .map((line) => {
        const [caller, ...operands] = line.split('\n', 1)[0].split(OPERAND);
        return { caller, operands: operands.map((one) => (one[0] === 's' ? { scope: one.slice(1) } : one.slice(1))) };
      });
    return { remarks, isLate };
  }

  load(code: HostedCode, crossings: readonly Crossing[], settings: { precisionFs: number; endsRun: boolean }): Model {
    const { request, sources } = this;
    const { vvp, loadsBridge } = this.programs;
    const { simulatorArguments, runArguments } = request.options;
    const wrapper = hostedWrapperOf(code.text, crossings, request.femtosecondsPerTick, settings.precisionFs);
    const { path, warnings, bytes } = this.compile({ ...withWrapper(code), text: code.text + wrapper });
    const ports = crossings.map(portOf);
    // cocotb may wait for any net, and the end of a run with macros is not Icarus's to see.
    const isPlainBench = settings.endsRun && !this.isDrivenFromOutside;
    const reacts = isPlainBench
      ? reactsTo(
          readFileSync(path, 'latin1'),
          ports.map(({ direction }) => direction !== 'input'),
        )
      : [];
    // The wrapper and the shells state a timescale, whether or not the user's code does.
    sources.report(warnings.filter(({ message }) => !message.includes('both default and `timescale')));
    const design: BridgeDesign = {
      ...sources.settings,
      name: 'vvp',
      program: vvp,
      args: ['-n', ...loadsBridge, ...simulatorArguments, path, ...runArguments],
      env: { TUTTI_HOSTED: this.isDrivenFromOutside ? 'outside' : settings.endsRun ? 'bench' : 'macros' },
      ports: ports.map((port, index) => ({ ...port, isOnlyRead: reacts[index] === false })),
      isBench: settings.endsRun,
    };
    return {
      design,
      ports: portBits(design.ports),
      cost: costOf(bytes),
      nodes: () => [],
    };
  }

  private compile({ text, tops, corner, timescale }: HostedCode): {
    path: string;
    warnings: Diagnostic[];
    bytes: number;
  } {
    const { options } = this.request;
    const { iverilog } = this.programs;
    const flags = [
      ...['-gspecify', `-T${corner}`, ...tops.flatMap((top) => ['-s', top])],
      ...parameterLiterals(options).map(([name, literal]) => `-P${tops[0] ?? this.request.block}.${name}=${literal}`),
      ...options.compilerArguments,
    ];
    const key = [
      text,
      flags,
      timescale,
      this.standard,
      this.sources.folder,
      programStamp(iverilog),
      codeStamp('icarus'),
    ];
    const { folder, facts } = cached('hosted', key, (draft) => {
      const [source, settings, output] = ['design.v', 'settings', ASSEMBLY].map((name) => join(draft, name));
      writeFileSync(source, text, 'latin1');
      writeFileSync(settings, `+timescale+${timescale}\n`);
      const compiler = { name: 'iverilog', path: iverilog, messageIn };
      const compile = (standard: string): Diagnostic[] =>
        this.sources.compile(compiler, [`-g${standard}`, '-c', settings, '-o', output, ...flags, source]);
      const warnings = inAnyStandard(this.standard, compile);
      const assembly = withTimeFormatFirst(readFileSync(output, 'latin1'));
      writeFileSync(output, assembly, 'latin1');
      return { facts: { warnings, bytes: assembly.length } };
    });
    return { ...facts, path: join(folder, ASSEMBLY) };
  }
}

const withWrapper = (code: HostedCode): HostedCode => ({
  ...code,
  tops: code.tops.length > 0 ? [...code.tops, 'tutti'] : [],
});

function portOf({ net, role }: Crossing): HdlPort {
  const { left, right } = net;
  const path = [];
  for (let { scope } = net; scope.parent; scope = scope.parent) path.unshift(scope.name);
  return {
    name: [...path, net.word === undefined ? net.name : `${net.name}[${net.word}]`].join('.'),
    width: Math.abs(left - right) + 1,
    range: left === 0 && right === 0 ? undefined : { left, right },
    direction: role === 'shared' ? 'inout' : role === 'driven' || role === 'shown' ? 'input' : 'output',
    start: role === 'shown' ? Start.AsState : Start.FromZero,
  };
}
