import { dirname, extname, resolve } from 'node:path';
import { type Diagnostics, inputError, type Location } from '../../base/diagnostic';
import { fileError } from '../../base/file-bytes';
import { MAX_INCLUDE_DEPTH } from '../../base/limits';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import { type FileRequest, formatOf, readText } from '../../base/text';
import { supplyOf } from '../names';
import { type Line, linesOf } from './lines';
import { faradsPerSquareMetre, type Process } from './prm';

/** The area and perimeter of a source or drain. */
export interface Junction {
  readonly squareMicrons: number;
  readonly perimeterMicrons: number;
}

export interface SimTransistor {
  readonly kind: 'n' | 'p' | 'depletion';
  /** The name on an `x` line, in lower case. */
  readonly device?: string;
  readonly gate: number;
  readonly source: number;
  readonly drain: number;
  readonly lengthMicrons: number;
  readonly widthMicrons: number;
  readonly sourceJunction?: Junction;
  readonly drainJunction?: Junction;
}

/** Nodes are indices into `names`. Two names that are listed in `aliases` are one node. */
export interface SimNetlist {
  readonly names: string[];
  readonly aliases: { readonly one: number; readonly other: number; readonly at: Location }[];
  readonly transistors: SimTransistor[];
  readonly resistors: { readonly one: number; readonly other: number; readonly ohms: number }[];
  /** Without `other`, to ground. */
  readonly capacitors: { readonly one: number; readonly other?: number; readonly femtofarads: number }[];
  /** `t` lines, as fractions of the supply. */
  readonly thresholds: { readonly node: number; readonly low: number; readonly high: number }[];
  /** `D` lines. */
  readonly delays: { readonly node: number; readonly riseNanoseconds: number; readonly fallNanoseconds: number }[];
}

export interface SimOptions {
  readonly process: Process;
  /** The microns in one unit of a file whose header states `statedMicrons`. */
  lambdaFor(statedMicrons: number, at: Location): number;
  /** Whether the device of an `x` line that the process does not list is a transistor, and of which kind. */
  polarityOf(name: string): 'n' | 'p' | undefined;
}

const FEMTOFARADS = { '': 1, a: 1e-3, f: 1, p: 1e3, n: 1e6, u: 1e9, m: 1e12 };
const OHMS = { '': 1, o: 1, k: 1e3, M: 1e6, G: 1e9 };
const TRANSISTOR_KINDS = new Map<string, SimTransistor['kind']>([
  ['n', 'n'],
  ['e', 'n'],
  ['p', 'p'],
  ['d', 'depletion'],
]);
const MAX_FAULTS = 50;

/** Reads `.sim` and `.al` files as one netlist. Faults go to `diagnostics`. */
export function readSim(files: readonly FileRequest[], options: SimOptions, diagnostics: Diagnostics): SimNetlist {
  const reader = new SimReader(options, diagnostics);
  for (const file of files) diagnostics.attempt(() => reader.read(file));
  reader.warnings.report(diagnostics);
  return reader.netlist;
}

class SimReader {
  readonly netlist: SimNetlist = {
    names: [],
    aliases: [],
    transistors: [],
    resistors: [],
    capacitors: [],
    thresholds: [],
    delays: [],
  };
  private readonly nodeByName = new Map<string, number>();
  private readonly openFiles: string[] = [];
  readonly warnings = new RepeatedWarnings();
  private lambdaMicrons: number;
  /** The LBL format has a substrate after the drain. */
  private hasSubstrate = false;

  constructor(
    private readonly options: SimOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.lambdaMicrons = options.process.parameters.lambda;
  }

  read(file: FileRequest): void {
    if (this.openFiles.includes(file.path) || this.openFiles.length > MAX_INCLUDE_DEPTH) {
      throw inputError('circular-include', `"${file.path}" includes itself, or includes nest too deep`, file.at);
    }
    const source = readText(file);
    if (formatOf(file.path) === '.sim' && !/\S/.test(source.text))
      throw fileError('empty-file', file, 'is empty', 'extract the circuit again');
    const { lambdaMicrons, hasSubstrate, diagnostics } = this;
    let faultCount = 0;
    this.openFiles.push(file.path);
    for (const line of linesOf(source)) {
      const isRead = diagnostics.attempt(() => (this.readLine(line), true));
      if (!isRead && ++faultCount === MAX_FAULTS) break;
    }
    this.openFiles.pop();
    Object.assign(this, { lambdaMicrons, hasSubstrate });
  }

  private readLine(line: Line): void {
    const { netlist } = this;
    const [key] = line.words;
    const kind = TRANSISTOR_KINDS.get(key);
    if (kind) return this.readTransistor(line, kind);
    if (key[0] === '|') return this.readHeader(line);
    switch (key) {
      case 'C':
      case 'c': {
        line.expectWords(3, 4, 'C node node femtofarads');
        const last = line.words.length - 1;
        const [one, other] = [this.node(line, 1), last === 3 ? this.node(line, 2) : undefined];
        // Extractors write a negative one to correct what they counted in a cell.
        const [, minus, size] = /^(-?)(.*)/.exec(line.words[last])!;
        netlist.capacitors.push({ one, other, femtofarads: (minus ? -1 : 1) * line.number(last, FEMTOFARADS, size) });
        break;
      }
      case 'r':
        line.expectWords(4, 4, 'r node node ohms');
        netlist.resistors.push({ one: this.node(line, 1), other: this.node(line, 2), ohms: line.number(3, OHMS) });
        break;
      case '=':
        line.expectWords(3, Infinity, '= node alias');
        for (let word = 2; word < line.words.length; word++) {
          netlist.aliases.push({ one: this.node(line, 1), other: this.node(line, word), at: line.locate(word) });
        }
        break;
      case 't': {
        line.expectWords(4, 4, 't node low high');
        const [low, high] = [line.number(2), line.number(3)];
        if (low > high || high > 1) throw inputError('bad-value', 'thresholds rise from 0 to 1', line.locate(2));
        netlist.thresholds.push({ node: this.node(line, 1), low, high });
        break;
      }
      case 'D':
        line.expectWords(4, 4, 'D node rise fall');
        netlist.delays.push({
          node: this.node(line, 1),
          riseNanoseconds: line.number(2),
          fallNanoseconds: line.number(3),
        });
        break;
      case 'N':
      case 'M':
        return this.readLayout(line);
      case 'x':
        return this.readDevice(line);
      case '@': {
        line.expectWords(2, 2, '@ file');
        const path = resolve(dirname(line.source.path), line.words[1]);
        return this.read({ path: extname(path) ? path : `${path}.sim`, at: line.locate(1) });
      }
      case 'R':
      case 'A':
        return this.skip(`"${key}" lines (${key === 'R' ? 'lumped resistances' : 'node attributes'})`, line, 0);
      default:
        throw inputError(
          'irsim-syntax',
          `a line of a .sim file cannot start with "${key}"`,
          line.locate(),
          'start a comment with "|"',
        );
    }
  }

  /** As in IRSIM, names match in any case. */
  private node(line: Line, word: number): number {
    const { names } = this.netlist;
    const name = line.words[word];
    let node = this.nodeByName.get(name);
    if (node !== undefined) return node;
    node = this.nodeByName.get(name.toLowerCase()) ?? names.push(name) - 1;
    if (names[node] !== name && !supplyOf(name)) {
      this.diagnostics.warn(
        'case-differs',
        `"${name}" is taken as the same node as "${names[node]}"`,
        line.locate(word),
      );
    }
    this.nodeByName.set(name, node).set(name.toLowerCase(), node);
    return node;
  }

  private microns(line: Line, word: number, text?: string): number {
    return line.positiveNumber(word, { '': this.lambdaMicrons, l: this.lambdaMicrons, n: 1e-3, u: 1, m: 1e3 }, text);
  }

  /** Any line that starts with `|` but is not `| units: 100 tech: scmos format: MIT` is a comment. */
  private readHeader(line: Line): void {
    const words = line.words.map((word) => word.toLowerCase().replace('|', ''));
    const units = words.indexOf('units:') + 1;
    if (units === 0 || units > 2 || !/^[\d.]+$/.test(words[units])) return;
    this.lambdaMicrons = this.options.lambdaFor(line.positiveNumber(units) / 100, line.locate(units));
    const format = words.indexOf('format:') + 1;
    if (format > 0 && !/^(mit|su|lbl)$/.test(words[format])) {
      throw inputError('irsim-syntax', 'the format must be MIT, SU or LBL', line.locate(format));
    }
    this.hasSubstrate = words[format] === 'lbl';
  }

  private readTransistor(line: Line, kind: SimTransistor['kind']): void {
    const { words } = line;
    const size = this.hasSubstrate ? 5 : 4;
    const isSized = words.length > size;
    line.expectWords(isSized ? size + 2 : size, Infinity, `${words[0]} gate source drain length width`);
    // Its place in the layout and the labels of its terminals may follow.
    if (words.length > size + 2) this.skipOthers(line, size + 2, words.length, /^([-+.\d]|[gsd]=)/);
    this.netlist.transistors.push({
      kind,
      gate: this.node(line, 1),
      source: this.node(line, 2),
      drain: this.node(line, 3),
      lengthMicrons: isSized ? this.microns(line, size) : 2 * this.lambdaMicrons,
      widthMicrons: isSized ? this.microns(line, size + 1) : 2 * this.lambdaMicrons,
      sourceJunction: this.junction(words, size, 's='),
      drainJunction: this.junction(words, size, 'd='),
    });
  }

  /** Reads the SU format's `s=A_30,P_22`. */
  private junction(words: readonly string[], from: number, prefix: string): Junction | undefined {
    const attribute = words.find((word, position) => position > from && word.startsWith(prefix));
    const sizes = attribute === undefined ? null : /A_([\d.]+),P_([\d.]+)/i.exec(attribute);
    if (!sizes) return undefined;
    return {
      squareMicrons: parseFloat(sizes[1]) * this.lambdaMicrons ** 2,
      perimeterMicrons: parseFloat(sizes[2]) * this.lambdaMicrons,
    };
  }

  /** `N` and `M` lines give a node's areas and half perimeters on each layer. */
  private readLayout(line: Line): void {
    const { capm2a, capm2p, capma, capmp, cappa, cappp, capda, capdp, cappda, cappdp } =
      this.options.process.parameters;
    const area = (picofarads: number): number => picofarads * this.lambdaMicrons ** 2;
    const edge = (picofarads: number): number => 2 * picofarads * this.lambdaMicrons;
    const layers = [capm2a, capm2p, capma, capmp, cappa, cappp, capda, capdp, cappda, cappdp];
    const weights =
      line.words[0] === 'N'
        ? [area(capma), area(cappa), area(capda), edge(capdp)]
        : layers.map((picofarads, position) => (position % 2 === 0 ? area : edge)(picofarads));
    line.expectWords(4 + weights.length, 4 + weights.length, `${line.words[0]} node x y, then ${weights.length} sizes`);
    const picofarads = weights.reduce((sum, weight, position) => sum + weight * line.number(4 + position), 0);
    this.netlist.capacitors.push({ one: this.node(line, 1), femtofarads: 1000 * picofarads });
  }

  /** Reads a PDK's device: `x gate source drain bulk l=15 w=65 x=0 y=0 name`. */
  private readDevice(line: Line): void {
    const { words } = line;
    const shape = 'x nodes l=length w=width device';
    line.expectWords(4, Infinity, shape);
    const device = words.at(-1)!.toLowerCase();
    const { kind = this.options.polarityOf(device), value = 0 } = this.options.process.devices.get(device) ?? {};
    if (!kind) {
      const hint = 'name it under "devices", or on a "device" line of the .prm file';
      throw inputError('unknown-device', `there is no device "${words.at(-1)}"`, line.locate(words.length - 1), hint);
    }
    // Magic gives a diode an area and a perimeter. With no capacitance for them, it is nothing here.
    if (kind === 'diode' && value === 0) return;
    const [lengthMicrons, widthMicrons] = ['l=', 'w='].map((prefix) => {
      const word = words.findIndex((each) => each.startsWith(prefix));
      if (word < 0)
        throw inputError('irsim-syntax', `this device has no "${prefix}"`, line.locate(), `write it as "${shape}"`);
      return this.microns(line, word, words[word].slice(2));
    });
    this.skipOthers(line, 3, words.length - 1, /^([^=]*$|[lwxyg]=|[sd]=(?![\d.]+,))/);
    const [one, other] = [this.node(line, 1), this.node(line, 2)];
    if (kind === 'resistor') this.netlist.resistors.push({ one, other, ohms: (value * lengthMicrons) / widthMicrons });
    else if (kind === 'capacitor' || kind === 'diode') {
      const femtofarads = 1e3 * faradsPerSquareMetre({ value }) * lengthMicrons * widthMicrons;
      this.netlist.capacitors.push({ one, other, femtofarads });
    } else {
      const terminals = { gate: one, source: other, drain: this.node(line, 3) };
      this.netlist.transistors.push({ kind: kind[0] as 'n' | 'p', device, ...terminals, lengthMicrons, widthMicrons });
    }
  }

  private skip(what: string, line: Line, word: number): void {
    this.warnings.warn('lines-skipped', `${what} are ignored, as in IRSIM`, line.locate(word));
  }

  /** Warns of the words from `first` up to `end` that are not `known`. */
  private skipOthers(line: Line, first: number, end: number, known: RegExp): void {
    for (let word = first; word < end; word++) {
      if (known.test(line.words[word])) continue;
      const name = /^\w+=/.exec(line.words[word])?.[0];
      this.skip(name ? `the "${name}" values of devices` : 'the further words on the lines of devices', line, word);
    }
  }
}
