import { Diagnostics, type Diagnostic } from '../../../base/diagnostic';
import { formatOf } from '../../../base/text';
import type { LibertyCells } from '../../../netlist/liberty';
import { Lexer } from '../../../netlist/verilog/lexer';
import { parseFile, whole } from '../../../netlist/verilog/parse-file';
import { Preprocessor } from '../../../netlist/verilog/preprocessor';
import { Sources } from '../../../netlist/verilog/sources';
import type { Definition, Item } from '../../../netlist/verilog/syntax';
import { yosysCellSource } from '../../../netlist/verilog/yosys-cells';
import { instancesIn } from '../../../support/bench/items';
import { hasSpecify, renamed } from '../../../support/bench/macro';
import { type FlatSource, LinedText, type ModuleText } from '../../../support/bench/source';
import { blanked, edited, escaped, instanceStatements, retyped, typesIn } from '../../../support/bench/words';

/** Ends the name of a module's copy. */
export const enum Suffix {
  /** One that only Icarus runs. */
  Hosted = '$icarus',
  /** A macro without its `specify` blocks. */
  Macro = '$macro',
  Shell = '$shell',
}

export const originalName = (name: string): string => name.replace(/(\$(icarus|macro|shell))+$/, '');

/** The one statement for a simulator that some tools put in a netlist. */
const OWN_ANNOTATION = /\binitial\s+\$sdf_annotate\s*\(\s*"[^"]*"\s*\)\s*;/g;

interface Parsed {
  readonly source: LinedText;
  readonly definition?: Definition;
  readonly fault?: Diagnostic;
  readonly types: readonly string[];
}

/** What the gate adapter makes of each module of a design. */
export class Modules {
  /** Why each of these stays in Icarus, though it can be parsed. */
  private readonly refusals = new Map<string, Diagnostic | undefined>();
  private readonly byName = new Map<string, ModuleText>();
  private readonly parsed = new Map<ModuleText, Parsed>();
  private readonly netlists = new Map<string, boolean>();

  /** With `isAnnotated`, any instance may get timing from a file. */
  constructor(
    readonly source: FlatSource,
    private readonly cells: LibertyCells | undefined,
    private readonly isAnnotated: boolean,
  ) {
    for (const module of source.modules) if (!this.byName.has(module.name)) this.byName.set(module.name, module);
  }

  /** For a cell that no Verilog file defines, a module with its ports. */
  get(name: string): ModuleText | undefined {
    if (!this.byName.has(name)) {
      const text = (this.cells?.has(name) ? this.blackBoxOf(name) : yosysCellSource(name))?.trim();
      if (text === undefined) return undefined;
      const at = { file: name, line: 1, column: 1 };
      const heading = `\n\`resetall\n\`celldefine\n\`timescale ${this.source.timescale}\n\`line 1 "${name}" 0\n`;
      this.byName.set(name, { name, text, heading, at, precisionFs: Infinity, isPrimitive: false });
    }
    return this.byName.get(name);
  }

  isSupplied(name: string): boolean {
    return this.get(name)?.precisionFs === Infinity;
  }

  /** The modules and primitives that it instantiates. */
  typesIn(name: string): readonly string[] {
    return this.parse(name).types;
  }

  sourceOf(name: string): LinedText {
    return this.parse(name).source;
  }

  ownAnnotationsOf(name: string): string {
    return this.get(name)!.text.match(OWN_ANNOTATION)?.join(' ') ?? '';
  }

  parametersOf(name: string): string[] {
    const items = this.parse(name).definition?.items ?? [];
    return items.flatMap((item) => (item.kind === 'parameter' && !item.isLocal ? item.name : []));
  }

  hasPorts(name: string): boolean {
    return !/^\w+\s+(\\\S+|[\w$]+)\s*(\(\s*\)\s*)?;/.test(this.get(name)!.text);
  }

  isRunnable(name: string): boolean {
    return !this.refusals.has(name) && this.parse(name).fault === undefined;
  }

  faultOf(name: string): Diagnostic | undefined {
    return this.refusals.get(name) ?? this.parse(name).fault;
  }

  isCell(name: string): boolean {
    const { definition } = this.parse(name);
    return definition?.isCell === true || this.cells?.has(name) === true || hasSpecify(this.get(name)!);
  }

  /** Whether it can run on gates, and holds what gates are for. Plain RTL has no timing to check. */
  isNetlist(name: string): boolean {
    if (!this.netlists.has(name)) {
      this.netlists.set(name, false);
      const holdsTiming = (type: string): boolean =>
        this.isAnnotated || this.get(type)!.isPrimitive || this.isNetlist(type) || hasSpecify(this.get(type)!);
      const isNetlist =
        !this.get(name)!.isPrimitive &&
        this.isRunnable(name) &&
        (this.isCell(name) || holdsGate(this.parse(name).definition!.items) || this.typesIn(name).some(holdsTiming));
      this.netlists.set(name, isNetlist);
    }
    return this.netlists.get(name)!;
  }

  /** Returns whether that is news. */
  refuse(name: string, reason?: Diagnostic): boolean {
    if (!this.isRunnable(name)) return false;
    this.refusals.set(name, reason);
    this.netlists.clear();
    return true;
  }

  /** Keeps one instance of a module in Icarus, and with `isWhole` all within it. Returns whether that can be done. */
  refuseInstance(parent: string, name: string, type: string, isWhole: boolean, reason?: Diagnostic): boolean {
    const module = this.get(parent)!;
    const statement = instanceStatements(module.text, type).find(({ start, end }) =>
      instancesIn(module.text.slice(start, end)).all.some((one) => one.name === name),
    );
    if (!statement || this.isSupplied(type)) return false;
    const text = retyped(module.text.slice(statement.start, statement.end), (one) =>
      one === type ? this.hostedCopyOf(type, isWhole, reason) : undefined,
    );
    this.byName.set(parent, { ...module, text: edited(module.text, [{ ...statement, text }]) });
    this.netlists.clear();
    return true;
  }

  private hostedCopyOf(type: string, isWhole: boolean, reason?: Diagnostic): string | undefined {
    const module = this.byName.get(type);
    if (!module || module.isPrimitive || this.isSupplied(type)) return undefined;
    const name = type + Suffix.Hosted;
    if (this.refusals.has(name)) return name;
    this.refusals.set(name, reason);
    const copy = renamed(module, name);
    const text = isWhole ? retyped(copy.text, (inner) => this.hostedCopyOf(inner, true, reason)) : copy.text;
    this.byName.set(name, { ...copy, text });
    return name;
  }

  private blackBoxOf(name: string): string {
    const ports = this.cells!.find(name)!.ports.map(
      ({ name: port, direction, bounds }) =>
        `${direction} ${bounds ? `[${bounds.left}:${bounds.right}]` : ''} ${escaped(port)}`,
    );
    return `module ${escaped(name)}(${ports.join(', ')}); endmodule`;
  }

  private parse(name: string): Parsed {
    const module = this.get(name)!;
    let parsed = this.parsed.get(module);
    if (parsed) return parsed;
    const source = new LinedText(this.source.folder, module.heading + module.text.replace(OWN_ANNOTATION, blanked));
    const [sources, diagnostics] = [new Sources(), new Diagnostics()];
    const preprocessor = new Preprocessor(sources, {}, []);
    preprocessor.open(source);
    const [definition] = parseFile(
      new Lexer(preprocessor, sources, formatOf(source.path).startsWith('.sv')),
      diagnostics,
    ).map(whole);
    const fault = (definition as Definition | undefined)?.fault?.diagnostics[0] ?? diagnostics.all.at(0);
    const types = [...(fault ? typesIn(module.text) : definition.uses)].filter(
      (type) => type !== name && this.get(type),
    );
    this.parsed.set(module, (parsed = { source, definition, fault, types }));
    return parsed;
  }
}

function holdsGate(items: readonly Item[]): boolean {
  return items.some((item) => {
    if (item.kind === 'generate-for') return holdsGate(item.body.items);
    return item.kind === 'generate-choice'
      ? item.branches.some(({ body }) => holdsGate(body.items))
      : item.kind === 'gate';
  });
}
