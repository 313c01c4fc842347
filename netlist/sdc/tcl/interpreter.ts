import { inputError, type Location } from '../../../base/diagnostic';
import { MAX_TCL_DEPTH, MAX_TCL_STEPS, MAX_TCL_VALUE_LENGTH } from '../../../base/limits';
import type { SourceText } from '../../../base/text';
import { type Expression, ExpressionParser } from './expression';
import { type Command, type Part, ScriptParser, type Span } from './syntax';
import { splitList, TclError } from './values';
import { Variables } from './variables';

/** One use of a command. */
export class Call {
  constructor(
    readonly name: string,
    readonly args: readonly string[],
    private readonly command: Command,
  ) {}

  get at(): Location {
    return this.command.within.locate(this.command.offset);
  }

  /** An argument as a script or an expression. */
  span(index: number): Span {
    const { words } = this.command;
    if (index >= this.args.length) throw new TclError(`${this.name} needs more arguments`);
    const written = words.some(({ expands }) => expands) ? undefined : words[index + 1].span;
    return written ?? this.spanOf(this.args[index]);
  }

  /** For text that the script has made, whose faults are placed at this call. */
  spanOf(text: string): Span {
    return { text, start: 0, end: text.length, locate: () => this.at };
  }
}

export type Handler = (call: Call, tcl: Interpreter) => string | void;

/** With the least and the most arguments that it takes. */
export type Definition = readonly [least: number, most: number, handler: Handler];
export type Definitions = Readonly<Record<string, Definition>>;

/** How `break`, `continue` and `return` leave a script. */
export class Jump extends Error {
  constructor(
    readonly kind: string,
    readonly call: Call,
  ) {
    super(kind);
  }
}

/** Makes one command of several, such as `string length` and `string index`. Each still counts its name as an argument. */
export function ensemble(members: Definitions): Definition {
  const handler: Handler = (call, tcl) => {
    const [name] = call.args;
    if (!Object.hasOwn(members, name)) throw new TclError(`"${call.name} ${name}" is not supported`);
    return invoke(members[name], call, tcl);
  };
  return [1, Infinity, handler];
}

function invoke([least, most, handler]: Definition, call: Call, tcl: Interpreter): string {
  if (call.args.length < least) throw new TclError(`${call.name} needs more arguments`);
  if (call.args.length > most) throw new TclError(`${call.name} has too many arguments`);
  return handler(call, tcl) ?? '';
}

/** Of the characters that a command takes and gives, so many count as a step. */
const CHARACTERS_PER_STEP = 1000;
const BUS_INDEX = /^(\d+(:\d+)?|\*)$/;

/** Runs Tcl, with no commands of its own. Throws an InputError at the first fault. */
export class Interpreter {
  readonly variables = new Variables();
  private readonly commands = new Map<string, Definition>();
  private readonly scripts = new WeakMap<Span, readonly Command[]>();
  private readonly expressions = new WeakMap<Span, Expression>();
  private lastList = { text: '', items: [] as readonly string[] };
  private stepsLeft = MAX_TCL_STEPS;
  private depth = 0;

  constructor(private readonly onUnknown: Handler) {}

  define(definitions: Definitions): void {
    for (const [name, definition] of Object.entries(definitions)) this.commands.set(name, definition);
  }

  commandNames(): string[] {
    return [...this.commands.keys()];
  }

  runFile(source: SourceText): string {
    const { text } = source;
    const span = { text, start: 0, end: text.length, locate: (offset: number) => source.locate(offset) };
    return this.untilReturn(() => this.runAll(new ScriptParser(span).commands()));
  }

  run(span: Span): string {
    let script = this.scripts.get(span);
    if (!script) this.scripts.set(span, (script = [...new ScriptParser(span).commands()]));
    this.spend(1, () => span.locate(span.start));
    return this.runAll(script);
  }

  untilReturn(run: () => string): string {
    try {
      return run();
    } catch (error) {
      if (!(error instanceof Jump)) throw error;
      if (error.kind !== 'return') throw inputError('bad-sdc', `"${error.kind}" is outside a loop`, error.call.at);
      return error.call.args.at(-1) ?? '';
    }
  }

  evaluate(span: Span): string {
    let expression = this.expressions.get(span);
    if (!expression) this.expressions.set(span, (expression = new ExpressionParser(span).whole()));
    return expression((parts) => this.substitute(parts));
  }

  /** Remembers the last long one, so that a loop over its indexes does not split it each time. */
  list(text: string): readonly string[] {
    if (text.length < CHARACTERS_PER_STEP) return splitList(text);
    if (text !== this.lastList.text) this.lastList = { text, items: splitList(text) };
    return this.lastList.items;
  }

  private runAll(script: Iterable<Command>): string {
    let result = '';
    for (const command of script) result = this.runOne(command);
    return result;
  }

  private runOne(command: Command): string {
    const locate = (): Location => command.within.locate(command.offset);
    try {
      if (++this.depth > MAX_TCL_DEPTH) {
        throw inputError('too-deep', `commands call each other more than ${MAX_TCL_DEPTH} deep`, locate());
      }
      const [name = 'list', ...args] = command.words.flatMap(({ parts, expands }) =>
        expands ? splitList(this.substitute(parts)) : this.substitute(parts),
      );
      this.spend(1 + args.reduce((sum, { length }) => sum + length, 0) / CHARACTERS_PER_STEP, locate);
      const call = new Call(name, args, command);
      const definition = this.commands.get(name.replace(/^::/, ''));
      if (definition) return checkLength(invoke(definition, call, this));
      // Static timers let `data[3]` go without braces.
      return args.length === 0 && BUS_INDEX.test(name) ? `[${name}]` : (this.onUnknown(call, this) ?? '');
    } catch (error) {
      // A RangeError is how the engine refuses a string or an array that is too long.
      if (error instanceof RangeError) throw inputError('too-large', 'this makes too long a value', locate());
      throw error instanceof TclError ? inputError('bad-sdc', error.message, locate(), error.hint) : error;
    } finally {
      this.depth--;
    }
  }

  private substitute(parts: readonly Part[]): string {
    let text = '';
    for (const part of parts) {
      if (typeof part === 'string') text += part;
      else if ('script' in part) text += this.runAll(part.script);
      else text += this.variables.get(part.index ? `${part.variable}(${this.substitute(part.index)})` : part.variable);
    }
    return checkLength(text);
  }

  private spend(steps: number, locate: () => Location): void {
    if ((this.stepsLeft -= steps) > 0) return;
    const message = `the SDC files run more than ${MAX_TCL_STEPS.toLocaleString('en')} commands`;
    throw inputError('too-large', message, locate(), 'look for a loop that never ends');
  }
}

function checkLength(text: string): string {
  if (text.length > MAX_TCL_VALUE_LENGTH) throw new RangeError();
  return text;
}
