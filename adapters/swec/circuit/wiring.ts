import { inputError } from '../../../base/diagnostic';
import type { Waveform } from '../../../netlist/spice/circuit';
import { type Design, GROUND, type Supply } from './design';

export const NONE = -1;

export interface Term {
  readonly waveform: Waveform;
  readonly sign: number;
}

/** A node whose level is a sum of waveforms, on top of an input or of ground. */
export interface Drive {
  readonly node: number;
  /** An input's node, or GROUND. */
  readonly base: number;
  readonly terms: readonly Term[];
}

/**
 * What voltage sources and inputs leave of a circuit. Each node is driven, or unknown, or follows an unknown node at a
 * distance that floating sources set. Those distances, and the currents of current sources, are further driven nodes.
 */
export interface Wiring {
  readonly nodeCount: number;
  readonly drives: readonly Drive[];
  /** The unknown node that each node moves with: itself, or NONE if it is driven. */
  readonly leader: Int32Array;
  /** For a follower, the driven node that holds its distance from its leader; otherwise GROUND. */
  readonly offset: Int32Array;
  /** 1 for a driven node that never changes. */
  readonly isConstant: Uint8Array;
  /** The driven node of the first current source; the others follow in order. */
  readonly firstCurrentNode: number;
}

/** Throws an InputError where sources contradict each other or an input. */
export function wire(design: Design, inputNodes: ReadonlySet<number>): Wiring {
  const firstCurrentNode = design.nodeNames.length;
  const leader = Int32Array.from(design.nodeNames, (_, node) => node);
  const drives: Drive[] = design.currentSources.map(({ waveform }, index) => ({
    node: firstCurrentNode + index,
    base: GROUND,
    terms: [{ waveform, sign: 1 }],
  }));
  const offset = new Int32Array(firstCurrentNode);
  let nodeCount = firstCurrentNode + drives.length;

  const forest = new SourceForest(design, inputNodes);
  for (const root of [GROUND, ...inputNodes, ...design.voltageSources.map(({ negative }) => negative)]) {
    const isDriven = root === GROUND || inputNodes.has(root);
    for (const [node, terms] of forest.growFrom(root)) {
      leader[node] = isDriven ? NONE : root;
      if (isDriven) drives.push({ node, base: root, terms });
      else if (node !== root) drives.push({ node: (offset[node] = nodeCount++), base: GROUND, terms });
    }
  }

  const isConstant = new Uint8Array(nodeCount);
  for (const { node, base, terms } of drives) {
    if (base === GROUND && !Number.isNaN(steadyLevel(terms))) isConstant[node] = 1;
  }
  return { nodeCount, drives, leader, offset, isConstant, firstCurrentNode };
}

/** NaN if any term varies. */
export function steadyLevel(terms: readonly Term[]): number {
  return terms.reduce((sum, { waveform, sign }) => sum + (waveform.kind === 'dc' ? sign * waveform.level : NaN), 0);
}

/** Walks the trees that voltage sources form. */
class SourceForest {
  private readonly sourcesAt = new Map<number, Supply[]>();
  private readonly walked = new Set<Supply>();
  private readonly reached = new Set<number>();

  constructor(
    private readonly design: Design,
    private readonly inputNodes: ReadonlySet<number>,
  ) {
    for (const source of design.voltageSources) {
      for (const node of [source.positive, source.negative]) {
        const sources = this.sourcesAt.get(node);
        if (sources) sources.push(source);
        else this.sourcesAt.set(node, [source]);
      }
    }
  }

  /** Each node of the tree with its voltage above the root's; nothing if the root is in an earlier tree. */
  growFrom(root: number): Map<number, readonly Term[]> {
    const tree = new Map<number, readonly Term[]>();
    if (!this.reached.has(root)) tree.set(root, []);
    for (const [node, terms] of tree) {
      this.reached.add(node);
      for (const source of this.sourcesAt.get(node) ?? []) {
        if (this.walked.has(source)) continue;
        this.walked.add(source);
        const [next, sign] = node === source.negative ? [source.positive, 1] : [source.negative, -1];
        const sum = [...terms, { waveform: source.waveform, sign }];
        this.check(source, next, sum, tree.get(next));
        if (!tree.has(next)) tree.set(next, sum);
      }
    }
    return tree;
  }

  private check({ name, at }: Supply, node: number, sum: readonly Term[], earlier?: readonly Term[]): void {
    const nodeName = this.design.nodeNames[node];
    if (earlier && !(Math.abs(steadyLevel(earlier) - steadyLevel(sum)) < 1e-12)) {
      const message = `"${name}" closes a loop of voltage sources at node "${nodeName}"`;
      throw inputError('source-loop', message, at, 'remove one of them, or put a resistor in the loop');
    }
    if (!earlier && this.inputNodes.has(node)) {
      const message = `node "${nodeName}" is an input, but "${name}" also sets its voltage`;
      throw inputError('driven-input', message, at, 'remove the source, or list the node under "outputs"');
    }
  }
}

/** The nodes that only the outside can drive: those whose ports are all inputs. */
export function pureInputNodes({ ports }: Design): Set<number> {
  const nodes = new Set(ports.map(({ node }) => node));
  for (const { node, direction } of ports) if (direction !== 'input') nodes.delete(node);
  return nodes;
}
