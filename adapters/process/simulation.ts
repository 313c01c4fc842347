import {
  ChangeQueue,
  type Host,
  type Instant,
  Logic,
  LOGIC_LETTERS,
  logicOf,
  lowerTo,
  precedes,
  setInstant,
  type Simulation,
  SimulationError,
  Strength,
  type Ticks,
} from '../../backplane/contract';
import { Conversation, type Launch, type Message } from './conversation';
import type { Description } from './description';

export interface ProcessDesign extends Launch, Description {
  readonly block: string;
}

/** A weak 0, 1 and x. */
const WEAK_LETTERS = 'lhw';
const DRIVES = new Map([
  ...[...LOGIC_LETTERS].map((letter, value) => [letter, value] as const),
  ...[...WEAK_LETTERS].map((letter, value) => [letter, value + Strength.Weak] as const),
]);

/** Speaks docs/reference/process-protocol.md. The program is given only the inputs that come before the limit. */
export class ProcessSimulation implements Simulation {
  readonly settle?: Simulation['settle'];
  readonly nextActivity?: Simulation['nextActivity'];

  private readonly conversation: Conversation;
  private readonly unsent = new ChangeQueue();
  /** Inputs that the program has, but stopped short of. */
  private readonly unused = new ChangeQueue();
  private readonly reached: Instant = { tick: 0, delta: 0 };
  private readonly ownNext: Instant = { tick: 0, delta: 0 };
  private readonly scratch: Instant = { tick: 0, delta: 0 };
  private readonly sharedPorts: ReadonlySet<number>;
  private isOpen = false;

  constructor(
    private readonly design: ProcessDesign,
    private readonly host: Host,
  ) {
    this.sharedPorts = new Set(host.sharedPorts);
    this.conversation = new Conversation(design, (line) => host.print(this.reached.tick, line));
    const greeting = this.conversation.receive();
    if (greeting.verb !== 'ready') throw this.conversation.breach(greeting, 'it was ready when it was first started');
    if (design.settles) this.settle = (at) => this.settleAt(at);
    if (design.tellsNext) this.nextActivity = () => this.findNext();
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    this.unsent.push(tick, delta, port, value, slope);
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean): Readonly<Instant> {
    const { reached } = this;
    if (!precedes(reached, limit)) return reached;
    const isIdle = this.design.tellsNext && !this.isOpen && !precedes(this.findNext(), limit);
    if (isIdle) return setInstant(reached, limit.tick, limit.delta);
    this.exchange(limit, `advance ${limit.tick} ${limit.delta} ${stopAtOutput ? 'output' : 'limit'}`);
    return reached;
  }

  finish(): void {
    this.conversation.child.close();
  }

  private settleAt({ tick, delta }: Readonly<Instant>): void {
    this.exchange({ tick, delta: delta + 1 }, `settle ${tick} ${delta}`);
    setInstant(this.reached, tick, delta);
    this.dropUsedInputs(true);
  }

  private findNext(): Readonly<Instant> {
    const { scratch, ownNext, unsent, unused, reached } = this;
    setInstant(scratch, ownNext.tick, ownNext.delta);
    // What an open instant will schedule is not known before it completes.
    if (this.isOpen) lowerTo(scratch, reached.tick, reached.delta + 1);
    lowerTo(scratch, unused.tick, unused.delta);
    lowerTo(scratch, unsent.tick, unsent.delta);
    return scratch;
  }

  private exchange(limit: Readonly<Instant>, command: string): void {
    const { conversation, unsent, unused } = this;
    let lines = '';
    for (; precedes(unsent, limit); unsent.shift()) {
      const { tick, delta, signal, value, slope } = unsent;
      lines += `input ${tick} ${delta} ${signal} ${this.spell(signal, value, slope)}\n`;
      unused.push(tick, delta, signal, value, slope);
    }
    conversation.child.write(`${lines}${command}\n`);
    const lastOutput: Instant = { tick: -1, delta: 0 };
    let message = conversation.receive();
    for (; message.verb !== 'reached'; message = conversation.receive()) this.take(message, lastOutput);
    conversation.child.passPrints();
    this.takeReached(message, limit);
    this.dropUsedInputs(!precedes(lastOutput, this.reached));
  }

  private dropUsedInputs(isOpen: boolean): void {
    const { unused, reached } = this;
    this.isOpen = isOpen;
    const used = { tick: reached.tick, delta: reached.delta + Number(isOpen) };
    while (precedes(unused, used)) unused.shift();
  }

  private spell(port: number, value: number, slope: number): string {
    if (this.design.ports[port].kind === 'voltage') return `${value} ${slope}`;
    const isWeak = (value & (Strength.Weak | Strength.Charge)) !== 0 && logicOf(value) !== Logic.Z;
    return (isWeak ? WEAK_LETTERS : LOGIC_LETTERS)[logicOf(value)];
  }

  private take(message: Message, lastOutput: Instant): void {
    const { host, conversation, design } = this;
    if (message.verb === 'output') return this.takeOutput(message, lastOutput);
    if (!['print', 'warn', 'fail', 'error'].includes(message.verb)) {
      throw conversation.breach(message, 'there is no such message; a program prints its own text on stderr');
    }
    const [, digits, text = ''] = /^(\S*)(?: (.*))?/.exec(message.rest)!;
    const tick = Math.max(this.whole(message, digits), this.reached.tick);
    if (message.verb === 'print') host.print(tick, text);
    else if (message.verb === 'fail') host.expectation(tick, text);
    else if (message.verb === 'warn')
      host.warn({ code: 'process-warning', message: `block "${design.block}": ${text}` });
    else throw new SimulationError(conversation.child.failure(`failed: ${text}`).message, tick);
  }

  private takeOutput(message: Message, lastOutput: Instant): void {
    const words = message.rest.trim().split(/ +/);
    const [tick, delta, index] = [0, 1, 2].map((place) => this.whole(message, words[place]));
    const port = this.design.ports.at(index);
    if (!port || port.direction === 'input') throw this.conversation.breach(message, `port ${index} is not an output`);
    let [value, slope] = [DRIVES.get(words[3]) ?? NaN, 0];
    if (port.kind === 'voltage') [value, slope] = [Number(words[3]), Number(words[4] ?? 0)];
    if (!Number.isFinite(value + slope)) {
      const wanted = port.kind === 'voltage' ? 'a number of volts, and perhaps a slope' : [...DRIVES.keys()].join(', ');
      throw this.conversation.breach(message, `port "${port.name}" takes ${wanted}`);
    }
    if (port.kind === 'logic' && !this.sharedPorts.has(index)) value = logicOf(value);
    setInstant(lastOutput, tick, delta);
    this.host.output(tick, delta, index, value, slope);
  }

  private takeReached(message: Message, limit: Readonly<Instant>): void {
    const [tick, delta, nextTick, nextDelta] = message.rest.trim().split(/ +/);
    const at = { tick: this.whole(message, tick), delta: this.whole(message, delta) };
    if (precedes(limit, at) || precedes(at, this.reached)) {
      throw this.conversation.breach(message, 'it must lie between the instant reached before and the limit');
    }
    setInstant(this.reached, at.tick, at.delta);
    if (!this.design.tellsNext) return;
    if (nextTick === 'idle') setInstant(this.ownNext, Infinity, 0);
    else setInstant(this.ownNext, this.whole(message, nextTick), this.whole(message, nextDelta));
  }

  private whole(message: Message, word: string | undefined): number {
    if (word !== undefined && /^\d+$/.test(word) && Number.isSafeInteger(Number(word))) return Number(word);
    throw this.conversation.breach(message, word ? `"${word}" is not a whole number` : 'a number is missing');
  }
}
