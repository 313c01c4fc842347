import type { RepeatedWarnings } from '../../base/repeated-warnings';
import { detached } from '../../base/text';
import type { Corner } from '../verilog';
import type { Words } from './words';

/** A pin on a net. All names are as written, but with the name map applied. */
export interface Connection {
  readonly node: string;
  readonly isPort: boolean;
  readonly line: number;
}

/** The pi model of an `*R_NET` for one driver. */
export interface Reduction {
  readonly driver: Connection;
  readonly nearFf: number;
  readonly kilohms: number;
  readonly farFf: number;
  readonly loads: { readonly pin: Connection; readonly lagPs: number }[];
}

export interface SpefNet {
  readonly name: string;
  readonly line: number;
  readonly totalFf: number;
  readonly connections: Connection[];
  readonly capacitors: { readonly node: string; readonly other?: string; readonly femtofarads: number }[];
  readonly resistors: { readonly node: string; readonly other: string; readonly kilohms: number }[];
  readonly reductions: Reduction[];
}

export interface SpefHeader {
  design?: string;
  divider: string;
  delimiter: string;
  /** What opens a bit's number, and what closes it, if anything. */
  brackets: string;
  totalIncludesPins: boolean;
  readonly supplies: Set<string>;
}

const UNITS: Record<string, Record<string, number | undefined>> = {
  '*T_UNIT': { NS: 1e3, PS: 1 },
  '*C_UNIT': { PF: 1e3, FF: 1 },
  '*R_UNIT': { OHM: 1e-3, KOHM: 1 },
};
const CORNERS: readonly Corner[] = ['min', 'typ', 'max'];
const NET_KEYWORDS = ['*D_NET', '*R_NET', '*D_PNET', '*R_PNET'];
/** These say where the file came from, or describe nothing that a signal passes through. */
const IDLE = new Set(
  `*DATE *VENDOR *PROGRAM *VERSION *L_UNIT *PHYSICAL_PORTS *DEFINE *PDEFINE *VARIATION_PARAMETERS
   *V *N *C *CELL *LOADS *SC *CONN`.split(/\s+/),
);
const PIN_ATTRIBUTES = ['*C', '*L', '*S', '*D'];

const isKeyword = (word: string): boolean => word.charCodeAt(0) === 42 && word.charCodeAt(1) >= 65;
const isValue = (word: string): boolean => /^[-+]?\.?\d[-+.:\deE]*$/.test(word);

/** Reads the Standard Parasitic Exchange Format of IEEE 1481, one net at a time. */
export class SpefParser {
  readonly header: SpefHeader = {
    divider: '/',
    delimiter: ':',
    brackets: '[]',
    totalIncludesPins: true,
    supplies: new Set(),
  };
  private readonly scales = new Map<string, number>();
  private readonly names = new Map<number, string>();
  private readonly corner: number;

  constructor(
    private readonly words: Words,
    corner: Corner,
    private readonly warnings: RepeatedWarnings,
  ) {
    this.corner = CORNERS.indexOf(corner);
  }

  *nets(): Generator<SpefNet, void> {
    const { words } = this;
    words.take();
    if (words.next !== '*SPEF') throw words.unexpected('*SPEF');
    while ((words.next as string) !== '') {
      const keyword = words.next;
      if (!NET_KEYWORDS.includes(keyword)) this.readHeaderEntry();
      else if (keyword.endsWith('PNET')) this.skipNet();
      else yield this.readNet();
    }
  }

  private readHeaderEntry(): void {
    const { words, header } = this;
    const { line } = words;
    if (!isKeyword(words.next)) throw words.unexpected('a keyword such as *D_NET');
    const keyword = words.take();
    if (keyword === '*NAME_MAP') return this.readNameMap();
    if (keyword === '*PORTS') return this.readPorts();
    const values = this.rest();
    if (keyword === '*DESIGN') header.design = values[0]?.replaceAll('"', '');
    else if (keyword === '*DESIGN_FLOW') header.totalIncludesPins = !/PIN_CAP\s+NONE/i.test(values.join());
    else if (keyword === '*DIVIDER') header.divider = this.marks(keyword, values, /^[./:|]$/, line);
    else if (keyword === '*DELIMITER') header.delimiter = this.marks(keyword, values, /^[./:|]$/, line);
    else if (keyword === '*BUS_DELIMITER') header.brackets = this.marks(keyword, values, /^[[{(<:.][\]})>]?$/, line);
    else if (/^\*(POWER|GROUND)_NETS$/.test(keyword)) for (const name of values) header.supplies.add(this.mapped(name));
    else if (keyword in UNITS) {
      const scale = Number(values[0]) * (UNITS[keyword][values[1]?.toUpperCase()] ?? NaN);
      const hint = `write a number and ${Object.keys(UNITS[keyword]).join(' or ')}`;
      if (!(scale > 0)) throw words.fault(`"${values.join(' ')}" is not a ${keyword}`, line, hint);
      this.scales.set(keyword, scale);
    } else if (keyword !== '*SPEF') this.passOver(keyword, line);
  }

  private marks(keyword: string, values: readonly string[], pattern: RegExp, line: number): string {
    const text = values.join('');
    if (!pattern.test(text)) throw this.words.fault(`"${text.slice(0, 40)}" cannot be a ${keyword}`, line);
    return text;
  }

  private readNameMap(): void {
    const { words } = this;
    while (this.hasMore()) {
      if (!/^\*\d+$/.test(words.next)) throw words.unexpected('an index such as *12');
      const index = Number(words.take().slice(1));
      if (!this.hasMore()) throw words.unexpected('a name');
      this.names.set(index, detached(words.take().replace(/^"(.*)"$/, '$1')));
    }
  }

  private readPorts(): void {
    while (this.hasMore()) this.readConnection(true);
  }

  private skipNet(): void {
    const { line } = this.words;
    this.words.take();
    while (!this.words.takes('*END')) this.takeWithin(line);
  }

  private readNet(): SpefNet {
    const { words } = this;
    const start = words.line;
    words.take();
    const [name, totalFf] = [this.name(), this.value('*C_UNIT')];
    const net: SpefNet = { name, line: start, totalFf, connections: [], capacitors: [], resistors: [], reductions: [] };
    let driver: Connection | undefined;
    while (!words.takes('*END')) {
      const { line } = words;
      if (words.next !== '' && !isKeyword(words.next)) throw words.unexpected('a keyword such as *CAP or *END');
      const keyword = this.takeWithin(start);
      if (keyword === '*I' || keyword === '*P') net.connections.push(this.readConnection(keyword === '*P'));
      else if (keyword === '*CAP') this.readCapacitors(net);
      else if (keyword === '*RES') this.readResistors(net);
      else if (keyword === '*DRIVER') driver = this.pin();
      else if (keyword === '*C2_R1_C1') {
        if (!driver) throw words.fault('*C2_R1_C1 needs a *DRIVER before it', line);
        const [nearFf, kilohms, farFf] = ['*C_UNIT', '*R_UNIT', '*C_UNIT'].map((unit) => this.value(unit));
        net.reductions.push({ driver, nearFf, kilohms, farFf, loads: [] });
      } else if (keyword === '*RC') {
        if (net.reductions.length === 0) throw words.fault('*RC needs a *C2_R1_C1 before it', line);
        net.reductions.at(-1)!.loads.push({ pin: this.pin(), lagPs: this.value('*T_UNIT') });
      } else {
        this.rest();
        this.passOver(keyword, line);
      }
    }
    return net;
  }

  /** The library gives the load and the drive of a cell's pin, and the constraints give those of a port. */
  private readConnection(isPort: boolean): Connection {
    const { words } = this;
    const connection = { line: words.line, node: this.name(), isPort };
    if (!/^[IOB]$/.test(words.next)) throw words.unexpected('the direction I, O or B');
    words.take();
    while (PIN_ATTRIBUTES.includes(words.next)) {
      const keyword = words.take();
      const values = keyword === '*D' ? [words.take()] : [];
      while (isValue(words.next)) values.push(words.take());
      if (isPort && keyword !== '*C' && values.some((value) => /[^0.:]/.test(value))) {
        this.passOver(`${keyword} of a port`, connection.line, 'give it in an SDC file');
      }
    }
    return connection;
  }

  private readCapacitors({ capacitors }: SpefNet): void {
    while (this.takesElement()) {
      const node = this.name();
      const other = isValue(this.words.next) ? undefined : this.name();
      capacitors.push({ node, other, femtofarads: this.value('*C_UNIT') });
    }
  }

  private readResistors({ resistors }: SpefNet): void {
    while (this.takesElement())
      resistors.push({ node: this.name(), other: this.name(), kilohms: this.value('*R_UNIT') });
  }

  /** Takes the number that starts an element, after the sensitivities of the one before. */
  private takesElement(): boolean {
    const { words } = this;
    if (words.takes('*SC')) while (words.next.includes(':')) words.take();
    if (!this.hasMore()) return false;
    if (!(Number(words.next) >= 0)) throw words.unexpected('the number of an element');
    words.take();
    return true;
  }

  private pin(): Connection {
    const { line } = this.words;
    const node = this.name();
    return { line, node, isPort: !node.includes(this.header.delimiter) };
  }

  private name(): string {
    if (!this.hasMore()) throw this.words.unexpected('a name');
    const name = this.mapped(this.words.next);
    this.words.take();
    return name;
  }

  /** An index may stand for an instance and for its pin. */
  private mapped(word: string): string {
    if (word.charCodeAt(0) !== 42) return word;
    return word.replace(/\*(\d+)/g, (index, digits: string) => {
      const name = this.names.get(Number(digits));
      if (name === undefined) throw this.words.fault(`the name map has no ${index}`);
      return name;
    });
  }

  private value(unit: string): number {
    const { words } = this;
    const scale = this.scales.get(unit);
    if (scale === undefined) throw words.fault(`the header has no ${unit}`);
    const parts = words.next.split(':');
    const text = parts.length === 3 ? parts[this.corner] : words.next;
    if (text === '' || !Number.isFinite(Number(text))) throw words.unexpected('a number, or min:typ:max');
    words.take();
    return Number(text) * scale;
  }

  private hasMore(): boolean {
    return this.words.next !== '' && !isKeyword(this.words.next);
  }

  /** The words up to the next keyword. */
  private rest(): string[] {
    const values: string[] = [];
    while (this.hasMore()) values.push(this.words.take());
    return values;
  }

  private takeWithin(netLine: number): string {
    const { words } = this;
    if (words.next !== '' && !NET_KEYWORDS.includes(words.next)) return words.take();
    throw words.fault('this net has no *END', netLine, 'is the file complete?');
  }

  private passOver(what: string, line: number, hint?: string): void {
    if (IDLE.has(what)) return;
    const message = `${what.slice(0, 40)} has no effect`;
    this.warnings.add(what, () => ({ code: 'spef-ignored', message, at: this.words.at(line), hint }));
  }
}
