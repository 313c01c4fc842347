import { existsSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../../base/diagnostic';
import { readText } from '../../../base/text';
import { type Call, type Definition, type Definitions, ensemble, type Interpreter, Jump } from './interpreter';
import type { Span } from './syntax';
import { flagOf, integerOf, joinList, regExpOf, splitList, stringMatcher, TclError, truthOf } from './values';

const MANY = Infinity;

/** Returns whether the loop goes on. */
function runBody(tcl: Interpreter, body: Span): boolean {
  try {
    tcl.run(body);
    return true;
  } catch (error) {
    if (!(error instanceof Jump) || error.kind === 'return') throw error;
    return error.kind === 'continue';
  }
}

function runIf(call: Call, tcl: Interpreter): string {
  const { args } = call;
  for (let at = 0; ; at++) {
    const holds = truthOf(tcl.evaluate(call.span(at++)));
    if (args[at] === 'then') at++;
    if (holds) return tcl.run(call.span(at));
    if (++at >= args.length) return '';
    if (args[at] !== 'elseif') return tcl.run(call.span(args[at] === 'else' ? at + 1 : at));
  }
}

function runForeach(call: Call, tcl: Interpreter): void {
  const lists = call.args.slice(0, -1).map((text) => splitList(text));
  const names = lists.filter((_, place) => place % 2 === 0);
  if (lists.length % 2 !== 0 || names.some(({ length }) => length === 0)) {
    throw new TclError(`${call.name} takes variables, a list and a body`);
  }
  const rounds = Math.max(...names.map(({ length }, pair) => lists[2 * pair + 1].length / length));
  const body = call.span(lists.length);
  for (let round = 0; round < rounds; round++) {
    names.forEach((group, pair) =>
      group.forEach((name, place) => tcl.variables.set(name, lists[2 * pair + 1][round * group.length + place] ?? '')),
    );
    if (!runBody(tcl, body)) return;
  }
}

function runSwitch(call: Call, tcl: Interpreter): string {
  const args = [...call.args];
  const flags: string[] = [];
  while (args.length > 2 && args[0].startsWith('-') && !flags.includes('--')) flags.push(args.shift()!);
  const [value, ...rest] = args;
  const arms = rest.length === 1 ? splitList(rest[0]) : rest;
  const fits = (pattern: string): boolean => {
    if (flags.includes('-regexp')) return regExpOf(pattern).test(value);
    return flags.includes('-glob') ? stringMatcher(pattern)(value) : pattern === value;
  };
  let arm = arms.findIndex((one, at) => at % 2 === 0 && (fits(one) || (one === 'default' && at === arms.length - 2)));
  if (arm < 0) return '';
  while (arms[arm + 1] === '-') arm += 2;
  return tcl.run(call.spanOf(arms[arm + 1] ?? ''));
}

function defineProcedure(definition: Call, tcl: Interpreter): void {
  const parameters = splitList(definition.args[1]).map((text) => splitList(text));
  const takesRest = parameters.at(-1)?.[0] === 'args';
  const named = takesRest ? parameters.slice(0, -1) : parameters;
  const body = definition.span(2);
  const run = ({ args }: Call): string => {
    const { variables } = tcl;
    variables.frames.push(new Map());
    try {
      named.forEach(([name = '', usual], place) => variables.set(name, args[place] ?? usual));
      if (takesRest) variables.set('args', joinList(args.slice(named.length)));
      return tcl.untilReturn(() => tcl.run(body));
    } finally {
      variables.frames.pop();
    }
  };
  const least = named.findLastIndex(({ length }) => length < 2) + 1;
  tcl.define({ [definition.args[0].replace(/^::/, '')]: [least, takesRest ? MANY : named.length, run] });
}

function runCatch(call: Call, tcl: Interpreter): string {
  let code = 0;
  let result: string;
  try {
    result = tcl.run(call.span(0));
  } catch (error) {
    const fault = error instanceof InputError ? error.diagnostics[0] : undefined;
    // A limit ends the reading, or a loop round the `catch` would never end.
    if (fault ? fault.code.startsWith('too-') : !(error instanceof Jump)) throw error;
    [code, result] = [2 + ['return', 'break', 'continue'].indexOf((error as Jump).kind), fault?.message ?? ''];
  }
  if (call.args.length > 1) tcl.variables.set(call.args[1], result);
  return String(code);
}

function runUpvar({ args }: Call, { variables }: Interpreter): void {
  const [level, ...pairs] = args.length % 2 === 1 ? args : ['1', ...args];
  const frame = level[0] === '#' ? integerOf(level.slice(1)) : variables.frames.length - 1 - integerOf(level);
  for (let at = 0; at < pairs.length; at += 2) variables.link(pairs[at + 1], pairs[at], frame);
}

/** A timer looks in its working folder, which is often the script's own. */
function pathFrom({ at }: Call, path: string): string {
  const beside = resolve(dirname(at.file), path);
  return existsSync(beside) || !existsSync(path) ? beside : resolve(path);
}

function runSource(call: Call, tcl: Interpreter): string {
  return tcl.runFile(readText({ path: pathFrom(call, call.args.at(-1)!), at: call.at }));
}

function elementsOf({ args }: Call, { variables }: Interpreter): [string, string][] {
  const fits = stringMatcher(args[2] ?? '*');
  return [...(variables.findArray(args[1]) ?? [])].filter(([name]) => fits(name));
}

function setArray({ args }: Call, { variables }: Interpreter): void {
  const [elements, items] = [variables.makeArray(args[1]), splitList(args[2])];
  if (items.length % 2 !== 0) throw new TclError('"array set" takes a list of names and values');
  for (let at = 0; at < items.length; at += 2) elements.set(items[at], items[at + 1]);
}

function append(name: string, tail: string, separator: string, { variables }: Interpreter): string {
  const head = variables.find(name) ?? '';
  return variables.set(name, head && tail ? head + separator + tail : head + tail);
}

const joined = (call: Call): Span => (call.args.length === 1 ? call.span(0) : call.spanOf(call.args.join(' ')));
const exists = (name: string, { variables }: Interpreter): boolean =>
  variables.find(name) !== undefined || variables.findArray(name) !== undefined;
const listCommands: Definition = [
  1,
  2,
  ({ args }, tcl) => joinList(tcl.commandNames().filter(stringMatcher(args[1] ?? '*'))),
];

function jump(call: Call): never {
  throw new Jump(call.name.replace(/^::/, ''), call);
}

function raise({ args }: Call): never {
  throw new TclError(args[0]);
}

/** Variables, procedures, loops and files. None writes a file or starts a program. */
export const CONTROL_COMMANDS: Definitions = {
  set: [
    1,
    2,
    ({ args }, { variables }) => (args.length > 1 ? variables.set(args[0], args[1]) : variables.get(args[0])),
  ],
  unset: [0, MANY, ({ args }, { variables }) => args.forEach((name) => variables.unset(name))],
  incr: [
    1,
    2,
    ({ args: [name, step = '1'] }, { variables }) =>
      variables.set(name, String(integerOf(variables.find(name) ?? '0') + integerOf(step))),
  ],
  append: [1, MANY, ({ args }, tcl) => append(args[0], args.slice(1).join(''), '', tcl)],
  lappend: [1, MANY, ({ args }, tcl) => append(args[0], joinList(args.slice(1)), ' ', tcl)],
  global: [0, MANY, ({ args }, { variables }) => args.forEach((name) => variables.link(name, name, 0))],
  upvar: [2, MANY, runUpvar],
  array: ensemble({
    set: [3, 3, setArray],
    get: [2, 3, (call, tcl) => joinList(elementsOf(call, tcl).flat())],
    names: [2, 3, (call, tcl) => joinList(elementsOf(call, tcl).map(([name]) => name))],
    size: [2, 2, (call, tcl) => String(elementsOf(call, tcl).length)],
    exists: [2, 2, ({ args }, { variables }) => flagOf(variables.findArray(args[1]) !== undefined)],
    unset: [2, 2, ({ args }, { variables }) => variables.unset(args[1])],
  }),
  info: ensemble({
    exists: [2, 2, ({ args }, tcl) => flagOf(exists(args[1], tcl))],
    script: [1, 1, ({ at }) => resolve(at.file)],
    commands: listCommands,
    procs: listCommands,
  }),

  expr: [1, MANY, (call, tcl) => tcl.evaluate(joined(call))],
  eval: [1, MANY, (call, tcl) => tcl.run(joined(call))],
  if: [2, MANY, runIf],
  switch: [2, MANY, runSwitch],
  foreach: [3, MANY, runForeach],
  while: [
    2,
    2,
    (call, tcl) => {
      while (truthOf(tcl.evaluate(call.span(0))) && runBody(tcl, call.span(1)));
    },
  ],
  for: [
    4,
    4,
    (call, tcl) => {
      tcl.run(call.span(0));
      while (truthOf(tcl.evaluate(call.span(1))) && runBody(tcl, call.span(3))) tcl.run(call.span(2));
    },
  ],
  proc: [3, 3, defineProcedure],
  return: [0, 1, jump],
  break: [0, 0, jump],
  continue: [0, 0, jump],
  catch: [1, 3, runCatch],
  error: [1, 3, raise],

  source: [1, MANY, runSource],
  puts: [1, 3, () => ''],
  pwd: [0, 0, () => process.cwd()],
  file: ensemble({
    dirname: [2, 2, ({ args }) => dirname(args[1])],
    tail: [2, 2, ({ args }) => basename(args[1])],
    rootname: [2, 2, ({ args: [, path] }) => path.slice(0, path.length - extname(path).length)],
    join: [2, MANY, ({ args }) => args.slice(1).reduce((path, next) => (isAbsolute(next) ? next : join(path, next)))],
    normalize: [2, 2, (call) => pathFrom(call, call.args[1])],
    exists: [2, 2, (call) => flagOf(existsSync(pathFrom(call, call.args[1])))],
  }),
};
