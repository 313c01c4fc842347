import type { Instant } from '../contract';
import type { Channel } from './channel';
import type { FloorExchange } from './floor-exchange';

/** What one worker's scheduler needs of a link to the others. Channels and loops go by their index in the plan. */
export interface OtherWorkers {
  addOutgoing(index: number, channel: Channel, peer: number, exchange?: FloorExchange): void;
  addIncoming(index: number, channel: Channel, peer: number): void;
  addExchange(loop: number, exchange: FloorExchange): void;
  sendBid(peer: number, loop: number, round: number, bid: Readonly<Instant>): void;
  /** Sends the queued changes with their promises, and if asked the promises that have no change to ride with. */
  flush(lonePromises: boolean): void;
  /** Returns whether there was any news. */
  receive(): boolean;
}
