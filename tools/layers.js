// ESLint rules that keep imports one-way, those of types and lazy `require` calls included. See docs/design/architecture.md.
const { existsSync, readFileSync, statSync } = require('node:fs');
const { posix, join, relative, sep } = require('node:path');
const { preProcessFile } = require('typescript');

const ROOT = join(__dirname, '..');

/** A file imports only from its own layer and from those below. */
const LAYERS = [
  'tools',
  'bench',
  'cli',
  'index.ts',
  'host',
  'adapters',
  'support',
  'backplane/kit',
  'backplane/run',
  'backplane/planner',
  'backplane/results',
  'backplane/transport',
  'backplane/schedule',
  'backplane/processes',
  'backplane/checkpoint',
  'backplane/plan',
  'backplane/config',
  'backplane/contract',
  'netlist',
  'base',
];
const CONTRACT = 'backplane/contract/index.ts';

const isIn = (layer, file) => file === layer || file.startsWith(`${layer}/`);
const layerOf = (file) => LAYERS.find((layer) => isIn(layer, file));
const adapterOf = (file) => (isIn('adapters', file) ? file.split('/')[1] : undefined);

/** Why one file may not import another, if it may not. Paths start from the root. */
function objectionTo(file, target) {
  if (isIn('viewer', file)) {
    return isIn('viewer', target) || isIn('backplane/results', target)
      ? undefined
      : 'The viewer imports only the types of backplane/results.';
  }
  const [from, to] = [layerOf(file), layerOf(target)];
  if (!to) return `${target} lies in no layer that can be imported.`;
  if (LAYERS.indexOf(to) < LAYERS.indexOf(from)) return `${from} lies below ${to}, and may not import from it.`;
  if (adapterOf(file) && adapterOf(target) && adapterOf(file) !== adapterOf(target))
    return 'Adapters never import each other. What they share belongs in support/.';
  if ((from === 'adapters' || from === 'support') && isIn('backplane', target) && target !== CONTRACT)
    return `Of the backplane, ${from} may import only backplane/contract.`;
  return undefined;
}

/** The files of the project that a text imports, each with the place of its path. */
function importsOf(file, text) {
  return preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    if (!fileName.startsWith('.')) return [];
    const stem = posix.join(posix.dirname(file), fileName);
    const target = [`${stem}.ts`, posix.join(stem, 'index.ts')].find((path) => existsSync(join(ROOT, path)));
    return target ? [{ target, pos }] : [];
  });
}

const targetsOfFile = new Map();

/** Kept until the file changes, since an editor lints in one long-lived process. */
function targetsOf(file) {
  const path = join(ROOT, file);
  const { mtimeMs } = statSync(path);
  if (targetsOfFile.get(file)?.mtimeMs !== mtimeMs) {
    const targets = importsOf(file, readFileSync(path, 'utf8')).map(({ target }) => target);
    targetsOfFile.set(file, { mtimeMs, targets });
  }
  return targetsOfFile.get(file).targets;
}

/** The shortest chain of imports from one file to another, if any. No circle can leave a layer, so none is sought there. */
function chainBetween(first, last) {
  const chains = new Map([[first, [first]]]);
  for (const [file, chain] of chains) {
    if (file === last) return chain;
    if (layerOf(file) !== layerOf(last)) continue;
    for (const target of targetsOf(file)) {
      if (!chains.has(target)) chains.set(target, [...chain, target]);
    }
  }
  return undefined;
}

function fileOf({ filename }) {
  return relative(ROOT, filename).replaceAll(sep, '/');
}

/** Reports each import against which `objection` has something to say. */
function checkImports(context, objection) {
  const { sourceCode } = context;
  const file = fileOf(context);
  for (const { target, pos } of importsOf(file, sourceCode.text)) {
    const message = objection(file, target);
    if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
  }
}

function circleThrough(file, target) {
  const chain = chainBetween(target, file);
  return chain && `This import closes a circle: ${[file, ...chain].join(' -> ')}.`;
}

const order = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program(node) {
      const file = fileOf(context);
      if (layerOf(file) || isIn('viewer', file)) checkImports(context, objectionTo);
      else context.report({ node, message: 'This file lies in none of the layers of tools/layers.js.' });
    },
  }),
};

const noCircle = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({ Program: () => checkImports(context, circleThrough) }),
};

module.exports = { rules: { order, 'no-circle': noCircle } };
