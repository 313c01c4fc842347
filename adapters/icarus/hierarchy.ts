import type { Elaboration, HostedNet, HostedScope } from '../../backplane/contract';
import { pathFrom } from '../../support/bench/source';
import { fileNamesIn, QUOTED, unknownForm, unquote } from './assembly';

const SCOPE = new RegExp(String.raw`^(\w+) \.scope (\S+), ${QUOTED} ${QUOTED} (\d+) (\d+)(?:,[^,]*, (\w+))?;`);
const PORT = new RegExp(String.raw`^\s+\.port_info \d+ /\w+ \d+ ${QUOTED}`, 'gm');
const SIGNAL = new RegExp(
  String.raw`^(\w+) \.(?:net|var)(?!\S*(?:real|str|darray|queue|cobj))\S* (?:${QUOTED}|(\w+) (\d+)), (-?\d+) (-?\d+)(?:, (\w+))?`,
  'gm',
);
const ARRAY = new RegExp(String.raw`^(\w+) \.array\S* ${QUOTED}, (-?\d+) (-?\d+)`, 'gm');
const PARAMETER = new RegExp(
  String.raw`^\w+ \.param/\w+ ${QUOTED} \d+ \d+ \d+, (?:(\+?)C4<(\w*)>|Cr<m(\w+)g(\w+)>|${QUOTED})`,
  'gm',
);
/** In the exponent of a real number, as vvp writes it. */
const [EXPONENT_BIAS, NEGATIVE] = [0x1000, 0x4000];

type Growing<Shape> = {
  -readonly [Key in keyof Shape]: Shape[Key] extends readonly (infer Item)[] ? Item[] : Shape[Key];
};

/** Reads the instances from the text that iverilog writes for vvp. `folder` is where it ran. */
export function elaborationOf(assembly: string, folder: string): Elaboration {
  const files = fileNamesIn(assembly);
  const precision = /^:vpi_time_precision ([-+]) (\d+);/m.exec(assembly);
  if (!precision) throw unknownForm();
  const forced = forcedSources(assembly);
  const roots: HostedScope[] = [];
  const byLabel = new Map<string, Growing<HostedScope>>();
  for (const text of assembly.split(/^(?=S_\w+ \.scope )/m)) {
    const [, label, kind, name, type, file, line, parentLabel] = SCOPE.exec(text) ?? [];
    const parent = byLabel.get(parentLabel);
    if ((kind !== 'module' && kind !== 'generate') || (parentLabel && !parent)) continue;
    const scope: Growing<HostedScope> = {
      name: unquote(name),
      type: kind === 'module' ? unquote(type) : undefined,
      parent,
      children: [],
      nets: [],
      ports: Array.from(text.matchAll(PORT), ([, port]) => unquote(port)).filter(Boolean),
      parameters: new Map(Array.from(text.matchAll(PARAMETER), (found) => [unquote(found[1]), literalOf(found)])),
      at: { file: pathFrom(folder, files[Number(file)] ?? ''), line: Number(line), column: 1 },
    };
    scope.nets = netsIn(text, scope, forced);
    byLabel.set(label, scope);
    (parent?.children ?? roots).push(scope);
  }
  return { roots, precisionFs: 10 ** (15 + Number(precision[1] + precision[2])) };
}

function netsIn(text: string, scope: HostedScope, forced: ReadonlySet<string>): HostedNet[] {
  const arrays = new Map(
    Array.from(text.matchAll(ARRAY), ([, label, name, ...ends]) => [
      label,
      { name, first: Math.min(...ends.map(Number)) },
    ]),
  );
  return [...text.matchAll(SIGNAL)].flatMap(([, , own, array, offset, left, right, source]): HostedNet | [] => {
    const holder = arrays.get(array);
    if (own === undefined && !holder) return [];
    const word = holder && holder.first + Number(offset);
    return {
      scope,
      name: unquote(own ?? holder!.name),
      word,
      left: Number(left),
      right: Number(right),
      isForced: forced.has(source),
      signal: source,
    };
  });
}

function forcedSources(assembly: string): Set<string> {
  const labels = new Set(Array.from(assembly.matchAll(/^\s+%force\/\S+ (\w+)/gm), ([, label]) => label));
  const signals = labels.size > 0 ? [...assembly.matchAll(SIGNAL)] : [];
  return new Set(signals.flatMap(({ 1: label, 7: source }) => (labels.has(label) && source ? source : [])));
}

function literalOf([, , sign, digits, mantissa, exponent, text]: RegExpExecArray): string {
  if (digits !== undefined) return `${digits.length}'${sign && 's'}b${digits}`;
  if (text === undefined) {
    const code = parseInt(exponent, 16);
    return (
      (code & NEGATIVE ? -1 : 1) *
      parseInt(mantissa, 16) *
      2 ** ((code % NEGATIVE) - EXPONENT_BIAS)
    ).toExponential();
  }
  const bits = Array.from(unquote(text) || '\0', (letter) => letter.charCodeAt(0).toString(2).padStart(8, '0')).join(
    '',
  );
  return `${bits.length}'b${bits}`;
}
