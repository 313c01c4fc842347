import type { MergePart, Model } from '../../backplane/contract';
import { inputError } from '../../base/diagnostic';
import type { DeckLine, Design, Setup } from './design';
import { blockOfDesign, modelOf } from './model';
import { BlockWriter } from './read/block';
import { branchesOf } from './read/branches';

/** The options that change what a circuit is, and not only how well it is solved. */
const CIRCUIT_OPTIONS = /(?:^\.temp\s+|\b(?:temp|tnom|scale|scalm|def[a-z]+|wnflag|[crg]shunt)\s*=\s*)\S+/gi;

/**
 * Makes each block a subcircuit, with its own models, parameters and global nodes, and joins their ports by sources
 * of 0 V. The shortest step and the finest tolerance hold.
 */
export function mergeModels(parts: readonly MergePart<Design>[]): Model<Design> {
  const blocks = parts.map(({ model }) => blockOfDesign.get(model.design)!);
  const writers = blocks.map((block, part) => new BlockWriter(block, `_block${part}`));
  const needs = parts.map(({ model }, part) => sharedSettingsOf(model.design.setup, writers[part].settings()));
  const odd = needs.findIndex((each) => each !== needs[0]);
  if (odd >= 0) {
    const [one, other] = [0, odd].map((part) => `"${parts[part].block}" has ${needs[part] || 'none'}`);
    const message = `blocks that drive each other run as one circuit, but differ in their settings: ${one} and ${other}`;
    throw inputError('merge-conflict', message, blocks[odd].at, 'give both the same');
  }

  // A PDK has too many parameters for one subcircuit, so what all have alike is defined once.
  const definitions = writers.map((writer) => writer.definitions());
  const alike = alikeLength(definitions);
  const instances = parts.map((_, part) => `xblock${part}`);
  const lines = [
    ...writers.flatMap((writer) => [...writer.settings(), ...writer.globalDeclarations()]),
    ...definitions[0].slice(0, alike),
    ...writers.flatMap((writer, part) => [
      { text: `.subckt tutti_block${part} tutti_unused` },
      ...definitions[part].slice(alike),
      ...writer.devices(),
      { text: '.ends' },
      { text: `${instances[part]} 0 tutti_block${part}` },
    ]),
  ];

  const nodeOfNet = new Map<number, string>();
  const ports = parts.flatMap(({ model, nets }, part) =>
    model.design.ports.map((port, index) => {
      const own = writers[part].nodeName(blocks[part].pins.pins[index].node, instances[part]);
      const node = nodeOfNet.get(nets[index]) ?? own;
      nodeOfNet.set(nets[index], node);
      if (node !== own) lines.push({ text: `vtutti_join${lines.length} ${own} ${node} 0` });
      return { ...port, node };
    }),
  );
  const newNames = blocks.map((block, part) => {
    const alone = new BlockWriter(block);
    return new Map(
      block.circuit.nodes.map((_, node) => [alone.nodeName(node), writers[part].nodeName(node, instances[part])]),
    );
  });
  const designs = parts.map(({ model }) => model.design);
  const probeNodes = designs.flatMap((own, part) => own.probeNodes.map((node) => newNames[part].get(node)!));
  const probeCurrents = blocks.flatMap((block, part) =>
    branchesOf(block).map((branch) => branch.vector(writers[part], instances[part])),
  );
  const feedback = [
    ...designs.flatMap((own, part) => own.feedback.map((each) => ({ ...each, node: newNames[part].get(each.node)! }))),
    // A loop may also run from block to block.
    ...innerWires(ports).map((node) => ({ node, restsAtRails: true })),
  ];
  const design = {
    setup: mergeSetups(designs.map(({ setup }) => setup)),
    lines,
    ports,
    feedback,
    probeNodes,
    probeCurrents,
  };
  return modelOf(
    design,
    parts.flatMap(({ model }) => model.ports),
    () => parts.flatMap(({ model }) => model.nodes()),
  );
}

function innerWires(ports: Design['ports']): string[] {
  const driven = new Set(ports.flatMap(({ node, direction }) => (direction === 'input' ? [] : node)));
  return [...driven].filter((node) => ports.filter((port) => port.node === node).length > 1);
}

/** In words, what one ngspice cannot have in two ways. */
export function sharedSettingsOf(
  { library, compatibility, skipsOperatingPoint }: Setup,
  settings: readonly DeckLine[],
): string {
  const options = settings.flatMap(({ text }) => text.toLowerCase().match(CIRCUIT_OPTIONS) ?? []);
  const spelt = options.map((option) => option.replace(/^\.temp\s+/, 'temp=').replaceAll(' ', ''));
  const others = [library, compatibility && `compatibility ${compatibility}`, skipsOperatingPoint && 'uic'];
  return [...new Set(spelt.sort()), ...others.filter(Boolean)].join(', ');
}

/** How many lines all start with, up to the first subcircuit: it may use a model or a parameter that differs. */
function alikeLength(definitions: readonly DeckLine[][]): number {
  const [first] = definitions;
  const ends = definitions.map((lines) => {
    const end = lines.findIndex(({ text }) => /^\.subckt/i.test(text));
    return end < 0 ? lines.length : end;
  });
  const isAlike = definitions.every(
    (lines, part) =>
      ends[part] === ends[0] && lines.slice(0, ends[0]).every(({ text }, line) => text === first[line].text),
  );
  return isAlike ? ends[0] : 0;
}

function mergeSetups(setups: readonly Setup[]): Setup {
  const all = (
    key: 'swingVolts' | 'toleranceVolts' | 'stepSeconds' | 'maxStepSeconds' | 'timeoutMilliseconds',
  ): number[] => setups.map((setup) => setup[key]);
  return {
    ...setups[0],
    swingVolts: Math.min(...all('swingVolts')),
    toleranceVolts: Math.min(...all('toleranceVolts')),
    stepSeconds: Math.min(...all('stepSeconds')),
    maxStepSeconds: Math.min(...all('maxStepSeconds')),
    hasStepLimit: setups.some(({ hasStepLimit }) => hasStepLimit),
    timeoutMilliseconds: Math.max(...all('timeoutMilliseconds')),
  };
}
