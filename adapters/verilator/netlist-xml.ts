import type { Location } from '../../base/diagnostic';
import { type HdlPort, type Signal, signalOf, Start } from '../../support/hdl/signals';

/** The top module, as `verilator --xml-only` describes it. */
export interface TopModule {
  readonly name: string;
  readonly ports: readonly HdlPort[];
  /** Ports that are not packed bits. */
  readonly unfitPorts: readonly { readonly name: string; readonly at: Location }[];
  /** All that were read. */
  readonly files: readonly string[];
  /** Those of all modules that have a delay and no list of events. */
  readonly delayedProcesses: readonly DelayedProcess[];
  /** The first continuous assignment, gate or net with a delay. */
  readonly inertialDelayAt?: Location;
}

export interface DelayedProcess {
  readonly at: Location;
  /** The signals that it reads, as Verilog. */
  readonly reads: readonly string[];
}

interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: Element[];
}

const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', apos: "'", quot: '"' };
const BIT_TYPES = /^(logic|bit|byte|shortint|int|longint|integer|time)$/;

/** Verilator writes nothing but elements and attributes. */
function parse(xml: string): Element {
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
  return open[0].children[0];
}

function childOf({ children }: Element, tag: string): Element {
  return children.find((child) => child.tag === tag)!;
}

function descendants({ children }: Element): Element[] {
  return children.flatMap((child) => [child, ...descendants(child)]);
}

function signalsReadBy(process: Element): string[] {
  const inside = descendants(process);
  const baseOf = (target: Element): Element[] =>
    target.tag === 'concat'
      ? target.children.flatMap(baseOf)
      : target.children[0]
        ? baseOf(target.children[0])
        : [target];
  const targets = new Set(
    inside.filter(({ tag }) => /^assign(dly)?$/.test(tag)).flatMap(({ children }) => baseOf(children[1])),
  );
  const locals = inside.filter(({ tag }) => tag === 'var').map(({ attributes }) => attributes.name);
  return inside
    .filter(
      (element) => /^varx?ref$/.test(element.tag) && !targets.has(element) && !locals.includes(element.attributes.name),
    )
    .map(({ attributes: { dotted, name } }) => `${dotted ? `${dotted}.` : ''}\\${name} `);
}

export function topModule(xml: string, locate: (file: string, line: number, column: number) => Location): TopModule {
  const root = parse(xml);
  const files = new Map(childOf(root, 'files').children.map(({ attributes }) => [attributes.id, attributes.filename]));
  const netlist = childOf(root, 'netlist');
  const types = new Map(childOf(netlist, 'typetable').children.map((type) => [type.attributes.id, type]));
  const top = childOf(netlist, 'module');
  const variables = top.children.filter(({ tag }) => tag === 'var').map(({ attributes }) => attributes);
  const placeOf = (loc: string): Location => {
    const [file, line, column] = loc.split(',');
    return locate(files.get(file)!, Number(line), Number(column));
  };
  const all = descendants(netlist);
  const isDelay = ({ tag }: Element): boolean => tag === 'delay';
  const inertial = all.find(({ tag, children }) => /^(contassign|var)$/.test(tag) && children.some(isDelay));
  const found = variables
    .filter(({ pinIndex }) => pinIndex)
    .map(({ name, dir, dtype_id: type, loc }) => {
      return {
        name,
        at: placeOf(loc),
        dir,
        signal: /^(input|output|inout)$/.test(dir) ? shapeOf(name, types.get(type), types) : undefined,
      };
    });
  return {
    name: top.attributes.name,
    ports: found.flatMap(({ signal, dir, at }) =>
      signal ? [{ ...signal, at, direction: dir as HdlPort['direction'], start: Start.AsState }] : [],
    ),
    delayedProcesses: all
      .filter((each) => each.tag === 'always' && each.children[0]?.tag !== 'sentree' && descendants(each).some(isDelay))
      .map((process) => ({ at: placeOf(process.attributes.loc), reads: signalsReadBy(process) })),
    inertialDelayAt: inertial && placeOf(inertial.attributes.loc),
    unfitPorts: found.filter(({ signal }) => !signal),
    files: [...files.values()].filter((file) => !file.startsWith('<')),
  };
}

function shapeOf(name: string, type: Element | undefined, types: ReadonlyMap<string, Element>): Signal | undefined {
  if (!type) return undefined;
  const inner = ({ attributes }: Element): Signal | undefined =>
    shapeOf(name, types.get(attributes.sub_dtype_id), types);
  const vector = (width: number, left = 0, right = 0): Signal | undefined =>
    width > 0 ? signalOf(name, width, true, left, right) : undefined;
  const memberWidths = (): number[] => type.children.map((member) => inner(member)?.width ?? NaN);
  switch (type.tag) {
    case 'basicdtype': {
      const { name: keyword, left, right } = type.attributes;
      if (!BIT_TYPES.test(keyword)) return undefined;
      return left ? vector(Math.abs(+left - +right) + 1, +left, +right) : { name, width: 1 };
    }
    case 'refdtype':
    case 'enumdtype':
      return inner(type);
    case 'structdtype':
      return vector(memberWidths().reduce((sum, width) => sum + width, 0));
    case 'uniondtype':
      return vector(Math.max(...memberWidths()));
    case 'packarraydtype': {
      const [left, right] = type.children[0].children.map(
        ({ attributes }) => parseInt(attributes.name.split('h')[1], 16) | 0,
      );
      return vector((Math.abs(left - right) + 1) * (inner(type)?.width ?? NaN), left, right);
    }
    default:
      return undefined;
  }
}
