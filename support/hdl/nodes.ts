import type { InnerNode } from '../../backplane/contract';
import { inputError } from '../../base/diagnostic';
import { cached } from '../programs/cache';
import { runProgram } from '../programs/programs';
import type { BridgeDesign } from './design';
import { bitsOf, type Signal, signalOf } from './signals';

export interface HdlNode extends Signal {
  readonly scope: readonly string[];
}

/** One bit of a node, as the child finds it: by its place in the walk of vpi-nodes.h, and from its left. */
export type NodeBit = readonly [node: number, offset: number];

/** Makes a VPI module list the signals of its design, and end. */
export const DESCRIBE = { TUTTI_DESCRIBE: '1' };

/** For `Model.nodes`. The simulator is asked only if they are wanted. */
export function innerNodes(design: BridgeDesign): () => readonly InnerNode[] {
  let bits: InnerNode[] | undefined;
  const bitsOfNode = (node: HdlNode): InnerNode[] =>
    bitsOf(node).map((bit) => ({ ...bit, scope: node.scope, kind: 'logic' }));
  return () => (bits ??= describe(design).flatMap(bitsOfNode));
}

/** Finds entries of `innerNodes`. */
export function locateNodeBits(design: BridgeDesign, wanted: readonly number[]): NodeBit[] {
  if (wanted.length === 0) return [];
  const all = describe(design).flatMap(({ width }, node) =>
    Array.from({ length: width }, (_, offset): NodeBit => [node, offset]),
  );
  return wanted.map((index) => all[index]);
}

function describe({ name, program, args, folder, timeoutMilliseconds }: BridgeDesign): readonly HdlNode[] {
  return cached('nodes', [program, args], () => {
    const { succeeded, stdout, stderr } = runProgram(program, args, {
      cwd: folder,
      env: DESCRIBE,
      timeoutMilliseconds,
    });
    if (succeeded) return { facts: parseNodes(stdout) };
    throw inputError('compile-error', `${name} cannot load the design: ${stdout}${stderr}`.trim());
  }).facts;
}

/** Reads what `walk` in vpi-nodes.h prints, from among the design's own lines. */
export function parseNodes(printed: string): HdlNode[] {
  const nodes: HdlNode[] = [];
  let scope: readonly string[] = [];
  for (const line of printed.split('\n')) {
    if (!line.startsWith('\x1e')) continue;
    const [kind, ...words] = line.slice(1).split(' ');
    if (kind === 'enter') scope = [...scope, words.join(' ')];
    else if (kind === 'leave') scope = scope.slice(0, -1);
    else {
      const [width, isVector, left, right] = words.map(Number);
      nodes.push({ ...signalOf(words.slice(4).join(' '), width, isVector === 1 || left !== 0, left, right), scope });
    }
  }
  return nodes;
}
