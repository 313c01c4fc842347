import {
  ChangeQueue,
  Field,
  type FullSimulation,
  type Host,
  type Instant,
  isBefore,
  setInstant,
  SimulationError,
  type Ticks,
} from '../../backplane/contract';
import { type DeckLine, type Design, inputNodesOf } from './design';
import { describeFailure, readMessages } from './messages';
import { Reply, Request, type Run, type Signal, Status } from './protocol';
import { deckOf, Session } from './session';

const MOST_WARNINGS = 20;

/**
 * Tutti's side of one ngspice. Outputs change at the start of a tick, on the inputs of earlier ticks, so the child is
 * asked only when such a tick is passed, and then for the whole stretch at once.
 */
export class NgspiceSimulation implements FullSimulation {
  private readonly session: Session;
  /** Inputs that the child does not have yet, by port. */
  private readonly inputs = new ChangeQueue();
  private readonly reached: Instant = { tick: 0, delta: 0 };
  private readonly next: Instant = { tick: 0, delta: 0 };
  private readonly warnings = new Set<string>();
  private request = new Float64Array(1024);
  private deck: readonly DeckLine[] = [];
  /** The source that each port sets, if any; known once the operating point is sought. */
  private sourceOfPort: readonly (number | undefined)[] = [];
  private dueTick: Ticks = 0;

  constructor(
    private readonly design: Design,
    private readonly host: Host,
  ) {
    this.session = new Session(design.setup);
  }

  input(tick: Ticks, delta: number, port: number, volts: number, slope: number): void {
    if (!Number.isFinite(volts + slope)) {
      throw new SimulationError(`input "${this.design.ports[port].name}" was given no finite voltage`, tick);
    }
    this.inputs.push(tick, delta, port, volts, slope);
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget = Infinity): Readonly<Instant> {
    const { reached } = this;
    const status = this.runThrough(limit.delta > 0 ? limit.tick : limit.tick - 1, stopAtOutput, budget);
    const tick = this.session.reply[Reply.Tick];
    if (status !== Status.Done) return setInstant(reached, tick, status === Status.StoppedAtOutput ? 0 : 1);
    return isBefore(reached.tick, reached.delta, limit) ? setInstant(reached, limit.tick, limit.delta) : reached;
  }

  settle(at: Readonly<Instant>): void {
    this.runThrough(at.tick, false, Infinity);
    setInstant(this.reached, at.tick, at.delta);
  }

  nextActivity(): Readonly<Instant> {
    return setInstant(this.next, Math.min(this.dueTick, this.inputs.tick + 1), 0);
  }

  finish(): void {
    this.session.close();
  }

  private runThrough(lastTick: Ticks, stopAtOutput: boolean, budget: number): Status {
    if (lastTick < 0) return Status.Done;
    if (this.dueTick === 0 && this.start(stopAtOutput) !== Status.Done) return Status.StoppedAtOutput;
    return this.nextActivity().tick > lastTick ? Status.Done : this.ask(lastTick, stopAtOutput, budget);
  }

  private ask(lastTick: Ticks, stopAtOutput: boolean, budget: number): Status {
    const { session } = this;
    const { reply } = session;
    const { output } = this.host;
    do {
      const changes = session.exchange(this.requestOf(lastTick, stopAtOutput, budget));
      for (let at = 0; at < changes.length; at += Field.Count) {
        output(changes[at], 0, changes[at + Field.Signal], changes[at + Field.Value], changes[at + Field.Slope]);
      }
      this.checkReply();
      if (reply[Reply.HasPrinted]) {
        for (const { message, at } of readMessages(session.takePrints(), this.deck))
          this.warn({ code: 'ngspice', message, at });
      }
    } while (reply[Reply.Status] === Status.Interim);
    this.dueTick = reply[Reply.DueTick];
    return reply[Reply.Status];
  }

  private requestOf(lastTick: Ticks, stopAtOutput: boolean, budget: number): Float64Array {
    const { inputs, sourceOfPort } = this;
    const most = Request.Size + inputs.length * Field.Count;
    if (most > this.request.length) this.request = new Float64Array(2 * most);
    const { request } = this;
    let end: number = Request.Size;
    for (; !inputs.isEmpty; inputs.shift()) {
      const source = sourceOfPort[inputs.signal];
      if (source === undefined) {
        this.warnOfLateDriver(inputs.signal);
        continue;
      }
      request[end + Field.Tick] = inputs.tick;
      request[end + Field.Signal] = source;
      request[end + Field.Value] = inputs.value;
      request[end + Field.Slope] = inputs.slope;
      end += Field.Count;
    }
    request[Request.LastTick] = lastTick;
    request[Request.StopsAtOutput] = Number(stopAtOutput);
    request[Request.Budget] = budget;
    request[Request.Changes] = (end - Request.Size) / Field.Count;
    return request.subarray(0, end);
  }

  /** Hands over the deck, with a source on each node that is driven in the first instant or is only an input. */
  private start(stopAtOutput: boolean): Status {
    const { design, inputs, session } = this;
    const { ports, probeNodes, probeCurrents } = design;
    const lines = new Map<string, Run['inputs'][number]>();
    for (const node of inputNodesOf(design)) lines.set(node, { volts: 0, slope: 0 });
    for (; inputs.tick === 0 && inputs.delta === 0; inputs.shift()) {
      lines.set(ports[inputs.signal].node, { volts: inputs.value, slope: inputs.slope });
    }
    const signals: Signal[] = [
      ...ports.flatMap(({ node, direction }, number) =>
        direction === 'output' || (direction === 'inout' && !lines.has(node)) ? { number, node, isPort: true } : [],
      ),
      ...this.host.watchedNodes.map((probe, index) => ({
        number: ports.length + index,
        node: probeNodes[probe] ?? probeCurrents[probe - probeNodes.length],
        isPort: false,
      })),
    ];
    this.deck = deckOf(design, lines.keys());
    const sources = new Map([...lines.keys()].map((node, source) => [node, source]));
    this.sourceOfPort = ports.map(({ node }) => sources.get(node));
    return session.open(this.deck, { inputs: [...lines.values()], signals, feedback: design.feedback }, () => {
      this.checkReply();
      // What it says of the deck was passed on when the block was loaded.
      session.takePrints();
      return this.ask(0, stopAtOutput, Infinity);
    });
  }

  private checkReply(): void {
    const { session } = this;
    if (session.reply[Reply.Status] !== Status.Failed) return;
    session.close();
    throw new SimulationError(describeFailure(session.takePrints(), this.deck), session.reply[Reply.Tick]);
  }

  private warnOfLateDriver(port: number): void {
    const message = `nothing drove "${this.design.ports[port].name}" at the start, so it is an output and its driver is ignored`;
    this.warn({ code: 'late-driver', message, hint: 'drive it from time 0, or list it under "inputs"' });
  }

  private warn(warning: Parameters<Host['warn']>[0]): void {
    const { warnings } = this;
    if (warnings.size >= MOST_WARNINGS || warnings.has(warning.message)) return;
    warnings.add(warning.message);
    this.host.warn(warning);
  }
}
