import { Field, type Instant, precedes, setInstant } from '../contract';
import type { Note, NoteSink } from '../plan/notes';
import type { Account } from '../schedule/account';
import type { Channel } from '../schedule/channel';
import type { FloorExchange } from '../schedule/floor-exchange';
import type { OtherWorkers } from '../schedule/other-workers';
import { Stream } from './stream';
import type { Transport } from './transport';

/** A frame is its kind, subject, number and two words of time, then any payload. */
const HEADER_WORDS = 5;

const enum Frame {
  /** Subject: a channel. Number: the words of changes that follow. Time: the promise. */
  Changes,
  /** Subject: a channel. Number: how many more of its changes have been read. */
  Read,
  /** Subject: a loop. Number: the round. Time: the bid. */
  Bid,
  /** Subject: bytes of JSON. Number: the words that hold them. */
  Note,
}

/** Text is packed six bytes to a word, which a double holds exactly. */
const BYTES_PER_WORD = 6;
const NO_TIME: Readonly<Instant> = { tick: 0, delta: 0 };

interface Outgoing {
  readonly index: number;
  readonly channel: Channel;
  readonly peer: number;
  readonly promised: Instant;
  readonly exchange?: FloorExchange;
}

interface Incoming {
  readonly index: number;
  readonly channel: Channel;
  readonly peer: number;
  /** Changes that have arrived and are not yet acknowledged. */
  arrived: number;
}

/**
 * Carries the channels that cross between workers. Whatever arrives is taken off the transport at once, so one slow
 * reader holds up no other channel; a sender is held back by acknowledgements instead.
 */
export class Link implements OtherWorkers {
  private readonly outgoing: Outgoing[] = [];
  private readonly incoming: Incoming[] = [];
  private readonly outgoingByIndex: Channel[] = [];
  private readonly incomingByIndex: Incoming[] = [];
  private readonly exchanges: FloorExchange[] = [];
  private readonly outboxes: readonly Stream[];
  private readonly inboxes: readonly Stream[];

  constructor(
    private readonly transport: Transport,
    private readonly note: NoteSink,
    private readonly account: Account,
  ) {
    this.outboxes = Array.from({ length: transport.size }, () => new Stream());
    this.inboxes = Array.from({ length: transport.size }, () => new Stream());
  }

  addOutgoing(index: number, channel: Channel, peer: number, exchange?: FloorExchange): void {
    this.outgoing.push({ index, channel, peer, exchange, promised: { tick: 0, delta: 0 } });
    this.outgoingByIndex[index] = channel;
  }

  addIncoming(index: number, channel: Channel, peer: number): void {
    this.incoming.push((this.incomingByIndex[index] = { index, channel, peer, arrived: 0 }));
  }

  addExchange(loop: number, exchange: FloorExchange): void {
    this.exchanges[loop] = exchange;
  }

  sendBid(peer: number, loop: number, round: number, bid: Readonly<Instant>): void {
    this.startFrame(peer, Frame.Bid, loop, round, bid, 0);
  }

  /** Sends a note to the first worker, ahead of any promise that is made after it. */
  sendNote(note: Note): void {
    const json = Buffer.from(JSON.stringify(note));
    const words = Math.ceil(json.length / BYTES_PER_WORD);
    const padded = Buffer.concat([json], words * BYTES_PER_WORD);
    const outbox = this.startFrame(0, Frame.Note, json.length, words, NO_TIME, words);
    for (let word = 0; word < words; word++)
      outbox.words[outbox.end++] = padded.readUIntLE(word * BYTES_PER_WORD, BYTES_PER_WORD);
  }

  flush(lonePromises: boolean): void {
    for (const { index, channel, peer, promised, exchange } of this.outgoing) {
      const { queue, promise } = channel;
      if (queue.isEmpty && !(lonePromises && precedes(promised, promise))) continue;
      const words = queue.length * Field.Count;
      const outbox = this.startFrame(peer, Frame.Changes, index, words, promise, words);
      setInstant(promised, promise.tick, promise.delta);
      if (words === 0) {
        channel.nullMessages++;
        continue;
      }
      exchange?.noteSent(queue.tick, queue.delta);
      outbox.words.set(queue.view(), outbox.end);
      outbox.end += words;
      channel.inFlight += queue.length;
      queue.clear();
    }
    for (const incoming of this.incoming) {
      const read = incoming.arrived - incoming.channel.queue.length;
      if (4 * read < incoming.channel.capacity) continue;
      this.startFrame(incoming.peer, Frame.Read, incoming.index, read, NO_TIME, 0);
      incoming.arrived -= read;
    }
    let hasWritten = false;
    for (let peer = 0; peer < this.outboxes.length; peer++) {
      const outbox = this.outboxes[peer];
      hasWritten ||= outbox.length > 0;
      for (let sent = 1; outbox.length > 0 && sent > 0; outbox.start += sent) {
        sent = this.transport.write(peer, outbox.words, outbox.start, outbox.end);
      }
    }
    if (hasWritten) this.account.transferred();
  }

  receive(): boolean {
    const { transport } = this;
    if (!transport.takeNews()) return false;
    for (let peer = 0; peer < transport.size; peer++) {
      if (peer === transport.self) continue;
      const inbox = this.inboxes[peer];
      inbox.reserve(transport.readLimit);
      inbox.end += transport.read(peer, inbox.words, inbox.end);
      while (inbox.length >= HEADER_WORDS && this.readFrame(inbox));
    }
    this.account.transferred();
    return true;
  }

  /** Returns when there is news, or after the time. */
  wait(milliseconds: number): void {
    const awaited = this.awaitedPeer();
    this.transport.wait(milliseconds);
    this.account.waitedFor(awaited);
  }

  /** The reader of a full channel, or else the sender that is furthest behind. */
  private awaitedPeer(): number {
    for (const { channel, peer } of this.outgoing) if (channel.isFull) return peer;
    let last: Incoming | undefined;
    for (const each of this.incoming) if (!last || precedes(each.channel.promise, last.channel.promise)) last = each;
    return last?.peer ?? 0;
  }

  private startFrame(
    peer: number,
    kind: Frame,
    subject: number,
    number: number,
    time: Readonly<Instant>,
    payload: number,
  ): Stream {
    const outbox = this.outboxes[peer];
    outbox.reserve(HEADER_WORDS + payload);
    const { words } = outbox;
    words[outbox.end++] = kind;
    words[outbox.end++] = subject;
    words[outbox.end++] = number;
    words[outbox.end++] = time.tick;
    words[outbox.end++] = time.delta;
    return outbox;
  }

  /** Returns false if the frame has not all arrived. */
  private readFrame(inbox: Stream): boolean {
    const { words, start } = inbox;
    const kind = words[start];
    const subject = words[start + 1] | 0;
    const number = words[start + 2];
    const tick = words[start + 3];
    const delta = words[start + 4];
    const payload = start + HEADER_WORDS;
    const end = payload + (kind === Frame.Changes || kind === Frame.Note ? number | 0 : 0);
    if (end > inbox.end) return false;
    inbox.start = end;

    if (kind === Frame.Changes) {
      const incoming = this.incomingByIndex[subject];
      incoming.channel.queue.pushAll(words, payload, end);
      incoming.arrived += number / Field.Count;
      incoming.channel.promiseUntil(tick, delta);
    } else if (kind === Frame.Read) this.outgoingByIndex[subject].inFlight -= number;
    else if (kind === Frame.Bid) this.exchanges[subject].receiveBid(number, tick, delta);
    else this.note(unpackNote(words.subarray(payload, end), subject));
    return true;
  }
}

function unpackNote(words: Float64Array, byteCount: number): Note {
  const bytes = Buffer.alloc(words.length * BYTES_PER_WORD);
  words.forEach((word, index) => bytes.writeUIntLE(word, index * BYTES_PER_WORD, BYTES_PER_WORD));
  return JSON.parse(bytes.toString('utf8', 0, byteCount)) as Note;
}
