import { type ChangeQueue, type ChangeSink, Field, Logic } from '../../backplane/contract';
import type { HdlPort } from './signals';

/**
 * What has passed between Tutti and a simulator in the first instant. A simulator takes a clock's value as state only
 * as it starts, but on a loop it is asked for outputs before that value is known. It is then started again, and this
 * hides the second start from the rest of the run.
 */
export class FirstInstant {
  private readonly inputs = new Map<number, { readonly value: number; readonly slope: number }>();
  private readonly outputs = new Map<number, number>();
  private readonly lines: string[] = [];
  private linesToSkip: string[] = [];
  private readonly portOfBit: readonly HdlPort[];

  constructor(ports: readonly HdlPort[]) {
    this.portOfBit = ports.flatMap((port) => Array<HdlPort>(port.width).fill(port));
  }

  /** Returns whether it is a new value for a clock. */
  noteInput(bit: number, value: number, slope: number): boolean {
    const isNew = value !== (this.inputs.get(bit)?.value ?? Logic.X);
    this.inputs.set(bit, { value, slope });
    return isNew && this.portOfBit[bit].isClock === true;
  }

  get startArguments(): string[] {
    return [...this.inputs].flatMap(([bit, { value }]) => {
      const { startArgument } = this.portOfBit[bit];
      return startArgument ? [`${startArgument}${value & Logic.Z}`] : [];
    });
  }

  /** Puts all the inputs so far ahead of those that are still to be sent. */
  beginAgain(unsent: ChangeQueue): void {
    const rest = unsent.view().slice();
    unsent.clear();
    for (const [bit, { value, slope }] of this.inputs) unsent.push(0, 0, bit, value, slope);
    unsent.pushAll(rest, 0, rest.length);
    this.linesToSkip = [...this.lines];
  }

  /** Passes on the first instant's part of a reply, and returns where the rest begins. */
  passOutputs(changes: Float64Array, isFirstReply: boolean, output: ChangeSink): number {
    // A new simulator tells only of what is not x, or 0 V.
    const untold = (signal: number): number => (this.portOfBit[signal]?.isReal ? 0 : Logic.X);
    const values = new Map<number, number>(
      isFirstReply ? [...this.outputs.keys()].map((each) => [each, untold(each)]) : [],
    );
    let at = 0;
    for (; at < changes.length && changes[at] === 0 && changes[at + Field.Delta] === 0; at += Field.Count) {
      values.set(changes[at + Field.Signal], changes[at + Field.Value]);
    }
    for (const [signal, value] of values) {
      if (value !== (this.outputs.get(signal) ?? untold(signal))) output(0, 0, signal, value, 0);
      this.outputs.set(signal, value);
    }
    return at;
  }

  /** Whether a line of time 0 was printed by an earlier start. */
  isRepeat(line: string): boolean {
    const place = this.linesToSkip.indexOf(line);
    if (place < 0) this.lines.push(line);
    else this.linesToSkip.splice(place, 1);
    return place >= 0;
  }
}
