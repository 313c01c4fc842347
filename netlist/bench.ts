import { basename } from 'node:path';
import { type DiagnosticCode, type Diagnostics, didYouMean, type Location } from '../base/diagnostic';
import type { SourceText } from '../base/text';
import { Edge, GateCircuit, GateKind, Level, type Net, TOP_SCOPE } from './gates';
import { parseBitName } from './names';

const CLOCK = 'clk';
const MAX_FAULTS = 50;

const GATES = new Map<string, GateKind>([
  ['AND', GateKind.And],
  ['NAND', GateKind.Nand],
  ['OR', GateKind.Or],
  ['NOR', GateKind.Nor],
  ['XOR', GateKind.Xor],
  ['XNOR', GateKind.Xnor],
  ['NXOR', GateKind.Xnor],
  ['BUF', GateKind.Buf],
  ['BUFF', GateKind.Buf],
  ['NOT', GateKind.Not],
  ['INV', GateKind.Not],
  ['MUX', GateKind.Mux],
  ['DFF', GateKind.Storage],
]);
const INPUT_COUNTS = new Map([
  [GateKind.Buf, 1],
  [GateKind.Not, 1],
  [GateKind.Mux, 3],
  [GateKind.Storage, 1],
]);
const CONSTANTS = new Map([
  ['GND', Level.Zero],
  ['VDD', Level.One],
]);

const PORT = /^(INPUT|OUTPUT)\s*\(\s*([^\s(),=]+)\s*\)$/i;
const ASSIGNMENT = /^([^\s(),=]+)\s*=\s*(\w+)\s*(?:\(([^()=]*)\))?$/;

interface Signal {
  readonly net: Net;
  /** Offsets in the text. */
  readonly firstSeen: number;
  defined?: number;
  direction?: 'input' | 'output';
}

/** Reads an ISCAS `.bench` netlist. Its flip-flops share a port `clk`. */
export function readBench(source: SourceText, diagnostics: Diagnostics): GateCircuit {
  return new BenchReader(source, diagnostics).read();
}

class BenchReader {
  private readonly circuit: GateCircuit;
  private readonly signals = new Map<string, Signal>();
  private readonly ports: { name: string; signal: Signal; offset: number }[] = [];
  private hasFlipFlops = false;
  private faults = 0;

  constructor(
    private readonly source: SourceText,
    private readonly diagnostics: Diagnostics,
  ) {
    this.circuit = new GateCircuit(basename(source.path).replace(/\.bench(\.gz)?$/i, ''), source.locate(0));
  }

  read(): GateCircuit {
    // A statement is one line, or runs on while a comma or an opening bracket ends the line.
    const text = this.source.text.replace(/#.*/g, (comment) => ' '.repeat(comment.length));
    let start = -1;
    for (const { 0: line, index } of text.matchAll(/\S.*/g)) {
      if (start < 0) start = index;
      if (/[,(]$/.test(line.trimEnd())) continue;
      this.readStatement(text.slice(start, index + line.length).trimEnd(), start);
      start = -1;
      if (this.faults >= MAX_FAULTS) return this.circuit;
    }
    if (start >= 0) this.readStatement(text.slice(start).trimEnd(), start);
    if (this.faults === 0) this.declareSignals();
    return this.circuit;
  }

  private readStatement(statement: string, offset: number): void {
    const assignment = ASSIGNMENT.exec(statement);
    if (assignment) return this.readGate(assignment[1], assignment[2], assignment[3] ?? '', statement, offset);
    const port = PORT.exec(statement);
    if (!port) {
      const hint = 'write INPUT(a), OUTPUT(y) or y = NAND(a, b), one to a line';
      return this.fault('bench-syntax', 'this is not a .bench statement', offset, hint);
    }
    const [, keyword, name] = port;
    const isInput = keyword.toUpperCase() === 'INPUT';
    const signal = isInput ? this.define(name, offset) : this.signal(name, offset);
    // A signal that is both is an input: the net that drives it already carries its value.
    if (!signal.direction) this.ports.push({ name, signal, offset });
    if (isInput || !signal.direction) signal.direction = isInput ? 'input' : 'output';
  }

  private readGate(name: string, type: string, list: string, statement: string, offset: number): void {
    const { circuit } = this;
    const output = this.define(name, offset).net;
    const names = list.trim() === '' ? [] : list.split(',').map((input) => input.trim());
    const level = CONSTANTS.get(type.toUpperCase());
    if (level !== undefined && names.length === 0) return circuit.addConstant(TOP_SCOPE, output, level);

    const typeOffset = offset + statement.indexOf(type, name.length);
    const kind = GATES.get(type.toUpperCase());
    if (kind === undefined) {
      const hint = didYouMean(type, GATES.keys()) ?? `the gates are ${[...GATES.keys()].join(', ')}`;
      return this.fault('unknown-gate', `there is no gate "${type}"`, typeOffset, hint);
    }
    if (names.some((input) => !/^\S+$/.test(input))) {
      return this.fault(
        'bench-syntax',
        `the inputs of "${name}" are malformed`,
        typeOffset,
        'put one comma between names',
      );
    }
    const count = INPUT_COUNTS.get(kind);
    if (count === undefined ? names.length === 0 : names.length !== count) {
      const wanted = count === undefined ? 'at least 1 input' : count === 1 ? '1 input' : `${count} inputs`;
      return this.fault('input-count', `${type} takes ${wanted}, but "${name}" has ${names.length}`, typeOffset);
    }
    const inputs = names.map((input) => this.signal(input, offset).net);
    if (kind !== GateKind.Storage) return void circuit.addGate(TOP_SCOPE, kind, output, inputs);
    this.hasFlipFlops = true;
    const triggers = [{ net: this.signal(CLOCK, offset).net, edge: Edge.Rising }];
    circuit.addStorage(TOP_SCOPE, output, { triggers, branches: [{ data: inputs[0] }] });
  }

  private declareSignals(): void {
    const { circuit, signals, ports } = this;
    const clock = this.hasFlipFlops ? signals.get(CLOCK) : undefined;
    if (clock && clock.defined === undefined) {
      if (!clock.direction) ports.unshift({ name: CLOCK, signal: clock, offset: clock.firstSeen });
      clock.direction = 'input';
      clock.defined = clock.firstSeen;
    } else if (clock?.defined !== undefined && clock.direction !== 'input') {
      this.fault(
        'clock-name-taken',
        `"${CLOCK}" is the clock port of the flip-flops`,
        clock.defined,
        'rename this signal',
      );
    }
    if (ports.length === 0)
      this.fault('empty-netlist', 'this file has no INPUT or OUTPUT', 0, 'is it a .bench netlist?');

    for (const { name: text, signal, offset } of ports) {
      const { name, index } = parseBitName(text);
      circuit.addPort(signal.direction ?? 'output', signal.net, name, index, this.locate(offset));
    }
    for (const [text, { net, direction, defined, firstSeen }] of signals) {
      const { name, index } = parseBitName(text);
      if (!direction) circuit.nameNet(TOP_SCOPE, net, name, index);
      if (defined !== undefined || this.faults >= MAX_FAULTS) continue;
      const others = [...signals].filter(([, signal]) => signal.defined !== undefined).map(([other]) => other);
      const hint = didYouMean(text, others) ?? `add INPUT(${text}), or a gate that drives it`;
      this.fault('undefined-signal', `nothing defines "${text}"`, firstSeen, hint);
    }
  }

  private signal(name: string, offset: number): Signal {
    let signal = this.signals.get(name);
    if (!signal) this.signals.set(name, (signal = { net: this.circuit.addNet(), firstSeen: offset }));
    return signal;
  }

  private define(name: string, offset: number): Signal {
    const signal = this.signal(name, offset);
    if (signal.defined !== undefined) {
      const message = `"${name}" is already defined on line ${this.locate(signal.defined).line}`;
      this.fault('duplicate-signal', message, offset, 'rename or remove one of them');
    }
    signal.defined ??= offset;
    return signal;
  }

  private locate(offset: number): Location {
    return this.source.locate(offset);
  }

  private fault(code: DiagnosticCode, message: string, offset: number, hint?: string): void {
    this.faults++;
    this.diagnostics.error(code, message, this.locate(offset), hint);
  }
}
