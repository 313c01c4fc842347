import { type Instant, precedes, type Ticks } from '../contract';
import type { NoteSink } from '../plan/notes';
import type { LoopPlan, Placement } from '../plan/types';
import type { Account } from './account';
import { Channel } from './channel';
import { FloorExchange } from './floor-exchange';
import { Knot } from './knot';
import type { LogicalProcess } from './logical-process';
import { Loop } from './loop';
import type { OtherWorkers } from './other-workers';
import type { PlainProcess } from './plain-process';
import { type Group, Scheduler } from './scheduler';
import { type StartContext, startProcess } from './start-process';

export interface WorkerSetup extends StartContext {
  readonly placement: Placement;
  readonly worker: number;
  /** Absent when there is only one worker. */
  readonly link?: OtherWorkers;
  readonly account?: Account;
}

/** A process could not be started. */
export class StartError extends Error {
  constructor(
    readonly process: string,
    cause: unknown,
  ) {
    super(cause instanceof Error ? cause.message : String(cause));
  }
}

/** Turns one worker's share of a plan into running objects. */
export class Assembly {
  readonly scheduler: Scheduler;
  /** By their index in the plan; only those that this worker has, or has an end of. */
  readonly channels: Channel[] = [];
  private readonly processes: LogicalProcess[] = [];
  private readonly exchangeOfChannel: FloorExchange[] = [];
  private readonly end: Instant;

  constructor(private readonly setup: WorkerSetup) {
    const { plan, link } = setup;
    this.end = { tick: plan.until + 1, delta: 0 };
    plan.channels.forEach((channel, index) => {
      if (this.isHere(channel.from) || this.isHere(channel.to)) this.channels[index] = new Channel(channel);
    });
    this.startProcesses();
    const loops = plan.loops.map((loop, index) => this.startLoop(loop, index));
    this.linkChannels();

    const groups = plan.groups.map((members): Group => {
      const isOfGroup = (_: unknown, index: number): boolean => members.includes(plan.loops[index].processes[0]);
      return {
        processes: members.filter(this.isHere).map((member) => this.processes[member]),
        loops: loops.filter(isOfGroup).filter((loop) => loop !== undefined),
        isShared: !members.every(this.isHere),
      };
    });
    this.scheduler = new Scheduler(
      groups.filter(({ processes }) => processes.length > 0),
      link,
    );
    setup.account?.started();
  }

  /** Tells where this worker's time has gone. */
  tellAccount(note: NoteSink): void {
    const { account, worker, plan } = this.setup;
    const work = this.processes.reduce((sum, { meter }) => sum + meter.busy, 0);
    if (account) note({ tick: plan.until, account: account.read(worker, work) });
  }

  /** Brings the end of the run forward to the first tick that is left out. It is for a run on one worker. */
  endBefore(tick: Ticks): void {
    this.end.tick = Math.min(this.end.tick, tick);
    for (const process of this.processes)
      if (process?.state === 'running' && !precedes(process.reached, this.end)) process.stop();
  }

  private readonly isHere = (process: number): boolean => this.setup.placement[process] === this.setup.worker;

  private startProcesses(): void {
    const { plan, placement, worker } = this.setup;
    let running = placement.filter((each) => each === worker).length;
    // The account must go before the last promise, with which the run may be over. The first worker tells its own then.
    const note: NoteSink = (told) => {
      this.setup.note(told);
      if ('times' in told && --running === 0 && worker > 0) this.tellAccount(this.setup.note);
    };
    const nameOf = (process: number): string => plan.processes[process].name;
    const ends = plan.processes.map(() => ({ inputs: [] as Channel[], outputs: [] as Channel[] }));
    this.channels.forEach((channel) => {
      ends[channel.plan.to].inputs.push(channel);
      ends[channel.plan.from].outputs.push(channel);
    });
    plan.processes.forEach(({ name, work }, index) => {
      if (!this.isHere(index)) return;
      try {
        this.processes[index] = startProcess(
          work,
          { index, worker, name, ...ends[index], end: this.end, note, nameOf },
          this.setup,
        );
      } catch (error) {
        this.processes.forEach((started) => started.stop());
        throw new StartError(name, error);
      }
    });
  }

  private startLoop(loop: LoopPlan, index: number): Loop | undefined {
    const { plan, placement, worker, link } = this.setup;
    const members = loop.processes.filter(this.isHere).map((member) => this.processes[member]);
    if (members.length === 0) return undefined;
    const channels = loop.channels.flatMap((channel) => this.channels[channel] ?? []);
    const processOf = (process: number): PlainProcess => this.processes[process] as PlainProcess;
    const knots = loop.knots
      .filter((knot) => this.isHere(plan.channels[knot.channels[0]].from))
      .map(
        (knot) =>
          new Knot(
            knot,
            knot.channels.map((channel) => this.channels[channel]),
            processOf,
            this.end,
          ),
      );

    const peers = [...new Set(loop.processes.map((member) => placement[member]))].filter((peer) => peer !== worker);
    if (!link || peers.length === 0) return new Loop(members, channels, knots, this.end);
    const outgoing = channels.filter((channel) => !this.isHere(channel.plan.to));
    const exchange = new FloorExchange(peers.length, outgoing, (round, bid) => {
      for (const peer of peers) link.sendBid(peer, index, round, bid);
    });
    link.addExchange(index, exchange);
    for (const channel of loop.channels) this.exchangeOfChannel[channel] = exchange;
    return new Loop(members, channels, knots, this.end, exchange);
  }

  private linkChannels(): void {
    const { placement, link } = this.setup;
    this.channels.forEach((channel, index) => {
      const { from, to } = channel.plan;
      if (!this.isHere(to)) link!.addOutgoing(index, channel, placement[to], this.exchangeOfChannel[index]);
      if (!this.isHere(from)) link!.addIncoming(index, channel, placement[from]);
    });
  }
}
