import { type Instant, lowerTo, precedes, setInstant, type Ticks } from '../contract';
import type { Channel } from './channel';

/**
 * Agrees on the floor of a loop that spans workers, in rounds, without stopping any of them.
 *
 * A worker bids for a round only when it has all bids of the round before. Links keep their order, so by then it has
 * every change that was sent before those bids. A change sent since is covered by its sender's next bid. The least
 * bid of a round is therefore earlier than anything that can still happen on the loop.
 */
export class FloorExchange {
  private readonly agreed: Instant = { tick: 0, delta: 0 };
  private readonly earliestSent: Instant = { tick: Infinity, delta: 0 };
  private readonly lastBid: Instant = { tick: -1, delta: 0 };
  /** A peer is at most one round ahead, so rounds are kept by parity. */
  private readonly leastBids: readonly Instant[] = [0, 1].map(() => ({ tick: Infinity, delta: 0 }));
  private readonly peerBids = [0, 0];
  private round = 0;
  private hasBid = false;

  constructor(
    private readonly peerCount: number,
    private readonly outgoing: readonly Channel[],
    private readonly sendBid: (round: number, bid: Readonly<Instant>) => void,
  ) {}

  noteSent(tick: Ticks, delta: number): void {
    lowerTo(this.earliestSent, tick, delta);
  }

  receiveBid(round: number, tick: Ticks, delta: number): void {
    this.peerBids[round % 2]++;
    lowerTo(this.leastBids[round % 2], tick, delta);
  }

  /** Takes this worker's own floor, and returns the latest floor of the whole loop. */
  agree(ownFloor: Readonly<Instant>): Readonly<Instant> {
    this.closeRound();
    if (!this.hasBid) this.bid(ownFloor);
    if (this.closeRound()) this.bid(ownFloor);
    return this.agreed;
  }

  private closeRound(): boolean {
    const parity = this.round % 2;
    if (!this.hasBid || this.peerBids[parity] < this.peerCount) return false;
    const least = this.leastBids[parity];
    if (precedes(this.agreed, least)) setInstant(this.agreed, least.tick, least.delta);
    setInstant(least, Infinity, 0);
    this.peerBids[parity] = 0;
    this.round++;
    this.hasBid = false;
    return true;
  }

  private bid(ownFloor: Readonly<Instant>): void {
    const { earliestSent, lastBid } = this;
    const bid = { tick: ownFloor.tick, delta: ownFloor.delta };
    lowerTo(bid, earliestSent.tick, earliestSent.delta);
    for (const { queue } of this.outgoing) lowerTo(bid, queue.tick, queue.delta);
    const isNews = earliestSent.tick < Infinity || bid.tick !== lastBid.tick || bid.delta !== lastBid.delta;
    if (!isNews && this.peerBids[this.round % 2] === 0) return;

    this.hasBid = true;
    setInstant(lastBid, bid.tick, bid.delta);
    setInstant(earliestSent, Infinity, 0);
    lowerTo(this.leastBids[this.round % 2], bid.tick, bid.delta);
    this.sendBid(this.round, bid);
  }
}
