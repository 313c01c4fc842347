import { type InputError, inputError } from '../../base/diagnostic';
import { isNamedAsClock } from '../../netlist/names';
import { type HdlPort, realPort, signalOf, Start } from '../../support/hdl/signals';

/** A module that nothing instantiates, as the compiler's output describes it. */
export interface RootModule {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly ports: readonly HdlPort[];
  /** Ports that carry neither bits nor a voltage. */
  readonly unfitPorts: readonly string[];
  readonly parameters: readonly string[];
}

export const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;
const ROOT = new RegExp(String.raw`^\S+ \.scope module, ${QUOTED} ${QUOTED} (\d+) (\d+);`);
const PORT = new RegExp(String.raw`^\s+\.port_info \d+ /(\w+) (\d+) ${QUOTED}`, 'gm');
const SIGNAL = new RegExp(String.raw`^(\w+) \.(?:net|var)(\S*) \*?${QUOTED}, (-?\d+) (-?\d+)(?:, (\w+))?`, 'gm');
const ARRAY = new RegExp(String.raw`^\w+ \.array\S* ${QUOTED}`, 'gm');
const PARAMETER = new RegExp(String.raw`^\w+ \.param/\w+ ${QUOTED} 0 `, 'gm');

/** Reads the text that iverilog writes for vvp. That has no standard, so a form that is not known is an InputError. */
export function rootModules(assembly: string): RootModule[] {
  const files = fileNamesIn(assembly);
  const clocks = clockSources(assembly);
  const roots = assembly.split(/^(?=S_\w+ \.scope )/m).flatMap((scope): RootModule[] => {
    const root = ROOT.exec(scope);
    if (!root) return [];
    const signals = new Map([...scope.matchAll(SIGNAL)].map((signal) => [signal[3], signal]));
    const arrays = new Set([...scope.matchAll(ARRAY)].map(([, quoted]) => quoted));
    const unfitPorts: string[] = [];
    const ports = [...scope.matchAll(PORT)].map(([, direction, width, quoted]): HdlPort => {
      const [, , kind = '', , left = 0, right = 0, source = ''] = signals.get(quoted) ?? [];
      const name = unquote(quoted);
      const isReal = kind.includes('real');
      const isFit = /^(IN|OUT)PUT$/.test(direction) || (direction === 'INOUT' && !isReal);
      if (!isFit || kind.includes('str') || arrays.has(quoted)) unfitPorts.push(name);
      if (isReal) return realPort(name, direction.toLowerCase() as HdlPort['direction']);
      const isClock = direction === 'INPUT' && (clocks.has(source) || isNamedAsClock(name));
      return {
        ...signalOf(name, Number(width), Number(left) !== 0, Number(left), Number(right)),
        direction: direction.toLowerCase() as HdlPort['direction'],
        // A net, unlike a variable, is one with the net outside.
        readsBack: direction === 'OUTPUT' && source !== '',
        start: isClock ? Start.AsState : Start.FromZero,
        isClock,
      };
    });
    const isUnderstood =
      ports.length === scope.split('.port_info ').length - 1 && (ports.length === 0 || signals.size + arrays.size > 0);
    if (!isUnderstood || !files[Number(root[3])]) throw unknownForm();
    const parameters = [...scope.matchAll(PARAMETER)].map(([, name]) => unquote(name));
    const file = files[Number(root[3])];
    return [{ name: unquote(root[2]), file, line: Number(root[4]), ports, unfitPorts, parameters }];
  });
  if (roots.length === 0) throw unknownForm();
  return roots;
}

export function fileNamesIn(assembly: string): string[] {
  return Array.from(
    assembly.slice(assembly.lastIndexOf('\n:file_names')).matchAll(/^\s+"(.*)";$/gm),
    ([, name]) => name,
  );
}

export function unknownForm(): InputError {
  const message = 'this version of iverilog describes the ports of a module in a form that Tutti does not know';
  return inputError('unknown-version', message, undefined, '"tutti doctor" names the versions tested');
}

/** The drivers of the nets that are clocks: of the edges that a process waits for, the only one whose level is not read. */
function clockSources(assembly: string): Set<string> {
  const sourceOf = new Map<string, string>();
  for (const [, label, , , , , source] of assembly.matchAll(SIGNAL)) if (source) sourceOf.set(label, source);
  const driver = (label: string): string => sourceOf.get(label) ?? label;
  const read = new Set([...assembly.matchAll(/^\s+%load\/\w+ (\w+)/gm)].map(([, label]) => driver(label)));
  const edgesOf = new Map<string, string[]>();
  for (const [, event, list] of assembly.matchAll(/^(E_\w+)(?:\/\d+)? \.event (?:pos|neg)edge, (.*);/gm)) {
    edgesOf.set(event, [...(edgesOf.get(event) ?? []), ...list.split(', ').map(driver)]);
  }
  const [clocks, resets] = [new Set<string>(), new Set<string>()];
  for (const edges of edgesOf.values()) {
    const candidates = edges.length === 1 ? edges : edges.filter((source) => !read.has(source));
    for (const source of edges) (candidates.length === 1 && source === candidates[0] ? clocks : resets).add(source);
  }
  return new Set([...clocks].filter((source) => !resets.has(source)));
}

/** A sequential primitive answers its clock at once, so that it cannot be told from a gate. */
export function hasSequentialPrimitive(assembly: string): boolean {
  return assembly.includes(' .udp/sequ ');
}

/** vvp cannot tell a bus of one bit, `[0:0]`, from a scalar, but the source can. */
export function withOneBitBuses(ports: readonly HdlPort[], moduleText: string): HdlPort[] {
  const declarations = moduleText.matchAll(
    /\b(?:input|output|inout)\b[\w\s]*\[[^\]]*\]((?:(?!\b(?:input|output|inout)\b)[^;)])*)/g,
  );
  const buses = new Set([...declarations].flatMap(([, names]) => names.match(/[\w$]+/g) ?? []));
  return ports.map((port) =>
    !port.range && !port.isReal && buses.has(port.name) ? { ...port, range: { left: 0, right: 0 } } : port,
  );
}

export function unquote(text: string): string {
  return text.replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : code,
  );
}
