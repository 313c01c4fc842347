import { InputError } from '../../base/diagnostic';
import { Token, type Lexer } from './lexer';
import {
  DIRECTIONS,
  isStrength,
  parseDeclarations,
  parseParameters,
  parsePortDeclarations,
  parseStrengths,
  STORAGES,
} from './parse-declaration';
import { ExpressionParser } from './parse-expression';
import { parseSpecify } from './parse-specify';
import { parseAlways, parseFunction, parseLoopHeader, parseStatement } from './parse-statement';
import { areAllNames, type ConnectionList, PlainInstance } from './plain-instance';
import { scanInstances, scanWires } from './plain-text';
import type { Position } from './sources';
import type {
  Arguments,
  Definition,
  Expression,
  GenerateBlock,
  GenerateChoice,
  HeaderPort,
  Instance,
  InstanceReader,
  Item,
  TableRow,
} from './syntax';

const GATES = new Set(
  `and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 nmos pmos cmos rnmos rpmos rcmos tran rtran tranif0
  tranif1 rtranif0 rtranif1 pullup pulldown`.split(/\s+/),
);
export const SYSTEM_VERILOG = new Set(
  'logic bit int byte typedef enum struct import interface package class assert property final'.split(' '),
);

export function startsDefinition({ symbol }: Lexer): boolean {
  return symbol === 'module' || symbol === 'macromodule' || symbol === 'primitive';
}

/** Reads what a module or a primitive holds. */
export class DefinitionParser implements InstanceReader {
  private readonly parser: ExpressionParser;
  /** A netlist repeats a few delays a million times, so equal ones share one tree. */
  private readonly knownParameters = new Map<string, Arguments>();
  /** Likewise the port names, as the last instance of each cell listed them. */
  private readonly knownPortNames = new Map<string, readonly string[]>();
  private readonly connections: ConnectionList = [];
  private hasParameterHeader = false;

  constructor(
    private readonly lexer: Lexer,
    private readonly definition: Definition,
  ) {
    this.parser = new ExpressionParser(lexer);
  }

  /** Reads from after the definition's name up to the keyword that ends it. */
  parse(): void {
    const { lexer, definition } = this;
    const end = `end${definition.kind}`;
    try {
      lexer.advance();
      this.header();
      while (!lexer.is(end)) {
        if (lexer.has(Token.End) || startsDefinition(lexer)) throw lexer.unexpected(`"${end}"`);
        if (!this.plainItems()) this.item(definition.items);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      definition.fault = error;
      this.skipTo(end);
    }
  }

  isKeyword(word: string): boolean {
    return this.lexer.isKeyword(word);
  }

  parseInstance(text: string, start: Position): Instance {
    const lexer = this.lexer.fork(text, start, this.definition.timescale);
    const items: Item[] = [];
    lexer.advance();
    new DefinitionParser(lexer, this.definition).item(items);
    return items[0] as Instance;
  }

  private plainItems(): boolean {
    const { lexer, definition } = this;
    if (definition.kind !== 'module') return false;
    const run = lexer.has(Token.Name)
      ? scanInstances(lexer, definition.uses, this)
      : lexer.is('wire') && !lexer.init && scanWires(lexer);
    if (!run) return false;
    definition.items.push(run);
    lexer.advance();
    return true;
  }

  /** Any name in what is skipped may be a module that this one uses, and so not the top. */
  private skipTo(end: string): void {
    const { lexer, definition } = this;
    lexer.inTable = false;
    while (!lexer.is(end) && !lexer.has(Token.End) && !startsDefinition(lexer)) {
      if (lexer.has(Token.Name)) definition.uses.add(lexer.text);
      try {
        lexer.advance();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  }

  private header(): void {
    const { lexer, parser } = this;
    const { ports, items } = this.definition;
    if (lexer.accept('#')) {
      lexer.expect('(');
      this.hasParameterHeader = !lexer.is(')');
      if (this.hasParameterHeader) items.push(...parseParameters(parser, false));
      lexer.expect(')');
    }
    if (lexer.accept('(')) {
      if (DIRECTIONS.has(lexer.symbol)) {
        for (const declaration of parsePortDeclarations(parser)) {
          const { name, at } = declaration;
          ports.push({ name, at, value: { kind: 'name', at, name } });
          items.push(declaration);
        }
      } else if (!lexer.is(')')) for (const port of parser.list(() => this.headerPort())) ports.push(port);
      lexer.expect(')');
    }
    lexer.expect(';');
  }

  private headerPort(): HeaderPort {
    const { lexer, parser } = this;
    const { at } = lexer;
    if (lexer.is(',') || lexer.is(')')) return { at };
    if (lexer.accept('.')) return { at, name: lexer.name(), value: this.namedValue() };
    const value = parser.reference();
    return { at, name: value.kind === 'name' ? value.name : undefined, value };
  }

  private item(items: Item[]): void {
    const { lexer, parser } = this;
    const { at, symbol } = lexer;
    if (lexer.has(Token.Name) || GATES.has(symbol)) return this.instances(items);
    if (DIRECTIONS.has(symbol) || STORAGES.has(symbol)) return parseDeclarations(parser, items);
    switch (symbol) {
      case 'always':
      case 'always_comb':
      case 'always_ff':
      case 'always_latch':
        return void items.push(parseAlways(parser));
      case 'initial':
        lexer.advance();
        return void items.push({ kind: 'initial', at, body: parseStatement(parser) });
      case 'function':
        return void items.push(parseFunction(parser));
      case 'specify':
        return parseSpecify(parser, items);
      case 'table':
        return this.table();
      case 'generate':
      case 'endgenerate':
        return lexer.advance();
      case 'for':
        return void items.push({ kind: 'generate-for', at, ...parseLoopHeader(parser), body: this.generateBlock() });
      case 'if':
        return void items.push({ kind: 'generate-choice', at, branches: this.generateIf() });
      case 'case':
        return void items.push({ kind: 'generate-choice', at, branches: this.generateCase() });
      case 'begin':
        return void items.push({ kind: 'generate-choice', at, branches: [{ body: this.generateBlock() }] });
      case 'task':
      case 'event':
        throw lexer.sources.refuse(`${symbol}s`, at);
      case 'assign':
        this.continuousAssignments(items);
        break;
      case 'parameter':
      case 'localparam':
      case 'specparam':
        for (const parameter of parseParameters(parser, this.hasParameterHeader)) items.push(parameter);
        break;
      case 'defparam':
        lexer.advance();
        do {
          const target = parser.reference();
          lexer.expect('=');
          items.push({ kind: 'defparam', at: target.at, target, value: parser.corners() });
        } while (lexer.accept(','));
        break;
      case 'genvar':
        lexer.advance();
        parser.list(() => lexer.name());
        break;
      case ';':
        break;
      default:
        throw lexer.unexpected('a declaration, an instance, "assign" or "always"');
    }
    lexer.expect(';');
  }

  private continuousAssignments(items: Item[]): void {
    const { lexer, parser } = this;
    lexer.expect('assign');
    const strengths = lexer.accept('(') ? parseStrengths(parser) : undefined;
    const delays = parser.delays();
    do {
      const target = parser.reference();
      lexer.expect('=');
      items.push({ kind: 'assign', at: target.at, target, value: parser.expression(), strengths, delays });
    } while (lexer.accept(','));
  }

  private instances(items: Item[]): void {
    const { lexer, parser } = this;
    let { at } = lexer;
    const kind = lexer.has(Token.Name) ? 'instance' : 'gate';
    const type = lexer.take();
    if (kind === 'instance') this.definition.uses.add(type);
    // A parenthesis here opens either strengths or the terminals of an instance without a name.
    let isOpen = lexer.accept('(');
    const strengths = isOpen && isStrength(lexer.symbol) ? parseStrengths(parser) : undefined;
    if (strengths) isOpen = false;
    const parameters = !isOpen && lexer.accept('#') ? this.parameterValues() : undefined;
    for (; ; at = lexer.at, isOpen = false) {
      const name = !isOpen && lexer.has(Token.Name) ? lexer.take() : undefined;
      const range = name === undefined ? undefined : parser.range();
      if (!isOpen && !lexer.accept('(')) {
        throw SYSTEM_VERILOG.has(type)
          ? lexer.sources.refuse(`SystemVerilog's "${type}"`, at)
          : lexer.unexpected('"("');
      }
      const { values, names: listed } = this.arguments();
      const names = listed && this.shared(type, listed);
      items.push(
        !range && !strengths && areAllNames(values)
          ? new PlainInstance(kind, at, type, name, parameters, names, values, this.connections)
          : // A copy has no room to grow, which matters in a large netlist.
            { kind, at, type, name, range, strengths, parameters, values: values.slice(), names },
      );
      if (!lexer.accept(',')) break;
    }
    lexer.expect(';');
  }

  private shared(type: string, names: readonly string[]): readonly string[] {
    const known = this.knownPortNames.get(type);
    if (known?.length === names.length && known.every((name, place) => name === names[place])) return known;
    this.knownPortNames.set(type, names);
    return names;
  }

  private parameterValues(): Arguments {
    const { lexer, parser, knownParameters } = this;
    const known = lexer.has(Token.Decimal) ? knownParameters.get(lexer.text) : undefined;
    if (known) {
      lexer.advance();
      return known;
    }
    const read = (): Arguments => (lexer.accept('(') ? this.arguments() : { values: [parser.bareDelay()] });
    const { value, text } = lexer.transcribe(read, ' ');
    if (!knownParameters.has(text)) knownParameters.set(text, value);
    return knownParameters.get(text)!;
  }

  /** Reads from after the opening parenthesis through the closing one. */
  private arguments(): Arguments {
    const { lexer, parser } = this;
    const values: (Expression | undefined)[] = [];
    const names: string[] | undefined = lexer.is('.') ? [] : undefined;
    if (lexer.accept(')')) return { values };
    do {
      if (lexer.accept('.') !== (names !== undefined)) {
        throw lexer.fault('connections must be all by name or all by position', 'look for a stray comma');
      }
      if (names) {
        const { at } = lexer;
        const name = lexer.name('the name of a port');
        names.push(name);
        values.push(lexer.is('(') ? this.namedValue() : { kind: 'name', at, name });
      } else values.push(lexer.is(',') || lexer.is(')') ? undefined : parser.corners());
    } while (lexer.accept(','));
    lexer.expect(')');
    return { values, names };
  }

  private namedValue(): Expression | undefined {
    this.lexer.expect('(');
    const value = this.lexer.is(')') ? undefined : this.parser.corners();
    this.lexer.expect(')');
    return value;
  }

  private generateBlock(): GenerateBlock {
    const { lexer, parser } = this;
    const items: Item[] = [];
    let name: string | undefined;
    parser.descend();
    if (lexer.accept('begin')) {
      if (lexer.accept(':')) name = lexer.name();
      while (!lexer.accept('end')) this.item(items);
    } else this.item(items);
    parser.depth--;
    return { name, items };
  }

  private generateIf(): GenerateChoice['branches'] {
    const branches = [];
    while (this.lexer.accept('if')) {
      branches.push({ condition: this.parser.parenthesised(), body: this.generateBlock() });
      if (!this.lexer.accept('else')) return branches;
    }
    return [...branches, { body: this.generateBlock() }];
  }

  private generateCase(): GenerateChoice['branches'] {
    const { lexer, parser } = this;
    lexer.expect('case');
    const left = parser.parenthesised();
    const branches: GenerateChoice['branches'][number][] = [];
    const fallback = [];
    while (!lexer.accept('endcase')) {
      if (lexer.accept('default')) {
        lexer.accept(':');
        fallback.push({ body: this.generateBlock() });
        continue;
      }
      const labels = parser.list(() => parser.expression());
      lexer.expect(':');
      const body = this.generateBlock();
      for (const right of labels) {
        branches.push({ condition: { kind: 'binary', at: right.at, operator: '===', left, right }, body });
      }
    }
    return [...branches, ...fallback];
  }

  private table(): void {
    const { lexer, definition } = this;
    if (definition.kind !== 'primitive') throw lexer.fault('only a primitive can have a table');
    lexer.inTable = true;
    lexer.advance();
    while (!lexer.accept('endtable')) definition.table.push(this.tableRow());
  }

  private tableRow(): TableRow {
    const { lexer } = this;
    const { at } = lexer;
    let text = '';
    while (!lexer.accept(';')) {
      if (!lexer.inTable || lexer.has(Token.End)) throw lexer.unexpected('";"');
      text += lexer.take().toLowerCase();
    }
    const row = /^((?:[01x?brfpn*]|\([01x?b]{2}\))+):(?:([01x?b]):)?([01x-])$/.exec(text);
    if (!row) {
      const hint = 'a row is "inputs : output;" or "inputs : state : next state;"';
      throw lexer.sources.error('verilog-syntax', 'this is not a valid row of a table', at, hint);
    }
    const inputs = row[1].match(/\(..\)|./g)!.map((entry) => entry.replace(/[()]/g, ''));
    return { at, inputs, state: row[2], output: row[3] };
  }
}
