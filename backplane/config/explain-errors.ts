import type { ErrorObject } from 'ajv';
import { type DiagnosticCode, didYouMean, type Location } from '../../base/diagnostic';
import type { QuantityFault } from '../../base/units';
import type { OptionSchema } from '../contract';
import { isBlank, type Path, type YamlNode, type YamlTree } from './yaml-tree';

export interface Fault {
  readonly path: Path;
  readonly code: DiagnosticCode;
  readonly message: string;
  readonly at: Location;
  readonly hint?: string;
  /** The mapping that holds the fault can still be read. */
  readonly leavesHolderSound?: boolean;
}

interface Params {
  readonly additionalProperty: string;
  readonly missingProperty: string;
  readonly allowedValues: readonly unknown[];
  readonly type: string | readonly string[];
  readonly comparison: string;
  readonly limit: number;
  readonly fault: QuantityFault;
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  array: 'a list',
  object: 'a mapping of keys to values',
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
  string: 'text',
  scalar: 'a single value',
  null: 'empty',
};
const COMPARISON_WORDS: Readonly<Record<string, string>> = {
  '>': 'more than',
  '>=': 'at least',
  '<': 'less than',
  '<=': 'at most',
};

export function pathOf(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** Puts ajv's errors about the value at `base` into the user's words, one for each value. */
export function explainErrors(errors: readonly ErrorObject[], base: Path, tree: YamlTree): Fault[] {
  const faults = new Map<string, Fault>();
  for (const error of errors) {
    const fault = explain(error, [...base, ...pathOf(error.instancePath)], tree);
    const key = JSON.stringify(fault.path);
    if (!faults.has(key)) faults.set(key, fault);
  }
  return [...faults.values()];
}

/** Names the value at a path as a user would: `block "alu"`, `"period"`, `item 2 of "files"`. */
function describePath(path: Path, tree: YamlTree): string {
  if (path.length === 0) return 'the configuration';
  const [holder, last] = [path.slice(0, -1), path[path.length - 1]];
  if (path.length === 2 && path[0] === 'blocks') return `block "${last}"`;
  if (path.length === 2 && path[0] === 'stimulus') return `stimulus ${Number(last) + 1}`;
  if (path[0] === 'stimulus' && path.length > 3 && (path[2] === 'values' || path[2] === 'pwl')) {
    const point = `point ${Number(path[3]) + 1}`;
    return path.length === 4 ? point : `the ${Number(last) === 0 ? 'time' : 'value'} of ${point}`;
  }
  const { kind } = tree.nearest(holder);
  if (kind === 'scalar') return describePath(holder, tree);
  return kind === 'list' ? `item ${Number(last) + 1} of ${describePath(holder, tree)}` : `"${last}"`;
}

function explain(error: ErrorObject, path: Path, tree: YamlTree): Fault {
  const params = error.params as Params;
  const schema = (error.parentSchema ?? {}) as OptionSchema;
  const node = tree.nearest(path);
  const subject = describePath(path, tree);
  const fault = (code: DiagnosticCode, problem: string, hint?: string): Fault => {
    return { path, code, message: `${subject} ${problem}`, at: tree.locate(path), hint };
  };

  if (error.keyword === 'additionalProperties') {
    const key = params.additionalProperty;
    const hint = suggestKey(key, Object.keys(schema.properties ?? {}));
    const at = tree.locateKey([...path, key]);
    const unknown = fault('unknown-key', `has no option "${key}"`, hint);
    // A block's keys are read one by one; elsewhere the misspelt key may be the one that the rest depends on.
    return { ...unknown, path: [...path, key], at, leavesHolderSound: path.length === 2 && path[0] === 'blocks' };
  }
  if (error.keyword === 'required') {
    const key = params.missingProperty;
    const about = (schema.properties as Record<string, OptionSchema> | undefined)?.[key]?.description;
    const hint = about && `add it: ${about[0].toLowerCase()}${about.slice(1, -1)}`;
    return { ...fault('missing-key', `needs "${key}"`, hint), path: [...path, key] };
  }
  if (isBlank(node)) return fault('missing-value', 'has no value', 'write one');

  switch (error.keyword) {
    case 'quantity':
      return fault(params.fault.code, `is ${show(node)}, which ${params.fault.problem}`, params.fault.hint);
    case 'enum': {
      const choices = [...new Set(params.allowedValues.map(String))];
      const near = node.kind === 'scalar' && node.text.length > 2 ? didYouMean(node.text, choices) : undefined;
      return fault('bad-choice', `must be one of ${choices.join(', ')}, not ${show(node)}`, near);
    }
    case 'type': {
      const wanted = [params.type].flat().map((type) => TYPE_WORDS[type]);
      const form = typeof schema.title === 'string' ? schema.title : wanted.join(' or ');
      return fault('wrong-type', `must be ${form}, not ${show(node)}`, suggestForm(schema, node));
    }
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
      return fault('out-of-range', `must be ${COMPARISON_WORDS[params.comparison]} ${params.limit}, not ${show(node)}`);
    case 'minItems':
    case 'maxItems':
    case 'minLength':
    case 'minProperties':
      if (typeof schema.title === 'string')
        return fault('wrong-length', `must be ${schema.title}`, suggestForm(schema, node));
      if (params.limit === 1 && error.keyword !== 'maxItems') return fault('missing-value', 'is empty');
  }
  return fault('bad-value', error.message ?? 'is not valid', schema.description);
}

function show(node: YamlNode): string {
  if (node.kind !== 'scalar') return node.kind === 'list' ? 'a list' : 'a mapping';
  return JSON.stringify(node.text.length > 60 ? `${node.text.slice(0, 60)}...` : node.text);
}

function suggestKey(key: string, known: readonly string[]): string {
  if (key.includes(':')) return `put a space after the colon: ${key.replace(':', ': ')}`;
  return didYouMean(key, known) ?? `the options are ${known.toSorted().join(', ')}`;
}

function suggestForm(schema: OptionSchema, node: YamlNode): string | undefined {
  if (Array.isArray(schema.items)) return 'each point has brackets of its own, as in [[0, ...], [1.5ns, ...]]';
  if (schema.type === 'array') return 'write the items in brackets, or start each on a new line with "- "';
  if (schema.type === 'object' && node.kind === 'list') return 'write "key: value" pairs, without "-" or brackets';
  const keys = Object.keys(schema.properties ?? {});
  return keys.length > 0 ? `write "key: value" pairs; the keys are ${keys.join(', ')}` : undefined;
}
