import { type Diagnostics, didYouMean } from '../../base/diagnostic';
import { formatBitName } from '../../netlist/names';
import type { Name } from '../config/types';
import type { InnerNode, SignalKind } from '../contract';
import type { TraceKind, TraceSignal } from '../plan/types';
import { type Block, leavesOf } from './blocks';
import type { Nets } from './nets';
import { Pattern } from './pattern';

/** One bit or voltage to record: a net between blocks, or a node inside one. */
export type Probe = { readonly trace: TraceSignal } & Target;

type Target = { readonly net: number } | { readonly block: Block; readonly node: number; readonly nodeKind: TraceKind };

/** Finds what the probes name. With none listed, all nets between blocks are probed. */
export function findProbes(
  names: readonly Name[] | undefined,
  search: ProbeSearch,
  diagnostics: Diagnostics,
  more: readonly Probe[] = [],
): Probe[] {
  const listed = (names ?? [{ text: '*', at: undefined }]).flatMap(({ text, at }) => {
    const [, letter, name = text] = /^([vi])\(\s*(.+?)\s*\)$/i.exec(text) ?? [];
    const kind = letter === undefined ? 'logic' : /v/i.test(letter) ? 'voltage' : 'current';
    const found = search.find(name, kind);
    if (found.length === 0 && names) {
      const hint = search.hint(name, kind) ?? 'a node inside a block is named as block.instance.node';
      diagnostics.error(
        'unknown-probe',
        `probe "${text}" matches no ${kind === 'current' ? 'current' : 'net'}`,
        at,
        hint,
      );
    }
    return found;
  });
  const probes = new Map<string, Probe>();
  for (const probe of [...listed, ...more]) {
    const key = keyOfProbe(probe);
    if (!probes.has(key)) probes.set(key, probe);
  }
  return [...probes.values()];
}

/** Equal for probes that show the same. */
export function keyOfProbe(probe: Probe): string {
  const { trace } = probe;
  const target =
    'net' in probe ? `${probe.net} ${trace.scope.length > 0 && pathOf(trace)}` : `${probe.block.name} ${probe.node}`;
  return `${trace.kind} ${target}`;
}

/** A name within a block, and what it stands for. */
interface Entry {
  readonly name: Omit<InnerNode, 'kind'>;
  readonly target: Target;
  readonly ignoresCase: boolean;
}

export function pathOf(node: Omit<InnerNode, 'kind'>): string {
  return [...node.scope, formatBitName(node)].join('.');
}

/** The last word of a path, in lower case and without any index. */
function stemOf(path: string): string {
  const start = path.lastIndexOf('.') + 1;
  const bracket = path.indexOf('[', start);
  return path.slice(start, bracket < 0 ? undefined : bracket).toLowerCase();
}

export class ProbeSearch {
  private readonly entriesOfBlock = new Map<Block, readonly Entry[]>();
  private readonly stemsOfBlock = new Map<Block, Map<string, Entry[]>>();

  constructor(
    private readonly blocks: readonly Block[],
    private readonly nets: Nets,
  ) {}

  /** Nets come first, then paths that start with a block's name, and last, as a whole deck has no nets, bare nodes. */
  find(text: string, kind: TraceKind): Probe[] {
    const pattern = new Pattern(text);
    if (kind === 'current') return this.findCurrents(pattern);
    const nets = this.findNets(pattern, kind);
    if (nets.length > 0 && !(pattern.isGlob && text.includes('.'))) return nets;
    const mayHold = ({ name }: Block): boolean =>
      text.includes('.') && (text.startsWith(`${name}.`) || /^[^.]*[*?]/.test(text));
    const paths = this.blocks
      .filter(mayHold)
      .flatMap((block) => this.findNodes(block, `${block.name}.`, pattern, kind));
    if (nets.length + paths.length > 0) return [...nets, ...paths];
    return this.blocks.flatMap((block) => this.findNodes(block, '', pattern, kind));
  }

  /** The levels of names that a block's own model has given, and which must therefore exist. */
  findInBlock(block: Block, names: readonly Omit<InnerNode, 'kind'>[]): Probe[] {
    const find = this.finderIn(block);
    return names.map((name) => {
      const probe = find(name);
      if (!probe) throw new Error(`block "${block.name}" has no node "${pathOf(name)}"`);
      return probe;
    });
  }

  /** Finds the level of a name within a block. */
  finderIn(block: Block): (name: Omit<InnerNode, 'kind'>) => Probe | undefined {
    const targets = new Map(this.entriesOf(block).map(({ name, target }) => [pathOf(name), target]));
    return (name) => {
      const target = targets.get(pathOf(name));
      return target && { ...target, trace: { ...name, scope: [block.name, ...name.scope], kind: 'logic' } };
    };
  }

  hint(text: string, kind?: TraceKind): string | undefined {
    if (kind === 'current') {
      const known = this.currents().map(({ trace }) => pathOf(text.includes('.') ? trace : { ...trace, scope: [] }));
      return (
        didYouMean(text, known) ??
        'a current is that of a voltage source, a supply or an inductor, in a block with no partitions'
      );
    }
    const block = this.blocks.find(({ name }) => text.startsWith(`${name}.`));
    if (!block) return didYouMean(text, new Set(this.nets.all.map(({ name }) => name)));
    return didYouMean(
      text,
      new Set(this.entriesOf(block).map(({ name: { scope, name } }) => [block.name, ...scope, name].join('.'))),
    );
  }

  private currents(): Probe[] {
    return this.blocks.flatMap((block) =>
      leavesOf(block).flatMap((leaf) =>
        (leaf.model.analog?.currents() ?? []).map(({ name, scope }, node): Probe => {
          // Each circuit of a block that is cut into levels has supplies of its own.
          const holder = leaf === block || scope.length > 0 ? block.name : leaf.name;
          return {
            block: leaf,
            node,
            nodeKind: 'current',
            trace: { name, scope: [holder, ...scope], kind: 'current' },
          };
        }),
      ),
    );
  }

  /** By their whole paths, or else without the names of their blocks. */
  private findCurrents(pattern: Pattern): Probe[] {
    const all = this.currents();
    const [whole, bare] = [0, 1].map((skipped) =>
      all.filter(({ trace }) =>
        pattern.matches(
          trace.scope
            .slice(skipped)
            .map((name) => `${name}.`)
            .join(''),
          trace,
          true,
        ),
      ),
    );
    return whole.length > 0 ? whole : bare;
  }

  private findNets(pattern: Pattern, kind: SignalKind): Probe[] {
    const { nets } = this;
    const found = pattern.isGlob
      ? [...nets.all.keys()].filter(
          (net) => !nets.isPrivate(net) && pattern.matches('', nets.all[net], nets.ignoresCase(net)),
        )
      : nets.find(pattern.text);
    return (found ?? []).map((net) => ({ net, trace: { ...pattern.spell(nets.all[net]), scope: [], kind } }));
  }

  private findNodes(block: Block, prefix: string, pattern: Pattern, kind: SignalKind): Probe[] {
    const entries = pattern.isGlob ? this.entriesOf(block) : this.entriesEnding(block, pattern.text);
    return entries.flatMap(({ name, target, ignoresCase }) => {
      const path = name.scope.length === 0 ? prefix : `${prefix}${name.scope.join('.')}.`;
      if (!pattern.matches(path, name, ignoresCase)) return [];
      return { ...target, trace: { ...pattern.spell(name), scope: [block.name, ...name.scope], kind } };
    });
  }

  /** Those that a name may mean, so that many probes of a large block do not each search all of it. */
  private entriesEnding(block: Block, text: string): readonly Entry[] {
    let byStem = this.stemsOfBlock.get(block);
    if (!byStem) {
      this.stemsOfBlock.set(block, (byStem = new Map<string, Entry[]>()));
      for (const entry of this.entriesOf(block)) {
        const stem = stemOf(entry.name.name);
        if (byStem.has(stem)) byStem.get(stem)!.push(entry);
        else byStem.set(stem, [entry]);
      }
    }
    return byStem.get(stemOf(text)) ?? [];
  }

  private entriesOf(block: Block): readonly Entry[] {
    if (!this.entriesOfBlock.has(block)) this.entriesOfBlock.set(block, this.listEntries(block));
    return this.entriesOfBlock.get(block)!;
  }

  private listEntries(block: Block): Entry[] {
    const { model } = block;
    const ignoresCase = model.naming?.ignoresCase === true;
    const split = model.splitting?.split;
    if (!split) {
      return model.nodes().map((name, node) => ({ name, ignoresCase, target: { block, node, nodeKind: name.kind } }));
    }
    const nets = this.nets.ofSplit(block);
    const entries: Entry[] = split.netNodes().map((name) => ({ name, ignoresCase, target: { net: nets[name.net] } }));
    const taken = new Set([...split.privateNets, ...entries.map(({ name }) => pathOf(name))]);
    for (const entry of block.parts!.flatMap((part) => this.listEntries(part))) {
      const path = pathOf(entry.name);
      if (!taken.has(path)) entries.push(entry);
      taken.add(path);
    }
    return entries;
  }
}
