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
  readonly unknown: readonly Request[];
}

const LITERAL = new RegExp(String.raw`^\s*${STRING}\s*$`);
const WRITERS = 'fopen[wa]?|dumpfile|writemem[bh]';
const NOWHERE = '"/dev/null"';
const UNKNOWN_FILE =
  'this SDF file cannot reach the netlists, as its name is not known at time 0: make the call then, or list the file with the others';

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
  const annotations = made.filter(({ call }) => call.name === 'sdf_annotate');
  const isUnknown = ({ isLate, call }: Request): boolean => isLate && !LITERAL.test(call.operands[0]);
  return {
    annotations: annotations.filter((request) => !isUnknown(request)),
    dumps: made.filter(({ call }) => call.name === 'dumpvars'),
    unknown: annotations.filter(isUnknown),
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
  if (!mayBeLate || end < 0) return edits;
  const dumped = first === undefined ? [] : [/^\s*\d+\s*$/.test(first) ? first : '0', ...rest];
  const operands = isDump ? dumped : LITERAL.test(first) ? call.operands : ['""', ...rest.slice(0, 1)];
  return [...edits, { start: end, end, text: ` initial ${note(~index, operands)}; ` }];
}

/**
 * The code, which may have other shells by now, without the calls of `$sdf_annotate` that concern the netlists. The run
 * fails if it makes one that is `unknown`, or ends without a late one whose file was `applied`.
 */
export function withoutCalls(
  text: string,
  folder: string,
  applied: readonly Request[],
  unknown: readonly Request[],
): string {
  const lined = new LinedText(folder, text);
  const keyOf = ({ call, at }: Pick<Request, 'call' | 'at'>): string => `${at.file} ${call.operands.join()}`;
  const keys = applied.map(keyOf);
  const edits = callsIn(text, 'sdf_annotate').flatMap((call): Edit[] => {
    const at = lined.locate(call.start);
    const key = keyOf({ call, at });
    const isThis = (one: Request): boolean => one.isLate && one.at.line === at.line && keyOf(one) === key;
    const put = (task: string): Edit => ({ ...call, text: inPlaceOf(text.slice(call.start, call.end), task) });
    if (unknown.some(isThis)) return [put(`$fatal(1, "${UNKNOWN_FILE}")`)];
    const number = keys.indexOf(key);
    if (number < 0) return [];
    const made = put(`$tutti_call_made(${number})`);
    if (!applied.some(isThis)) return [made];
    const end = text.indexOf('endmodule', call.end);
    const place = `${at.file}:${at.line}`.replace(/["\\]/g, '\\$&');
    return [made, { start: end, end, text: ` initial $tutti_call_due(${number}, "${place}"); ` }];
  });
  return edited(text, edits);
}
