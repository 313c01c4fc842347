/** A node of Verilator's syntax tree, with the tags and attributes of its XML. */
export interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: Element[];
}

/** The elaborated design, as Verilator dumps it. */
export interface Dump {
  readonly netlist: Element;
  /** By the letters with which a `loc` starts. */
  readonly files: ReadonlyMap<string, string>;
}

const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', apos: "'", quot: '"' };

export function childOf({ children }: Element, tag: string): Element {
  return children.find((child) => child.tag === tag)!;
}

/** What `--xml-only` writes, which is nothing but elements and attributes. */
export function readXmlDump(xml: string): Dump {
  const open: Element[] = [{ tag: '', attributes: {}, children: [] }];
  for (const [, closes, tag, list, isEmpty] of xml.matchAll(/<(\/?)(\w+)([^>]*?)(\/?)>/g)) {
    if (closes) {
      open.pop();
      continue;
    }
    const attributes: Record<string, string> = {};
    for (const [, name, value] of list.matchAll(/(\w+)="([^"]*)"/g)) {
      attributes[name] = value.replace(/&(\w+);/g, (whole, entity: string) => ENTITIES[entity] ?? whole);
    }
    const element = { tag, attributes, children: [] };
    open.at(-1)!.children.push(element);
    if (!isEmpty) open.push(element);
  }
  const [root] = open[0].children;
  const files = childOf(root, 'files').children.map(({ attributes }) => [attributes.id, attributes.filename] as const);
  return { netlist: childOf(root, 'netlist'), files: new Map(files) };
}

/** Each of its other members that is a list holds children. */
interface JsonNode {
  readonly type: string;
  readonly name: string;
  readonly addr: string;
  readonly loc: string;
  readonly dtypep?: string;
  readonly refDTypep?: string;
  readonly keyword?: string;
  readonly range?: string;
  readonly direction?: string;
  readonly dotted?: string;
  readonly packed?: boolean;
}

/** What `--json-only` writes: the tree, and the table of files in a file of its own. */
export function readJsonDump(tree: string, meta: string): Dump {
  const { files } = JSON.parse(meta) as { files: Record<string, { filename: string }> };
  return {
    netlist: elementOf(JSON.parse(tree) as JsonNode),
    files: new Map(Object.entries(files).map(([id, { filename }]) => [id, filename])),
  };
}

function elementOf(node: JsonNode): Element {
  const { type, name, addr, loc, dtypep = '', refDTypep = '', keyword = '', range = '', direction, dotted = '' } = node;
  const children = Object.values(node).flatMap((member) => (Array.isArray(member) ? member.map(elementOf) : []));
  const [left, right = ''] = range.split(':');
  const dir = direction && direction !== 'NONE' ? direction.toLowerCase() : '';
  return {
    tag: tagOf(node),
    attributes: {
      ...{ name: type === 'BASICDTYPE' ? keyword : name, id: addr, loc: loc.replaceAll(':', ',') },
      ...{ dtype_id: dtypep, sub_dtype_id: refDTypep, left, right, dir, dotted },
    },
    children,
  };
}

function tagOf({ type, keyword, packed }: JsonNode): string {
  // Later versions put a process round each continuous assignment.
  if (type === 'ALWAYS' && keyword === 'cont_assign') return 'continuous';
  if (/^(STRUCT|UNION)DTYPE$/.test(type) && !packed) return 'unpackeddtype';
  return type === 'ASSIGNW' ? 'contassign' : type.toLowerCase();
}
