import { deserialize, serialize } from 'node:v8';
import type { Transport } from '../transport';
import { MpiError, type Mpi, type SendBuffer } from './mpi';

const MESSAGE_BYTES = 1 << 17;
const MESSAGES_IN_FLIGHT = 4;
const HEARTBEAT_MILLISECONDS = 500;
const DEFAULT_SILENCE_SECONDS = 300;
/** MPI can only be polled. After this long without news, the polls are spaced out. */
const MOST_EAGER_MILLISECONDS = 0.5;
const LEAST_EAGER_MILLISECONDS = 0.01;
const NAP_MILLISECONDS = 0.2;

const enum Tag {
  Stream,
  /** A piece of a letter, such as a rank's orders. A piece that is not full is the last. */
  Letter,
  Heartbeat,
  /** The sender's last message, with why it could not go on, if so. */
  Farewell,
}

class Peer {
  readonly arrived: Float64Array[] = [];
  readonly letterPieces: Buffer[] = [];
  /** Oldest first. */
  readonly sending: SendBuffer[] = [];
  lastHeard = performance.now();
  /** Set once it has said farewell. */
  lastWords?: string;
}

/**
 * Streams between MPI ranks. Every send returns at once and every message that arrives is taken, whatever the rank is
 * waiting for, so no exchange can deadlock, however large.
 */
export class MpiTransport implements Transport {
  readonly self: number;
  readonly size: number;
  readonly readLimit = MESSAGES_IN_FLIGHT * (MESSAGE_BYTES / 8);
  private readonly peers: readonly Peer[];
  private readonly spareBuffers: SendBuffer[] = [];
  private readonly sleeper = new Int32Array(new SharedArrayBuffer(4));
  private readonly silenceSeconds = Number(process.env.TUTTI_RANK_TIMEOUT) || DEFAULT_SILENCE_SECONDS;
  private hasNews = true;
  private wantsRoom = false;
  private nextHeartbeat = 0;
  private eagerMilliseconds = MOST_EAGER_MILLISECONDS;

  constructor(private readonly mpi: Mpi) {
    ({ rank: this.self, size: this.size } = mpi);
    this.peers = Array.from({ length: this.size }, () => new Peer());
  }

  write(peer: number, data: Float64Array, from: number, to: number): number {
    if (!this.hasRoom(peer)) {
      this.wantsRoom = true;
      return 0;
    }
    const count = Math.min(to - from, MESSAGE_BYTES / 8);
    this.send(peer, Tag.Stream, new Uint8Array(data.buffer, data.byteOffset + 8 * from, 8 * count));
    return count;
  }

  read(peer: number, into: Float64Array, at: number): number {
    const { arrived } = this.peers[peer];
    let count = 0;
    for (const message of arrived.splice(0, MESSAGES_IN_FLIGHT)) {
      into.set(message, at + count);
      count += message.length;
    }
    this.hasNews ||= arrived.length > 0;
    return count;
  }

  takeNews(): boolean {
    this.poll();
    const { hasNews } = this;
    this.hasNews = false;
    return hasNews;
  }

  wait(milliseconds: number): void {
    const start = performance.now();
    let hasNapped = false;
    for (let waited = 0; !this.hasNews && waited < milliseconds; waited = performance.now() - start) {
      hasNapped = waited > this.eagerMilliseconds;
      if (hasNapped) Atomics.wait(this.sleeper, 0, 0, NAP_MILLISECONDS);
      this.poll();
    }
    // Polling in vain may be keeping the core from the very rank that is waited for.
    const next = this.eagerMilliseconds * (hasNapped ? 0.5 : 2);
    this.eagerMilliseconds = Math.min(MOST_EAGER_MILLISECONDS, Math.max(LEAST_EAGER_MILLISECONDS, next));
  }

  /** The next letter to a rank must wait for its answer. */
  sendLetter(peer: number, content: unknown): void {
    const letter = serialize(content);
    for (let at = 0; at <= letter.length; at += MESSAGE_BYTES) {
      this.waitUntil(() => this.hasRoom(peer), [peer]);
      this.send(peer, Tag.Letter, letter.subarray(at, at + MESSAGE_BYTES));
    }
  }

  /** Whether a rank's letter has come, or else its farewell. */
  hasHeardFrom(peer: number): boolean {
    this.poll();
    return this.hasLetter(peer) || this.lastWordsOf(peer) !== undefined;
  }

  /** Waits for as long as it takes. Undefined if the rank says farewell instead. */
  receiveLetter(peer: number): { readonly content: unknown } | undefined {
    this.waitUntil(() => this.hasHeardFrom(peer), []);
    if (!this.hasLetter(peer)) return undefined;
    return { content: deserialize(Buffer.concat(this.peers[peer].letterPieces.splice(0))) };
  }

  /** Empty if the rank left in good order, and undefined while it is still there. */
  lastWordsOf(peer: number): string | undefined {
    return this.peers[peer].lastWords;
  }

  /** Throws an MpiError if one of the ranks has been silent for too long. */
  checkAlive(ranks: readonly number[]): void {
    const now = performance.now();
    const silent = ranks.find(
      (rank) => this.lastWordsOf(rank) === undefined && now - this.peers[rank].lastHeard > 1000 * this.silenceSeconds,
    );
    if (silent === undefined) return;
    throw new MpiError(
      `rank ${silent} is lost: it has been silent for ${this.silenceSeconds} s (TUTTI_RANK_TIMEOUT sets how long to wait)`,
    );
  }

  /** Says farewell to all, and waits for theirs, so that no message is left in flight when MPI ends. */
  leave(why: string): void {
    const others = [...this.peers.keys()].filter((rank) => rank !== this.self);
    this.nextHeartbeat = Infinity;
    for (const rank of others) this.send(rank, Tag.Farewell, Buffer.from(why).subarray(0, MESSAGE_BYTES));
    const hasLeft = (rank: number): boolean => this.lastWordsOf(rank) !== undefined && this.reclaim(rank) === 0;
    this.waitUntil(() => others.every(hasLeft), this.self === 0 ? others : [0]);
    this.mpi.finalize();
  }

  private hasLetter(peer: number): boolean {
    return (this.peers[peer].letterPieces.at(-1)?.length ?? MESSAGE_BYTES) < MESSAGE_BYTES;
  }

  private waitUntil(isDone: () => boolean, watched: readonly number[]): void {
    for (this.poll(); !isDone(); this.poll()) {
      this.checkAlive(watched);
      Atomics.wait(this.sleeper, 0, 0, NAP_MILLISECONDS);
    }
  }

  private poll(): void {
    const { mpi, peers } = this;
    const now = performance.now();
    for (let envelope = mpi.probe(); envelope; envelope = mpi.probe()) {
      const message = mpi.receive(envelope);
      const peer = peers[envelope.source];
      peer.lastHeard = now;
      if (envelope.tag === Tag.Stream) peer.arrived.push(new Float64Array(message));
      else if (envelope.tag === Tag.Letter) peer.letterPieces.push(Buffer.from(message));
      else if (envelope.tag === Tag.Farewell) peer.lastWords = Buffer.from(message).toString();
      this.hasNews ||= envelope.tag !== Tag.Heartbeat;
    }
    // Only a retry tells whether the peer that was full has room by now.
    if (this.wantsRoom && peers.every((_, rank) => this.hasRoom(rank))) [this.wantsRoom, this.hasNews] = [false, true];
    if (now < this.nextHeartbeat) return;
    this.nextHeartbeat = now + HEARTBEAT_MILLISECONDS;
    peers.forEach((_, rank) => {
      const isWatcher = rank !== this.self && (rank === 0 || this.self === 0);
      if (isWatcher && this.reclaim(rank) === 0) this.send(rank, Tag.Heartbeat, new Uint8Array());
    });
  }

  private hasRoom(peer: number): boolean {
    return this.peers[peer].sending.length < MESSAGES_IN_FLIGHT || this.reclaim(peer) < MESSAGES_IN_FLIGHT;
  }

  /** Takes back the buffers that have been sent. Returns how many have not. */
  private reclaim(peer: number): number {
    const { sending } = this.peers[peer];
    while (sending.length > 0 && this.mpi.isSent(sending[0])) this.spareBuffers.push(sending.shift()!);
    return sending.length;
  }

  private send(peer: number, tag: Tag, bytes: Uint8Array): void {
    const buffer = this.spareBuffers.pop() ?? this.mpi.allocate(MESSAGE_BYTES);
    new Uint8Array(buffer.memory).set(bytes);
    this.mpi.startSending(buffer, bytes.length, peer, tag);
    this.peers[peer].sending.push(buffer);
  }
}
