import { dirname, join } from 'node:path';
import { type Diagnostic, Diagnostics, inputError, type Location } from '../../base/diagnostic';
import { SourceText } from '../../base/text';
import { isBlank, type YamlNode, YamlTree } from './yaml-tree';

/** What replaces parts of a configuration. */
export interface Overrides {
  readonly until?: string;
  /** Each is `key=value`. */
  readonly set?: readonly string[];
  readonly fst?: boolean;
  readonly saif?: boolean;
}

interface Step {
  readonly text: string;
  readonly isQuoted: boolean;
}

const STEP = /"([^"]*)"|([^."=]+)/g;
const SETTING = /^((?:"[^"]*"|[^."=]+)(?:\.(?:"[^"]*"|[^."=]+))*)=(.*)$/s;
const FLAG = '--set';

/** Puts each `key=value` into the tree, in order. */
export function applySettings(tree: YamlTree, settings: readonly string[], diagnostics: Diagnostics): void {
  settings.forEach((setting, index) => {
    const at = placeOf(tree.source.path, index);
    diagnostics.attempt(() => {
      const [, key, text] = SETTING.exec(setting) ?? [];
      if (key === undefined)
        throw inputError('bad-set', 'this is not key=value', at, 'write it as in --set blocks.alu.delay=20ps');
      const steps = [...key.matchAll(STEP)].map(([, quoted, plain]) => ({
        text: quoted ?? plain.trim(),
        isQuoted: quoted !== undefined,
      }));
      const offset = tree.addPlace(at);
      const value = movedTo(offset, new YamlTree(new SourceText(at.file, text), new Diagnostics()).root);
      tree.root = replaced(tree.root, steps, value, at);
    });
  });
}

/** Makes a diagnostic about a setting name its flag, since it has no line to show. */
export function pointAtFlag(diagnostic: Diagnostic, settings: readonly string[] = []): Diagnostic {
  const setting = settings.find((_, index) => diagnostic.at?.file.endsWith(nameOf(index)));
  if (setting === undefined) return diagnostic;
  return { ...diagnostic, at: undefined, message: `${FLAG} ${setting}: ${diagnostic.message}` };
}

/** Beside the configuration, since relative paths are found from the place that names them. */
function placeOf(configPath: string, index: number): Location {
  return { file: join(dirname(configPath), nameOf(index)), line: 1, column: 1 };
}

function nameOf(index: number): string {
  return `${FLAG} #${index + 1}`;
}

function movedTo(offset: number, node: YamlNode): YamlNode {
  if (node.kind === 'scalar') return { ...node, offset };
  if (node.kind === 'list') return { kind: 'list', offset, items: node.items.map((item) => movedTo(offset, item)) };
  const entries = [...node.entries].map(
    ([key, { value }]) => [key, { offset, value: movedTo(offset, value) }] as const,
  );
  return { kind: 'map', offset, entries: new Map(entries) };
}

/** A copy with the value at the end of the steps. Aliases share their nodes, so none is changed in place. */
function replaced(old: YamlNode | undefined, steps: readonly Step[], value: YamlNode, at: Location): YamlNode {
  if (steps.length === 0) return value;
  const [{ text, isQuoted }, ...rest] = steps;
  const { offset } = value;
  const empty: YamlNode =
    text === '0' && !isQuoted ? { kind: 'list', offset, items: [] } : { kind: 'map', offset, entries: new Map() };
  const node = old && !isBlank(old) ? old : empty;
  if (node.kind === 'scalar')
    throw inputError('bad-set', `the value "${node.text}" has no part "${text}"`, at, 'replace it as a whole');
  if (node.kind === 'list') {
    const { items } = node;
    if (!/^\d+$/.test(text) || Number(text) > items.length) {
      const hint = `entries count from 0, and ${items.length} adds one`;
      throw inputError('bad-set', `a list of ${items.length} has no entry "${text}"`, at, hint);
    }
    const index = Number(text);
    return { ...node, items: items.toSpliced(index, 1, replaced(items[index], rest, value, at)) };
  }
  // `stimulus[0]` is an entry of a list, but `q[0]` under `connect` is a key.
  const [, name, indices] = (isQuoted ? null : /^([^[]+)((?:\[\d+\])+)$/.exec(text)) ?? [];
  if (name !== undefined && (rest.length > 0 || node.entries.get(name)?.value.kind === 'list')) {
    const inner = [name, ...indices.match(/\d+/g)!].map((part) => ({ text: part, isQuoted: false }));
    return replaced(node, [...inner, ...rest], value, at);
  }
  const entry = node.entries.get(text);
  const keyOffset = rest.length > 0 && entry ? entry.offset : offset;
  const changed = { offset: keyOffset, value: replaced(entry?.value, rest, value, at) };
  return { ...node, entries: new Map(node.entries).set(text, changed) };
}
