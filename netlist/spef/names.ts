import type { TimingEditor } from '../annotation/editor';
import { Finder } from '../annotation/finder';
import { fullNameIn, type Net, type Pin, type Scope, TOP_SCOPE } from '../gates';
import type { Connection, SpefHeader } from './parser';

const quoted = (mark: string): string => `\\${mark}`;

/** Finds the pins and nets that a SPEF file names. */
export class SpefNames {
  /** The instances that the file describes. */
  readonly roots: readonly Scope[];
  private readonly finder: Finder;
  /** Matches a bit's number, where it is not written as in Verilog. */
  private readonly bit?: RegExp;
  private netsByName?: Map<string, Net>;

  constructor(
    private readonly editor: TimingEditor,
    private readonly header: SpefHeader,
  ) {
    this.finder = new Finder(editor, 'SPEF');
    const { design = '', brackets } = header;
    const instances = design === editor.circuit.scopeCells[TOP_SCOPE] ? [] : this.finder.instancesOf(design);
    this.roots = instances.length > 0 ? instances : [TOP_SCOPE];
    const [open, close] = [quoted(brackets[0]), brackets[1] ? quoted(brackets[1]) : '$'];
    if (brackets !== '[]') this.bit = new RegExp(String.raw`(?<!\\)${open}(-?\d+)${close}`, 'g');
  }

  pin(root: Scope, { node, isPort }: Connection): Pin | undefined {
    const end = isPort ? -1 : node.lastIndexOf(this.header.delimiter);
    const owner = end < 0 ? root : this.finder.instance(root, this.plain(node.slice(0, end)), '/');
    const pins =
      owner === undefined ? undefined : this.finder.pins(owner, this.plain(node.slice(end + 1)), '/', !isPort);
    return pins?.length === 1 ? pins[0] : undefined;
  }

  isSupply(net: string): boolean {
    return this.editor.circuit.supplies.of(net) !== undefined;
  }

  /** Whether a connection names an instance that the netlist has. */
  hasOwner(root: Scope, { node }: Connection): boolean {
    const end = node.lastIndexOf(this.header.delimiter);
    return end >= 0 && this.finder.instance(root, this.plain(node.slice(0, end)), '/') !== undefined;
  }

  /** Only a net that lists no pins has to be found by its name. */
  net(root: Scope, written: string): Net | undefined {
    const { circuit } = this.editor;
    const keyOf = (name: string): string => name.replace(/\\(.)/g, '$1').replaceAll('/', '.');
    if (!this.netsByName) {
      const table = circuit.nameTable();
      this.netsByName = new Map(
        Array.from(circuit.namedNets.view(), (net, row) => [keyOf(fullNameIn(table, row)), net]),
      );
    }
    return this.netsByName.get(keyOf([...circuit.pathOf(root), this.plain(written)].join('.')));
  }

  /** With the divider `/` and the brackets of Verilog. */
  private plain(name: string): string {
    const { divider } = this.header;
    const indexed = this.bit ? name.replace(this.bit, '[$1]') : name;
    return divider === '/' ? indexed : indexed.replace(/\\.|[./:|]/g, (mark) => (mark === divider ? '/' : mark));
  }
}
