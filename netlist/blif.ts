import { basename, dirname, resolve } from 'node:path';
import { type Diagnostics, didYouMean, type InputError } from '../base/diagnostic';
import { type FileRequest, formatOf, readText } from '../base/text';
import type { Direction, GateCircuit } from './gates';
import { parseBitName } from './names';
import { type ForeignModules, readDesign, type VerilogOptions } from './verilog/design';
import { DEFAULT_TIMESCALE } from './verilog/preprocessor';
import type { Position, Sources } from './verilog/sources';
import type { Definition, Expression, Instance, Item, Name, Statement } from './verilog/syntax';

/** The port that clocks the latches that name no control, as in a `.bench` file. */
const CLOCK = 'clk';
const MAX_FAULTS = 50;
const TIMING = `.area .delay .wire_load_slope .wire .input_arrival .default_input_arrival .output_required
  .default_output_required .input_drive .default_input_drive .output_load .default_output_load .max_input_load
  .default_max_input_load .and_gate_delay .cycle .clock_event`.split(/\s+/);
const COMMANDS = '.model .inputs .outputs .clock .names .latch .subckt .gate .conn .search .end'.split(' ');

/** A command with its arguments, and the lines without a command that follow it. */
interface Command {
  readonly keyword: Name;
  readonly operands: readonly Name[];
  readonly rows: Name[][];
}

/**
 * Reads BLIF files as one design, whose top is the first model unless the options name another. Files with another
 * extension are read as Verilog, for the cells that `.gate` and `.subckt` use. Faults are given as by `readVerilog`.
 */
export function readBlif(
  files: readonly FileRequest[],
  options: VerilogOptions,
  diagnostics: Diagnostics,
): GateCircuit {
  const isBlif = ({ path }: FileRequest): boolean => ['.blif', '.eblif'].includes(formatOf(path));
  const others = files.filter((file) => !isBlif(file));
  return readDesign(others, options, diagnostics, (sources, found) => readModels(files.filter(isBlif), sources, found));
}

function readModels(files: readonly FileRequest[], sources: Sources, diagnostics: Diagnostics): ForeignModules {
  const models: Model[] = [];
  // `.search` adds to the map while it is being walked.
  const queue = new Map(files.map((file) => [resolve(file.path), file]));
  for (const file of queue.values()) {
    const source = readText(file);
    const stem = basename(file.path).replace(/\..*/, '');
    let model: Model | undefined;
    let isSkipping = false;
    for (const command of commandsOf(source.text, sources.add(source))) {
      if (diagnostics.all.length >= MAX_FAULTS) break;
      const { keyword, operands } = command;
      const { name, at } = operands[0] ?? { name: stem, at: keyword.at };
      if (keyword.name === '.model' || keyword.name === '.end') [model, isSkipping] = [undefined, false];
      // What follows `.exdc` says only which outputs an optimiser may change.
      isSkipping ||= keyword.name === '.exdc';
      if (isSkipping || keyword.name === '.end') continue;
      if (keyword.name === '.search') {
        const path = resolve(dirname(file.path), name);
        if (!queue.has(path)) queue.set(path, { path, at: sources.locate(at) });
        continue;
      }
      const modelName = keyword.name === '.model' ? name : stem;
      if (!model) models.push((model = new Model(modelName, keyword.at, sources, diagnostics)));
      diagnostics.attempt(() => model!.add(command));
    }
  }
  const byName = new Map(models.map((model) => [model.name, model]));
  while (models.some((model) => model.passClockDown(byName)));
  return { definitions: models.map((model) => model.finish()), top: models[0]?.name };
}

function* commandsOf(text: string, start: Position): Generator<Command> {
  let command: Command | undefined;
  let words: Name[] = [];
  for (const { 0: word, index } of `${text}\n\n`.matchAll(/#.*|\\[ \t]*\n|\n|(?:[^\s#\\]|\\(?![ \t]*\n))+/g)) {
    if (word !== '\n') {
      if (word[0] !== '#' && !word.endsWith('\n')) words.push({ kind: 'name', at: start + index, name: word });
    } else if (words.length > 0) {
      if (command && !words[0].name.startsWith('.')) command.rows.push(words);
      else {
        if (command) yield command;
        command = { keyword: words[0], operands: words.slice(1), rows: [] };
      }
      words = [];
    }
  }
  if (command) yield command;
}

interface Signal {
  readonly at: Position;
  direction?: Direction;
  isDriven?: boolean;
  isOnCell?: boolean;
  isLatch?: boolean;
  initial?: Expression;
}

/** One model, in the making as a Verilog module of the same meaning. */
class Model {
  private readonly signals = new Map<string, Signal>();
  private readonly items: Item[] = [];
  private readonly instances: Instance[] = [];
  private clock?: Name;
  private usesSharedClock = false;
  private isBlackBox = false;
  private hasWarnedOfTiming = false;
  private lastKeyword = '';

  constructor(
    readonly name: string,
    private readonly at: Position,
    private readonly sources: Sources,
    private readonly diagnostics: Diagnostics,
  ) {}

  add({ keyword, operands, rows }: Command): void {
    const { name, at } = keyword;
    const follows = this.lastKeyword;
    if (name !== '.attr' && name !== '.param' && name !== '.cname') this.lastKeyword = name;
    if (name === '.names') return this.addCover(operands, rows, at);
    if (rows.length > 0 && COMMANDS.includes(name)) {
      throw this.fault('this line has no command', rows[0][0].at, 'end the line before it with "\\" to continue that');
    }
    const isOfInstance = follows === '.subckt' || follows === '.gate';
    switch (name) {
      case '.clock':
        this.clock ??= operands[0];
        return operands.forEach((operand) => this.addInput(operand));
      case '.inputs':
        return operands.forEach((operand) => this.addInput(operand));
      case '.outputs':
        return operands.forEach((operand) => (this.signal(operand).direction ??= 'output'));
      case '.latch':
        return this.addLatch(operands, at);
      case '.subckt':
      case '.gate':
        return this.addInstance(operands, at);
      case '.conn':
      case '.barbuf':
        if (operands.length !== 2) throw this.fault(`${name} takes two signals`, at);
        this.signal(operands[0]);
        return this.assign(operands[1], operands[0]);
      case '.cname':
        if (isOfInstance && this.instances.length > 0)
          this.instances.push({ ...this.instances.pop()!, name: operands[0]?.name });
        return;
      case '.param':
        return isOfInstance ? this.addParameter(operands, at) : undefined;
      case '.blackbox':
        this.isBlackBox = true;
        return;
      case '.model':
      case '.attr':
        return;
    }
    if (!TIMING.includes(name)) {
      const hint = didYouMean(name, COMMANDS) ?? `the commands are ${COMMANDS.join(', ')}`;
      throw this.fault(`"${name.slice(0, 60)}" is not a BLIF command that can be simulated`, at, hint);
    }
    if (this.hasWarnedOfTiming) return;
    this.hasWarnedOfTiming = true;
    const message = `${name} and the other timing commands of BLIF have no effect`;
    this.diagnostics.warn('blif-timing', message, this.sources.locate(at), "use the block's `delay`");
  }

  /** Connects the shared clock to an instance that needs it, and says whether there was one. */
  passClockDown(models: ReadonlyMap<string, Model>): boolean {
    let hasChanged = false;
    for (const [place, instance] of this.instances.entries()) {
      const child = models.get(instance.type);
      const pin = child?.usesSharedClock && !child.signal(child.clock!).isDriven ? child.clock!.name : undefined;
      if (pin === undefined || instance.names!.includes(pin)) continue;
      const values = [...instance.values, this.sharedClock(instance.at)];
      this.instances[place] = { ...instance, names: [...instance.names!, pin], values };
      hasChanged = true;
    }
    return hasChanged;
  }

  finish(): Definition {
    const { name, at, sources } = this;
    if (this.clock && !this.signal(this.clock).isDriven) this.addInput(this.clock);
    const declarations: Item[] = [];
    const buses = new Map<string, Name[]>();
    const undriven: Name[] = [];
    for (const [text, { at, direction, isDriven, isOnCell, isLatch, initial }] of this.signals) {
      const type = { direction, storage: isLatch ? 'reg' : 'wire', signed: false };
      const signal: Name = { kind: 'name', at, name: text };
      declarations.push({ kind: 'declaration', at, name: text, type, value: initial });
      if (!isDriven && !isOnCell && direction !== 'input' && !this.isBlackBox) undriven.push(signal);
      if (!direction) continue;
      const bus = parseBitName(text).name;
      if (!buses.get(bus)?.push(signal)) buses.set(bus, [signal]);
    }
    for (const signal of this.diagnostics.hasErrors ? [] : undriven.slice(0, MAX_FAULTS)) {
      this.diagnostics.warn('undriven-signal', `nothing drives "${signal.name}"`, sources.locate(signal.at));
    }
    const indexOf = (bit: Name): number => parseBitName(bit.name).index ?? 0;
    const ports = [...buses.values()].flatMap((bits) => bits.sort((one, other) => indexOf(other) - indexOf(one)));
    return {
      kind: 'module',
      name,
      at,
      timescale: DEFAULT_TIMESCALE,
      defaultNetType: 'wire',
      isCell: false,
      namesAreBits: true,
      ports: ports.map((value) => ({ name: value.name, at: value.at, value })),
      items: declarations.concat(this.items, this.instances),
      table: [],
      uses: new Set(this.instances.map(({ type }) => type)),
    };
  }

  private signal({ name, at }: Name): Signal {
    let signal = this.signals.get(name);
    if (!signal) this.signals.set(name, (signal = { at }));
    return signal;
  }

  /** A signal that is also an output stays an input: the net that drives it already carries its value. */
  private addInput(name: Name): void {
    if (this.signal(name).isDriven) throw this.drivenTwice(name);
    this.signal(name).direction = 'input';
  }

  private drive(name: Name): Signal {
    const signal = this.signal(name);
    if (signal.isDriven || signal.direction === 'input') throw this.drivenTwice(name);
    signal.isDriven = true;
    return signal;
  }

  private assign(target: Name, value: Expression): void {
    this.drive(target);
    this.items.push({ kind: 'assign', at: target.at, target, value });
  }

  private addCover(operands: readonly Name[], rows: readonly Name[][], at: Position): void {
    if (operands.length === 0) throw this.fault('.names needs at least its output', at);
    const inputs = operands.slice(0, -1);
    for (const input of inputs) this.signal(input);
    const level = rows[0]?.at(-1)!.name.at(-1);
    const cubes = rows.map((row) => {
      const text = row.map(({ name }) => name).join('');
      if (text.length !== operands.length || !/^[-01]*[01]$/.test(text)) {
        throw this.fault(`a row here is ${inputs.length} of "0", "1" and "-", and then "0" or "1"`, row[0].at);
      }
      if (text.at(-1) !== level) throw this.fault('the rows of one cover must all give 1, or all give 0', row[0].at);
      const literals = inputs.flatMap((input, place) =>
        text[place] === '-' ? [] : text[place] === '1' ? input : not(input),
      );
      return reduced('&', literals, at);
    });
    const sum = reduced('|', cubes, at);
    this.assign(operands.at(-1)!, level === '0' ? not(sum) : sum);
  }

  private addLatch(operands: readonly Name[], at: Position): void {
    const [value, target] = operands;
    const [type, named] = operands.length >= 4 ? [operands[2].name, operands[3]] : ['re'];
    const initial = operands.length % 2 === 1 ? operands.at(-1)!.name : '3';
    if (operands.length < 2 || operands.length > 5 || !/^(re|fe|ah|al|as)$/.test(type) || !/^[0-3]$/.test(initial)) {
      throw this.fault('this is not a valid latch', at, 'write .latch input output [re|fe|ah|al control] [0|1|2|3]');
    }
    if (type === 'as') throw this.fault('an asynchronous latch has no defined timing', at, 'use re, fe, ah or al');
    const control = named && named.name !== 'NIL' ? named : this.sharedClock(at);
    this.signal(value);
    this.signal(control);
    Object.assign(this.drive(target), { isLatch: true, initial: initial < '2' ? bit(initial, at) : undefined });
    const then: Statement = { kind: 'assignment', at, blocking: false, target, value };
    if (type === 're' || type === 'fe') {
      const edge = type === 're' ? 'posedge' : 'negedge';
      this.items.push({ kind: 'always', at, triggers: [{ edge, signal: control }], body: then });
    } else {
      const condition = type === 'ah' ? control : not(control);
      this.items.push({ kind: 'always', at, body: { kind: 'if', at, condition, then } });
    }
  }

  private sharedClock(at: Position): Name {
    this.clock ??= { kind: 'name', at, name: CLOCK };
    this.usesSharedClock = true;
    this.signal(this.clock);
    return this.clock;
  }

  private addInstance([type, ...pairs]: readonly Name[], at: Position): void {
    if (!type) throw this.fault('the name of a model or cell must follow', at);
    const names: string[] = [];
    const values = pairs.map(({ name: pair, at }) => {
      const split = pair.indexOf('=');
      if (split < 1) throw this.fault(`"${pair}" is not a connection`, at, 'write port=signal, without spaces');
      names.push(pair.slice(0, split));
      if (split === pair.length - 1) return undefined;
      const value: Name = { kind: 'name', at, name: pair.slice(split + 1) };
      this.signal(value).isOnCell = true;
      return value;
    });
    this.instances.push({ kind: 'instance', at: type.at, type: type.name, names, values });
  }

  private addParameter([name, value]: readonly Name[], at: Position): void {
    if (!/^[01xz]+$/.test(value?.name ?? '')) throw this.fault('only a parameter in binary digits can be read', at);
    const instance = this.instances.pop();
    if (!instance) return;
    const { names = [], values = [] } = instance.parameters ?? {};
    const parameters = { names: [...names, name.name], values: [...values, bit(value.name, value.at)] };
    this.instances.push({ ...instance, parameters });
  }

  private drivenTwice({ name, at }: Name): InputError {
    return this.sources.error('duplicate-signal', `"${name}" is driven twice`, at, 'rename or remove one of them');
  }

  private fault(message: string, at: Position, hint?: string): InputError {
    return this.sources.error('blif-syntax', message, at, hint);
  }
}

function bit(digits: string, at: Position): Expression {
  return { kind: 'literal', at, digits, signed: false, fills: false };
}

function not(operand: Expression): Expression {
  return { kind: 'unary', at: operand.at, operator: '~', operand };
}

function reduced(operator: '&' | '|', parts: readonly Expression[], at: Position): Expression {
  if (parts.length <= 1) return parts[0] ?? bit(operator === '&' ? '1' : '0', at);
  return { kind: 'unary', at, operator, operand: { kind: 'concatenation', at, parts } };
}
