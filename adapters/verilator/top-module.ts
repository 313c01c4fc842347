import type { Location } from '../../base/diagnostic';
import { type HdlPort, realPort, type Signal, signalOf, Start } from '../../support/hdl/signals';
import { childOf, type Dump, type Element } from './dumps';

/** The top module, as Verilator's dump describes it. */
export interface TopModule {
  readonly name: string;
  readonly ports: readonly HdlPort[];
  /** Ports that carry neither packed bits nor a voltage. */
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

type Types = ReadonlyMap<string, Element>;

const BIT_TYPES = /^(logic|bit|byte|shortint|int|longint|integer|time)$/;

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

export function topModule(
  { netlist, files }: Dump,
  locate: (file: string, line: number, column: number) => Location,
): TopModule {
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
    .filter(({ dir }) => dir)
    .map(({ name, dir, dtype_id: type, loc }) => ({
      name,
      at: placeOf(loc),
      port: portOf(name, dir, types.get(type), types),
    }));
  return {
    name: top.attributes.name,
    ports: found.flatMap(({ port, at }) => (port ? { ...port, at } : [])),
    delayedProcesses: all
      .filter((each) => each.tag === 'always' && each.children[0]?.tag !== 'sentree' && descendants(each).some(isDelay))
      .map((process) => ({ at: placeOf(process.attributes.loc), reads: signalsReadBy(process) })),
    inertialDelayAt: inertial && placeOf(inertial.attributes.loc),
    unfitPorts: found.filter(({ port }) => !port),
    files: [...files.values()].filter((file) => !file.startsWith('<')),
  };
}

function portOf(name: string, direction: string, type: Element | undefined, types: Types): HdlPort | undefined {
  if (direction !== 'input' && direction !== 'output' && direction !== 'inout') return undefined;
  if (direction !== 'inout' && isReal(type, types)) return { ...realPort(name, direction), start: Start.AsState };
  const signal = shapeOf(name, type, types);
  return signal && { ...signal, direction, start: Start.AsState };
}

function isReal(type: Element | undefined, types: Types): boolean {
  if (type?.tag === 'refdtype') return isReal(types.get(type.attributes.sub_dtype_id), types);
  return type?.tag === 'basicdtype' && type.attributes.name === 'real';
}

function shapeOf(name: string, type: Element | undefined, types: Types): Signal | undefined {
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
