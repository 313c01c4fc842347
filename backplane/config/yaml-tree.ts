import { isAlias, isMap, isScalar, type ParsedNode, parseDocument, type YAMLError, type YAMLMap } from 'yaml';
import { type DiagnosticCode, type Diagnostics, didYouMean, inputError, type Location } from '../../base/diagnostic';
import { MAX_ALIASED_VALUES, MAX_YAML_CHARACTERS, MAX_YAML_DEPTH } from '../../base/limits';
import type { SourceText } from '../../base/text';

export type Path = readonly (string | number)[];

/** A YAML value with its aliases and merge keys resolved. Scalars keep the text that they were written with. */
export type YamlNode = YamlScalar | YamlList | YamlMap;

export interface YamlScalar {
  readonly kind: 'scalar';
  readonly offset: number;
  readonly text: string;
  readonly value: unknown;
}

interface YamlList {
  readonly kind: 'list';
  readonly offset: number;
  readonly items: readonly YamlNode[];
}

interface YamlMap {
  readonly kind: 'map';
  readonly offset: number;
  readonly entries: ReadonlyMap<string, Entry>;
}

interface Entry {
  /** Where the key stands. */
  readonly offset: number;
  readonly value: YamlNode;
}

const MAX_SYNTAX_FAULTS = 20;

/** A YAML file whose values can be found, and placed, by their paths. */
export class YamlTree {
  root: YamlNode;
  /** Of the values that come from outside the file. */
  private readonly otherPlaces: Location[] = [];

  /** Throws an InputError if the text is not YAML. */
  constructor(
    readonly source: SourceText,
    diagnostics: Diagnostics,
  ) {
    if (source.text.length > MAX_YAML_CHARACTERS) {
      const message = `a configuration may hold no more than ${MAX_YAML_CHARACTERS} characters`;
      throw inputError('file-too-large', message, source.locate(0), 'give long stimulus as a VCD file');
    }
    const document = parseDocument(source.text, {
      prettyErrors: false,
      uniqueKeys: false,
      merge: false,
      schema: 'core',
      resolveKnownTags: false,
    });
    const faults = [...document.errors, ...document.warnings];
    reportSyntax(faults, source, diagnostics);
    if (faults.length > 0) diagnostics.throwIfErrors();
    const builder = new TreeBuilder(source, diagnostics);
    this.root = builder.build(document.contents, 0, 0);
    if (builder.hasGaps) diagnostics.throwIfErrors();
  }

  /** The value at a path, or else the nearest one that holds it. */
  nearest(path: Path): YamlNode {
    return this.follow(path).value;
  }

  /** The place of a scalar. For a list or a mapping, and for what is absent, the place of the nearest key. */
  locate(path: Path): Location {
    const { offset, value } = this.follow(path);
    return this.placeOf(value.kind === 'scalar' && !isBlank(value) ? value.offset : offset);
  }

  locateKey(path: Path): Location {
    return this.placeOf(this.follow(path).offset);
  }

  /** Returns the offset, a negative one, that stands for a place outside the file. */
  addPlace(at: Location): number {
    return -this.otherPlaces.push(at);
  }

  private placeOf(offset: number): Location {
    return offset < 0 ? this.otherPlaces[-offset - 1] : this.source.locate(offset);
  }

  private follow(path: Path): Entry {
    let entry: Entry = { offset: this.root.offset, value: this.root };
    for (const step of path) {
      const { value } = entry;
      const item = value.kind === 'list' ? value.items.at(Number(step)) : undefined;
      const next =
        value.kind === 'map' ? value.entries.get(String(step)) : item && { offset: item.offset, value: item };
      if (!next) break;
      entry = next;
    }
    return entry;
  }
}

/** Whether nothing at all was written. */
export function isBlank(node: YamlNode): boolean {
  return node.kind === 'scalar' && node.value === null && node.text === '';
}

class TreeBuilder {
  /** Whether a value had to be left out, so that checking the rest would mislead. */
  hasGaps = false;
  private readonly anchors = new Map<string, { node: YamlNode; size: number }>();
  private valueCount = 0;
  private aliasedCount = 0;

  constructor(
    private readonly source: SourceText,
    private readonly diagnostics: Diagnostics,
  ) {}

  build(parsed: ParsedNode | null, holderOffset: number, depth: number): YamlNode {
    if (!parsed) return blank(holderOffset);
    const [offset] = parsed.range;
    if (depth > MAX_YAML_DEPTH) {
      throw inputError('too-deep', `values are nested more than ${MAX_YAML_DEPTH} deep`, this.source.locate(offset));
    }
    if (isAlias(parsed)) return this.resolve(parsed.source, offset);
    const countBefore = this.valueCount++;
    let node: YamlNode;
    if (isScalar(parsed)) node = { kind: 'scalar', offset, text: parsed.source, value: parsed.value };
    else if (isMap(parsed)) node = { kind: 'map', offset, entries: this.entriesOf(parsed, depth + 1) };
    else node = { kind: 'list', offset, items: parsed.items.map((item) => this.build(item, offset, depth + 1)) };
    if (parsed.anchor) this.anchors.set(parsed.anchor, { node, size: this.valueCount - countBefore });
    return node;
  }

  private resolve(name: string, offset: number): YamlNode {
    const anchor = this.anchors.get(name);
    const at = this.source.locate(offset);
    if (!anchor) {
      const hint = didYouMean(name, this.anchors.keys()) ?? `if it is a pattern, put it in quotes: "*${name}"`;
      this.diagnostics.error('unknown-anchor', `no anchor "&${name}" is complete before this alias`, at, hint);
      this.hasGaps = true;
      return blank(offset);
    }
    this.valueCount += anchor.size;
    this.aliasedCount += anchor.size;
    if (this.aliasedCount > MAX_ALIASED_VALUES) {
      throw inputError('too-many-aliases', `aliases expand to more than ${MAX_ALIASED_VALUES} values`, at);
    }
    return anchor.node;
  }

  private entriesOf(map: YAMLMap.Parsed, depth: number): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    const merged: YamlNode[] = [];
    for (const pair of map.items) {
      const key = this.build(pair.key, map.range[0], depth);
      const value = this.build(pair.value, key.offset, depth);
      if (key.kind !== 'scalar') {
        this.error('bad-key', 'a key must be a name', key, 'put it in quotes');
      } else if (key.text === '<<') {
        merged.push(...(value.kind === 'list' ? value.items : [value]));
      } else if (entries.has(key.text)) {
        const { line } = this.source.locate(entries.get(key.text)!.offset);
        this.error('duplicate-key', `"${key.text}" is given twice`, key, `keep this or the one on line ${line}`);
      } else {
        entries.set(key.text, { offset: key.offset, value });
      }
    }
    for (const other of merged) {
      if (other.kind === 'map') {
        for (const [key, entry] of other.entries) if (!entries.has(key)) entries.set(key, entry);
      } else if (!this.hasGaps) {
        this.error('bad-merge', '"<<" merges mappings only', other, 'give it an alias of one, as in <<: *common');
      }
    }
    return entries;
  }

  private error(code: DiagnosticCode, message: string, node: YamlNode, hint: string): void {
    this.diagnostics.error(code, message, this.source.locate(node.offset), hint);
  }
}

function blank(offset: number): YamlScalar {
  return { kind: 'scalar', offset, text: '', value: null };
}

const QUOTE_IT = 'if it is a name or a pattern, put it in quotes';
const CHECK_INDENT = 'keys of one mapping start in the same column, and each is followed by ": "';
const SYNTAX_PROBLEMS: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'the file has a second document',
  RESOURCE_EXHAUSTION: 'values are nested too deep',
};
const SYNTAX_HINTS: Partial<Record<YAMLError['code'], string>> = {
  BAD_ALIAS: QUOTE_IT,
  BAD_SCALAR_START: QUOTE_IT,
  TAG_RESOLVE_FAILED: QUOTE_IT,
  BAD_DQ_ESCAPE: 'a backslash stays as it is inside single quotes',
  BAD_INDENT: 'check the indentation, and that every bracket above is closed',
  BLOCK_AS_IMPLICIT_KEY: CHECK_INDENT,
  MULTILINE_IMPLICIT_KEY: CHECK_INDENT,
  MULTIPLE_DOCS: 'remove this "---"',
};

/** Reports one fault a line, since the parser's later complaints about a line follow from its first. */
function reportSyntax(faults: readonly YAMLError[], source: SourceText, diagnostics: Diagnostics): void {
  const lines = new Set<number>();
  let isDerailed = false;
  for (const { code, message, pos } of faults.toSorted((one, other) => one.pos[0] - other.pos[0])) {
    const at = source.locate(pos[0]);
    if (lines.has(at.line) || lines.size === MAX_SYNTAX_FAULTS) continue;
    lines.add(at.line);
    const bit = bracketedNameAt(source.text, pos[0]);
    if (bit) {
      // The parser loses its place here, and finds fault with good lines below.
      isDerailed = true;
      const problem = `YAML takes the brackets of ${bit.name} for a list`;
      diagnostics.error('unquoted-brackets', problem, source.locate(bit.offset), `put it in quotes: "${bit.name}"`);
    } else if (!isDerailed) {
      const problem = SYNTAX_PROBLEMS[code] ?? message.replace(/^./, (first) => first.toLowerCase());
      diagnostics.error(
        'yaml-syntax',
        `not valid YAML: ${problem}`,
        at,
        lookAlikeHint(source.text, pos[0], at) ?? SYNTAX_HINTS[code],
      );
    }
  }
}

/** Names a character on the faulty line that looks like a space, but is not one to YAML. */
function lookAlikeHint(text: string, offset: number, { column }: Location): string | undefined {
  const [line] = text.slice(offset - column + 1).split('\n', 1);
  if (/^ *\t/.test(line)) return 'indent with spaces, not tabs';
  return line.includes('\u00a0') ? 'this line has a no-break space; type a plain one' : undefined;
}

/** The name, such as `q[0]`, that an offset lies in. */
function bracketedNameAt(text: string, offset: number): { name: string; offset: number } | undefined {
  const reach = 200;
  const start = Math.max(0, offset - reach);
  for (const match of text.slice(start, offset + reach).matchAll(/[^\s,:[\]{}"']+(\[[\d:*?-]+\][^\s,:[\]{}]*)+/g)) {
    const from = start + match.index;
    if (from <= offset && offset < from + match[0].length) return { name: match[0], offset: from };
  }
  return undefined;
}
