import type { HostedScope } from '../../../backplane/contract';
import type { Diagnostics } from '../../../base/diagnostic';
import type { GateCircuit } from '../../../netlist/gates';
import { readVerilog } from '../../../netlist/verilog';
import type { Constant } from '../../../netlist/verilog/symbols';
import { stubOf } from '../../../support/bench/macro';
import type { Reach } from '../../../support/bench/reach';
import { LinedText } from '../../../support/bench/source';
import { escaped } from '../../../support/bench/words';
import type { ReadSettings } from '../read';
import { type Layout, pathOf } from './layout';
import { type Modules, originalName } from './modules';
import type { Sides } from './sides';

/** The modules that are written here are named after this, and then after the module that each stands for. */
const FRAME = /^tutti\$\d+\$/;

/** All that runs on gates as one circuit, in which each instance has the path that it has in Icarus. */
export class Netlists {
  /** The text of each macro's stub. */
  readonly stubs = new Map<string, LinedText>();
  readonly conditionNets = new Map<string, readonly string[]>();
  /** By the hosted instances that hold netlists: the statements for what they hold. */
  private readonly frames = new Map<HostedScope | undefined, string[]>([[undefined, []]]);

  constructor(
    private readonly modules: Modules,
    private readonly sides: Sides,
    private readonly layout: Layout,
    reach: Reach,
  ) {
    for (const name of sides.macros) {
      const module = modules.get(name)!;
      const { text, conditionNets } = stubOf(module);
      this.stubs.set(name, new LinedText(modules.source.folder, module.heading + text));
      this.conditionNets.set(name, conditionNets);
    }
    for (const root of layout.roots.filter((one) => one !== layout.top)) {
      const parameters = this.parametersOf(root).map(([name, value]) => `.${escaped(name)}(${value})`);
      const ports = root.ports.map((name) => `.${escaped(name)}()`);
      this.add(root, `${escaped(root.type!)}${parameters.length > 0 ? `#(${parameters.join(', ')})` : ''}`, ports);
    }
    for (const scope of layout.shells) {
      if (scope.type === undefined || layout.roots.includes(scope)) continue;
      for (const [name, value] of this.parametersOf(scope).filter(([one]) => reach.overriddenParameters.has(one)))
        this.frames.get(undefined)!.push(`defparam ${escaped(`${layout.nameOf(scope)}.${name}`)} = ${value};`);
    }
  }

  /** Throws an InputError. */
  read(settings: ReadSettings, diagnostics: Diagnostics): GateCircuit {
    const { modules, sides, layout } = this;
    const top = layout.isTopOnGates ? layout.top : undefined;
    const topItems = `\n${this.frames.get(undefined)!.join('\n')}\nendmodule`;
    const frames = Array.from(this.frames, ([scope, items]) =>
      scope || !top ? `module ${escaped(this.frameName(scope))};\n${items.join('\n')}\nendmodule\n` : '',
    );
    const sourceOf = (name: string): LinedText => {
      const source = modules.sourceOf(name);
      if (name !== top?.type || this.frames.get(undefined)!.length === 0) return source;
      return new LinedText(
        modules.source.folder,
        source.text.replace(/endmodule(\s*:\s*[\w$]+)?$/, () => topItems),
      );
    };
    const written = [...sides.onGates].filter((name) => !modules.isSupplied(name)).map(sourceOf);
    const heading = modules.get(layout.roots[0].type!)!.heading.replace(/`(celldefine|unconnected_drive.*)/g, '');
    const files = [new LinedText(modules.source.folder, heading + frames.join('')), ...this.stubs.values(), ...written];
    const circuit = readVerilog(
      // Places are found soonest in the last file.
      files.sort((one, other) => one.text.length - other.text.length),
      {
        ...settings,
        defines: {},
        top: top?.type ?? this.frameName(undefined),
        parameters: new Map(top && this.parametersOf(top).map(([name, value]) => [name, constantOf(value)])),
      },
      diagnostics,
    );
    circuit.scopeCells.forEach((type, scope) => {
      if (type.includes('$')) circuit.scopeCells[scope] = originalName(type.replace(FRAME, ''));
    });
    return circuit;
  }

  private parametersOf({ type, parameters }: HostedScope): [name: string, value: string][] {
    const names = this.modules.parametersOf(type!.replace(/\$shell$/, ''));
    return [...parameters].filter(([name]) => names.includes(name));
  }

  private add(instance: HostedScope, type: string, ports: readonly string[]): void {
    const { owner, name } = this.layout.placeOf(instance);
    if (!this.frames.has(owner)) {
      this.frames.set(owner, []);
      this.add(owner!, escaped(this.frameName(owner)), []);
    }
    this.frames.get(owner)!.push(`${type} ${escaped(name)}(${ports.join(', ')});`);
  }

  private frameName(scope: HostedScope | undefined): string {
    const type = (scope ?? this.layout.top ?? this.layout.tops[0]).type!;
    return `tutti$${scope ? [...this.layout.byPath.keys()].indexOf(pathOf(scope)) + 1 : 0}$${type}`;
  }
}

function constantOf(literal: string): Constant {
  const [, sign, digits] = /'(s?)b(.*)/.exec(literal) ?? [];
  if (digits === undefined) return Number(literal);
  return { bits: Array.from(digits, (digit) => '01xz'.indexOf(digit)).reverse(), signed: sign !== '' };
}
