import { didYouMean, inputError, type Location } from '../../base/diagnostic';
import { MAX_MODULE_DEPTH, MAX_MODULE_VARIANTS } from '../../base/limits';
import { SourceText } from '../../base/text';
import type { UdpTable } from '../gates';
import type { Design } from './context';
import { type CellSource, templateOfCell } from './external-cells';
import { Lexer } from './lexer';
import { type Library, ModuleCompiler, type Overrides } from './module';
import { parseFile, whole } from './parse-file';
import { Preprocessor } from './preprocessor';
import { tableOf } from './primitives';
import type { Position } from './sources';
import type { Constant } from './symbols';
import type { Declaration, Definition, Instance } from './syntax';
import type { Template } from './template';
import { yosysCellSource } from './yosys-cells';

const MOST_LISTED = 8;

/** All the modules and primitives that were read. Each is compiled when first used, and only once. */
export class DesignLibrary implements Library {
  private readonly definitions = new Map<string, Definition>();
  /** By name and parameters. Undefined stands for one whose fault has been reported. */
  private readonly templates = new Map<string, Template | undefined>();
  private readonly tables = new Map<string, UdpTable | undefined>();
  private readonly beingCompiled = new Set<string>();
  /** Modules that were found to nest without end, and are not tried again. */
  private readonly runaways = new Set<string>();
  private readonly missing = new Map<string, { isReported: boolean }>();
  private skipped?: { readonly at: Position; readonly types: Set<string>; count: number };

  constructor(
    private readonly design: Design,
    private readonly cells?: CellSource,
  ) {}

  add(definition: Definition): void {
    const { sources, diagnostics } = this.design;
    const earlier = this.definitions.get(definition.name);
    if (!earlier || (isStub(earlier) && !isStub(definition)))
      return void this.definitions.set(definition.name, definition);
    const [first, second] = [sources.locate(earlier.at), sources.locate(definition.at)];
    // The same file may be both listed and included.
    if (
      isStub(definition) ||
      (first.file === second.file && first.line === second.line && first.column === second.column)
    )
      return;
    const message = `"${definition.name}" is defined twice, and the one at ${first.file}:${first.line} is used`;
    diagnostics.warn('duplicate-module', message, second, 'remove or rename one');
  }

  /** Compiles the module of that name or, without one, the only module that can be meant. */
  compileTop(
    name: string | undefined,
    at: Location | undefined,
    parameters: ReadonlyMap<string, Constant> = new Map(),
  ): { template?: Template; at?: Location } {
    const { sources, diagnostics } = this.design;
    const top = name?.replace(/^\\(\S+)\s*$/, '$1') ?? this.guessTop(at);
    const definition = this.definitions.get(top);
    if (definition?.kind !== 'module' && !this.cells?.find(top)) {
      const hint = didYouMean(top, this.definitions.keys()) ?? `the modules are: ${listed(this.moduleNames())}`;
      throw inputError('unknown-top', `there is no module "${top}"`, at, hint);
    }
    const overrides = new Map(Array.from(parameters, ([key, value]) => [key, { value, at: definition?.at ?? 0 }]));
    const template = this.compile(top, overrides);
    if (this.skipped) {
      const { count, types, at } = this.skipped;
      const message = `skipped ${count} ${count === 1 ? 'cell' : 'cells'} with no model and no signal pins: ${listed([...types])}`;
      diagnostics.warn('cells-skipped', message, sources.locate(at));
    }
    return { template, at: definition && sources.locate(definition.at) };
  }

  udp(name: string): UdpTable | undefined {
    const definition = this.definitions.get(name);
    if (definition?.kind !== 'primitive') return undefined;
    if (!this.tables.has(name)) {
      const table = this.design.diagnostics.attempt(() => {
        const { fault } = whole(definition);
        if (fault) throw fault;
        return tableOf(definition, this.design.sources);
      });
      this.tables.set(name, table);
      if (!table) this.templates.set(name, undefined);
    }
    return this.tables.get(name);
  }

  parametersOf(name: string): readonly string[] {
    const definition = this.definitions.get(name);
    const items = definition ? whole(definition).items : [];
    return items.flatMap((item) => (item.kind === 'parameter' && !item.isLocal ? item.name : []));
  }

  compiled(name: string): Template | undefined {
    return this.templates.get(name);
  }

  templateFor(instance: Instance, overrides: Overrides): Template | undefined {
    const { type, at } = instance;
    const key = keyOf(type, overrides);
    const known = this.templates.get(key);
    if (known) return known;
    if (
      this.beingCompiled.has(key) ||
      this.beingCompiled.size > MAX_MODULE_DEPTH ||
      this.templates.size > MAX_MODULE_VARIANTS
    ) {
      const chain = [...this.beingCompiled, type].map((entry) => entry.split(' ')[0]);
      const hint = `the chain is ${chain.slice(chain.indexOf(type)).slice(-MOST_LISTED).join(' > ')}`;
      if (chain.indexOf(type) === chain.length - 1) {
        throw this.design.sources.error(
          'too-large',
          `modules nest more than ${MAX_MODULE_DEPTH} deep, or are too many`,
          at,
        );
      }
      for (const entry of this.beingCompiled) this.runaways.add(entry.split(' ')[0]);
      throw this.design.sources.error('recursive-module', `the module "${type}" contains itself`, at, hint);
    }
    if (this.runaways.has(type)) return undefined;
    const template = this.templates.has(key) ? undefined : this.compile(type, overrides);
    if (this.missing.has(type)) this.noteMissing(instance);
    return template;
  }

  private compile(name: string, overrides: Overrides): Template | undefined {
    const key = keyOf(name, overrides);
    this.beingCompiled.add(key);
    const template = this.design.diagnostics.attempt(() => this.build(name, overrides));
    this.beingCompiled.delete(key);
    this.templates.set(key, template);
    return template;
  }

  private build(name: string, overrides: Overrides): Template | undefined {
    const { sources, diagnostics } = this.design;
    let definition = this.definitions.get(name);
    const cell = !definition || isStub(definition) ? this.cells?.find(name) : undefined;
    if (cell) {
      for (const { at } of overrides.values())
        throw sources.error('unknown-parameter', `"${name}" has no parameters`, at);
      return templateOfCell(name, cell);
    }
    if (!definition || isStub(definition)) definition = this.yosysCell(name) ?? definition;
    if (!definition) {
      if (!this.missing.has(name)) this.missing.set(name, { isReported: false });
      return undefined;
    }
    if (definition.fault) throw definition.fault;
    this.warnOfAttributes(definition);
    const template = new ModuleCompiler(this.design, definition, this, overrides).compile();
    if (isStub(definition) && template?.ports.some((port) => port?.direction === 'output')) {
      const message = `the module "${name}" is empty, so nothing drives its outputs`;
      diagnostics.warn('empty-module', message, sources.locate(definition.at), 'add a file that has its model');
    }
    return template;
  }

  private warnOfAttributes(definition: Definition): void {
    const { repeated, sources } = this.design;
    for (const { name, at } of definition.attributes?.filter(({ isUsed }) => !isUsed) ?? []) {
      const message = `the attribute "${name.slice(0, 60)}" has no effect`;
      const hint = name === 'init' ? 'give it a number, and put it before a declaration' : undefined;
      repeated.add(name, () => ({ code: 'ignored-attribute', message, at: sources.locate(at), hint }));
    }
    definition.attributes = undefined;
  }

  private yosysCell(name: string): Definition | undefined {
    const { sources, diagnostics } = this.design;
    const text = yosysCellSource(name);
    if (text === undefined) return undefined;
    const preprocessor = new Preprocessor(sources, {}, []);
    preprocessor.open(new SourceText(`(built-in ${name})`, text));
    return whole(parseFile(new Lexer(preprocessor, sources), diagnostics)[0]);
  }

  private noteMissing({ type, values, names, at }: Instance): void {
    const isPowerOnly = values.every(
      (value, place) => !value || this.design.supplies.of(names?.[place] ?? (value.kind === 'name' ? value.name : '')),
    );
    const record = this.missing.get(type)!;
    if (isPowerOnly) {
      this.skipped ??= { at, types: new Set(), count: 0 };
      this.skipped.types.add(type);
      this.skipped.count++;
    } else if (!record.isReported) {
      record.isReported = true;
      const hint = /^\$[a-z]/.test(type)
        ? 'have Yosys run techmap first'
        : (didYouMean(type, [...this.definitions.keys(), ...(this.cells?.names() ?? [])]) ??
          "add the file that defines it to the block's files");
      this.design.diagnostics.error(
        'unknown-module',
        `there is no module "${type}"`,
        this.design.sources.locate(at),
        hint,
      );
    }
  }

  private moduleNames(): string[] {
    return [...this.definitions.values()].filter(({ kind }) => kind === 'module').map(({ name }) => name);
  }

  private guessTop(at: Location | undefined): string {
    this.definitions.forEach(whole);
    const used = new Set<string>();
    for (const { name, uses } of this.definitions.values()) for (const type of uses) if (type !== name) used.add(type);
    const modules = this.moduleNames();
    if (modules.length === 0) throw inputError('unknown-top', 'these files define no module', at);
    const roots = modules.filter((name) => !used.has(name));
    // With no root, every module lies on or under a cycle, which compiling will report.
    if (roots.length <= 1) return roots[0] ?? modules.find((name) => this.definitions.get(name)!.uses.size > 0)!;
    // The unused cells of a library are roots too, but the design is the one root that is built from other modules.
    const designs = roots.filter((name) => {
      const { uses, isCell, fault } = this.definitions.get(name)!;
      return (
        !isCell && [...uses].some((type) => (this.definitions.get(type)?.kind ?? (fault ? '' : 'module')) === 'module')
      );
    });
    const others = roots.filter((name) => name !== designs[0]).map((name) => this.definitions.get(name)!);
    const fileOf = (definition: Definition): string => this.design.sources.locate(definition.at).file;
    if (designs.length === 1) {
      const libraries = new Set(
        [...used].flatMap((name) => (this.definitions.has(name) ? fileOf(this.definitions.get(name)!) : [])),
      );
      libraries.delete(fileOf(this.definitions.get(designs[0])!));
      if (others.every((other) => other.isCell || libraries.has(fileOf(other)))) return designs[0];
    }
    const hint = `name one with \`top:\`; the candidates are ${listed([...new Set([...designs, ...roots])])}`;
    throw inputError('ambiguous-top', 'more than one module could be the top', at, hint);
  }
}

/** A black box: ports, and nothing behind them. */
function isStub(definition: Definition): boolean {
  const { items, fault, kind } = whole(definition);
  return (
    kind === 'module' &&
    !fault &&
    items.every(
      (item) =>
        item.kind === 'parameter' ||
        item.kind === 'ignored' ||
        item.kind === 'plain-wires' ||
        (item.kind === 'declaration' && !item.value && !isTied(item)),
    )
  );
}

function isTied({ type }: Declaration): boolean {
  return type.storage !== undefined && /[01]$/.test(type.storage);
}

function keyOf(name: string, overrides: Overrides): string {
  if (overrides.size === 0) return name;
  return `${name} ${JSON.stringify(Array.from(overrides, ([path, { value }]) => [path, value]))}`;
}

function listed(names: readonly string[]): string {
  return (
    names.slice(0, MOST_LISTED).join(', ') +
    (names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '')
  );
}
