import type { HostedCode, Hosting, Remark } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import { LinedText } from './source';
import { type Call, callsIn, type Edit, edited, inPlaceOf, namesIn, STRING } from './words';

/** A call of `$sdf_annotate` or `$dumpvars`, with the values of its operands. */
export interface Request extends Remark {
  readonly call: Call;
  readonly at: Location;
  /** It was not made at time 0, but may be later. */
  readonly isLate: boolean;
}

export interface Requests {
  readonly annotations: readonly Request[];
  readonly dumps: readonly Request[];
  /** The calls of `$sdf_annotate` that may come later, with a file that cannot be known before. */
  readonly unknown: readonly Location[];
}

const LITERAL = new RegExp(String.raw`^\s*${STRING}\s*$`);
const WRITERS = 'fopen[wa]?|dumpfile|writemem[bh]';
const NOWHERE = '"/dev/null"';

/** Learns what the code asks for, whatever its plusargs and parameters decide, by a run of time 0 that writes no file. */
export function rehearse(code: HostedCode, folder: string, hosting: Hosting): Requests {
  const { text } = code;
  const calls = callsIn(text, 'sdf_annotate|dumpvars');
  if (calls.length === 0) return { annotations: [], dumps: [], unknown: [] };
  const lined = new LinedText(folder, text);
  const tasks = new Set(Array.from(text.matchAll(/\btask\s+(?:automatic\s+)?([\w$]+)/g), ([, name]) => name));
  const mayBeLate = calls.map((call) => !isPrompt(text, call, tasks));
  const edits = [
    ...callsIn(text, WRITERS).flatMap((call) => harmless(call, text)),
    ...calls.flatMap((call, index) => noted(call, index, text, mayBeLate[index])),
  ];
  const remarks = hosting.rehearse({ ...code, text: edited(text, edits) });
  const all = remarks.map(({ caller, operands: [number, ...operands] }): Request => {
    const index = Number(number);
    const call = calls[index < 0 ? ~index : index];
    return { caller, operands, call, at: lined.locate(call.start), isLate: index < 0 };
  });
  const made = all.filter(
    ({ isLate, call, caller }) =>
      !isLate || !all.some((one) => !one.isLate && one.call === call && one.caller.startsWith(caller)),
  );
  const unknown = calls.filter(
    (call, index) =>
      call.name === 'sdf_annotate' &&
      mayBeLate[index] &&
      !made.some((one) => one.call === call) &&
      !LITERAL.test(call.operands[0]),
  );
  return {
    annotations: made.filter(({ call }) => call.name === 'sdf_annotate'),
    dumps: made.filter(({ call }) => call.name === 'dumpvars'),
    unknown: unknown.map(({ start }) => lined.locate(start)),
  };
}

/** Whether a call stands in an `initial` block, with nothing before it that could wait. */
function isPrompt(text: string, { start }: Call, tasks: ReadonlySet<string>): boolean {
  const from = text.lastIndexOf('initial', start);
  const before = text.slice(from, start).replace(new RegExp(STRING, 'g'), '');
  const waits = (name: string): boolean =>
    tasks.has(name) || /^(wait|always\w*|task|function|endmodule|final)$/.test(name);
  return from >= 0 && !/[#@]/.test(before) && !namesIn(before).some(waits);
}

/** The code with no call that would write a file or read SDF. */
export function harmlessOf(code: HostedCode): HostedCode {
  const { text } = code;
  const edits = [
    ...callsIn(text, WRITERS).flatMap((call) => harmless(call, text)),
    ...ignored(callsIn(text, 'sdf_annotate|dumpvars'), text),
  ];
  return { ...code, text: edited(text, edits) };
}

function ignored(calls: readonly Call[], text: string): Edit[] {
  return calls.map((call) => ({ ...call, text: inPlaceOf(text.slice(call.start, call.end), '$tutti_ignore') }));
}

function harmless(call: Call, text: string): Edit[] {
  const [, mode, ...rest] = call.operands;
  if (call.name === 'fopen' && /^\s*"rb?"/.test(mode ?? '')) return [];
  const operands = [NOWHERE, ...(mode === undefined ? [] : [mode]), ...rest];
  return [{ ...call, text: inPlaceOf(text.slice(call.start, call.end), `$${call.name}(${operands.join(',')})`) }];
}

/** A call that may come late is also made from a block of its own, under the complement of its number. */
function noted(call: Call, index: number, text: string, mayBeLate: boolean): Edit[] {
  const isDump = call.name === 'dumpvars';
  const note = (number: number, operands: readonly string[]): string =>
    `$tutti_note_${isDump ? 'number' : 'text'}(${[number, ...operands].join(',')})`.replaceAll('\n', ' ');
  const edits = [{ ...call, text: inPlaceOf(text.slice(call.start, call.end), note(index, call.operands)) }];
  const [first, ...rest] = call.operands;
  const end = text.indexOf('endmodule', call.end);
  if (!mayBeLate || end < 0 || !(isDump || LITERAL.test(first))) return edits;
  const operands = first === undefined ? [] : [isDump && !/^\s*\d+\s*$/.test(first) ? '0' : first, ...rest];
  return [...edits, { start: end, end, text: ` initial ${note(~index, operands)}; ` }];
}

/** The code, which may have other shells by now, without some of its calls of `$sdf_annotate`. */
export function withoutCalls(text: string, folder: string, requests: readonly Request[]): string {
  const lined = new LinedText(folder, text);
  const keyOf = ({ operands }: Call, { file }: Location): string => `${file} ${operands.join()}`;
  const keys = new Set(requests.map(({ call, at }) => keyOf(call, at)));
  const calls = callsIn(text, 'sdf_annotate').filter((call) => keys.has(keyOf(call, lined.locate(call.start))));
  return edited(text, ignored(calls, text));
}
