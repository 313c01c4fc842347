import type { ChannelPlan, ProcessPlan, Work } from '../plan/types';

/** One output of one process. */
export interface Source {
  readonly process: number;
  readonly signal: number;
  /** For messages. */
  readonly net: string;
}

/** For each output signal, the least delay from any of some inputs. */
export type LeastDelays = (inputs: readonly number[]) => (signal: number) => number;

/** The cost of a process that is only the backplane's glue. */
const GLUE_COST = 200;

export interface WiredChannel extends ChannelPlan {
  readonly signals: number[];
  readonly ports: number[];
  readonly nets: string[];
}

/** Gathers processes, and the channels between them. */
export class Wiring {
  readonly processes: ProcessPlan[] = [];
  readonly channels: WiredChannel[] = [];
  /** By process. Where there is none, all delays are 0. */
  readonly leastDelays: (LeastDelays | undefined)[] = [];
  private readonly channelOfKey = new Map<string, WiredChannel>();

  add(name: string, work: Work, more: Partial<ProcessPlan> = {}): number {
    return this.processes.push({ name, work, cost: GLUE_COST, ...more }) - 1;
  }

  connect(source: Source, to: number, port: number, isData = false): void {
    const channel = this.channel(source.process, to, isData);
    channel.signals.push(source.signal);
    channel.ports.push(port);
    channel.nets.push(source.net);
  }

  /** The channel between two processes, which is made if need be. It carries promises even if it has no signals. */
  channel(from: number, to: number, isData = false): WiredChannel {
    const key = `${from} ${to} ${isData}`;
    let channel = this.channelOfKey.get(key);
    if (!channel) {
      channel = { from, to, isData, signals: [], ports: [], nets: [] };
      this.channelOfKey.set(key, channel);
      this.channels.push(channel);
    }
    return channel;
  }
}
