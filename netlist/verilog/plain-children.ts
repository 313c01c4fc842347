import { MAX_VERILOG_FLAT_SIZE } from '../../base/limits';
import type { NameMap } from '../name-map';
import { Char, endOfBlanks, endOfEscapedName, endOfWord } from './characters';
import type { Connections } from './connections';
import type { Evaluator } from './evaluator';
import { plainNetOf } from './references';
import type { Position } from './sources';
import type { Named } from './symbols';
import type { Instance, Name, PlainInstances } from './syntax';
import { FIRST_NET, type LocalNet, type Template } from './template';

// What a port is given, if that is no net or constant.
const UNLISTED = -1;
const EMPTY = -2;
/** Something that is no plain net. */
const OTHER = -3;
const LEVELS = '01xz';

/**
 * Adds the instances of a netlist to its template straight from their text. Any that needs more than a look-up of its
 * nets, or could cause a message, is handed back as a syntax tree. The text is known to fit the patterns of
 * `scanInstances`, so its punctuation is not checked again.
 */
export class PlainChildren {
  /** By port of the instance at hand. */
  private readonly nets: LocalNet[] = [];
  private readonly text: string;
  /** Between calls, where the next instance starts in the text. */
  private offset: number;
  /** Of the name that was passed last. */
  private nameStart = 0;
  private nameEnd = 0;

  constructor(
    private readonly run: PlainInstances,
    private readonly evaluator: Evaluator,
    private readonly library: { compiled(name: string): Template | undefined },
    private readonly connections: Connections,
    private readonly instanceNames: NameMap<true>,
    private readonly declareIfImplicit: (name: Name) => void,
  ) {
    this.text = run.text;
    this.offset = run.at - run.origin;
  }

  /** Adds instances, if it `mayAdd`, up to one that it cannot. Returns the position of that, or undefined at the end. */
  addSome(mayAdd: boolean): Position | undefined {
    const { origin, end } = this.run;
    while (this.offset < end) if (!mayAdd || !this.addNext()) return origin + this.offset;
    return undefined;
  }

  /** Passes over the instance at which `addSome` stopped. Throws an InputError if a keyword stands for a name in it. */
  parseNext(): Instance {
    const { text, origin, reader } = this.run;
    const start = this.offset;
    // Only an escaped name can hold a semicolon.
    let end = start;
    while (text[end] !== ';') end = text[end] === '\\' ? endOfEscapedName(text, end) : end + 1;
    this.offset = end;
    this.passMark();
    return reader.parseInstance(text.slice(start, end + 1), origin + start);
  }

  private addNext(): boolean {
    const { run, instanceNames } = this;
    const start = this.offset;
    const child = this.library.compiled(this.name());
    const name = this.name();
    const isPlain = child !== undefined && this.fits(child) && !run.reader.isKeyword(name) && this.readPins(child);
    if (!isPlain || instanceNames.has(name)) {
      this.offset = start;
      return false;
    }
    instanceNames.addSought(name, true);
    this.addChild(name, child, run.origin + start);
    return true;
  }

  /** Each pin may need a net and a constant. */
  private fits({ hasOnlyScalarPorts, size, pinCount }: Template): boolean {
    return hasOnlyScalarPorts && this.evaluator.context.template.size + size + 2 * pinCount <= MAX_VERILOG_FLAT_SIZE;
  }

  /** Fills `nets`. It changes nothing else, but for declaring the implicit nets that it meets. */
  private readPins(child: Template): boolean {
    const { nets, text } = this;
    for (let port = 0; port < child.pinCount; port++) nets[port] = UNLISTED;
    // Each round starts at the parenthesis or the comma before a connection.
    while (text.charCodeAt(this.offset) !== Char.CloseParenthesis) {
      this.passMark();
      if (text.charCodeAt(this.offset) === Char.CloseParenthesis) break;
      const portStart = ++this.offset;
      this.passName();
      const portEnd = this.nameEnd;
      const port = child.portIndexes.getIn(text, portStart, portEnd);
      this.passMark();
      const net = this.value();
      this.passMark();
      if (net === OTHER) return false;
      if (port === undefined) {
        if (this.isIgnoredQuietly(text.slice(portStart, portEnd))) continue;
        return false;
      }
      if (nets[port] !== UNLISTED) return false;
      if (net !== EMPTY && net < FIRST_NET && child.ports[port]!.direction !== 'input') return false;
      nets[port] = net;
    }
    this.passMark();
    this.passMark();
    return true;
  }

  private value(): LocalNet {
    const { text, evaluator } = this;
    const first = text.charCodeAt(this.offset);
    if (first === Char.CloseParenthesis) return EMPTY;
    if (first === Char.One) {
      const level = LEVELS.indexOf(text[(this.offset += "1'b".length)]);
      this.passMark();
      return level;
    }
    const start = this.offset;
    this.passName();
    const index = text.charCodeAt(this.offset) === Char.OpenBracket ? this.index() : undefined;
    let named = evaluator.namespace.names.getIn(text, this.nameStart, this.nameEnd);
    if (!named && index === undefined) named = this.implicitNet(start);
    const net = plainNetOf(named, index);
    return net === undefined || evaluator.context.template.isVariable(net) ? OTHER : net;
  }

  private implicitNet(start: number): Named | undefined {
    const name = this.text.slice(this.nameStart, this.nameEnd);
    if (!this.run.reader.isKeyword(name)) this.declareIfImplicit({ kind: 'name', at: this.run.origin + start, name });
    return this.evaluator.namespace.names.get(name);
  }

  private index(): number {
    const start = this.offset + 1;
    const end = (this.offset = endOfWord(this.text, start));
    this.passMark();
    return Number(this.text.slice(start, end));
  }

  private isIgnoredQuietly(port: string): boolean {
    const { warningCounts, supplies } = this.evaluator.context.design;
    return warningCounts.has('power-pin-ignored') && supplies.of(port) !== undefined;
  }

  private addChild(name: string, child: Template, at: Position): void {
    const { nets, connections } = this;
    for (let port = 0; port < child.pinCount; port++) {
      const net = nets[port];
      if (net >= FIRST_NET) continue;
      nets[port] =
        net >= 0 ? connections.netOf(net) : connections.netsForOpen(child.ports[port]!, net === EMPTY, at, child)[0];
    }
    this.evaluator.context.template.addChild(name, child, at, nets);
  }

  private name(): string {
    this.passName();
    return this.text.slice(this.nameStart, this.nameEnd);
  }

  private passName(): void {
    const { text, offset } = this;
    const isEscaped = text.charCodeAt(offset) === Char.Backslash;
    this.nameStart = isEscaped ? offset + 1 : offset;
    this.nameEnd = isEscaped ? endOfEscapedName(text, offset) : endOfWord(text, offset);
    this.offset = endOfBlanks(text, this.nameEnd);
  }

  /** Passes one character, and the blanks after it. */
  private passMark(): void {
    this.offset = endOfBlanks(this.text, this.offset + 1);
  }
}
