import { type ChangeSink, Logic, type SignalKind, type Ticks } from '../contract';
import { firstSaveAfter } from '../plan/checkpoints';
import type { Player } from '../plan/stimulus';
import { ChangeDigest } from './digest';
import type { Participant } from './participant';
import { TapeReader, type TapeWriter } from './tape';

interface Line {
  readonly tick: Ticks;
  readonly value: number;
  readonly slope: number;
}

/** The changes of a stimulus before a checkpoint. */
class Past {
  readonly digest = new ChangeDigest();
  /** By port. */
  readonly latest: Line[] = [];

  readonly add: ChangeSink = (tick, delta, port, value, slope) => {
    this.digest.add(tick, delta, port, value, slope);
    this.latest[port] = { tick, value, slope };
  };
}

/** Tapes a stimulus. A resumed run gets the saved one up to the checkpoint, and the configured one from there. */
export class SavingPlayer implements Player {
  nextTick: Ticks = 0;
  nextDelta = 0;
  private readonly live: Player;
  private readonly tape: TapeWriter;
  private nextSave: Ticks;
  private readonly readers: { readonly reader: TapeReader; readonly ports: readonly number[] }[];
  /** Until the checkpoint is reached. */
  private pasts?: { readonly saved: Past; readonly configured: Past };

  constructor(
    create: (output: ChangeSink) => Player,
    private readonly output: ChangeSink,
    private readonly kind: SignalKind,
    private readonly participant: Participant,
  ) {
    const { role, times } = participant;
    this.tape = participant.startTape();
    this.nextSave = firstSaveAfter(times, 0);
    this.readers = (role.stimuli ?? []).map(({ tape, ports }) => ({ reader: new TapeReader(tape), ports }));
    if (role.stimuli) this.pasts = { saved: new Past(), configured: new Past() };
    this.live = create((...change) => (this.pasts ? this.pasts.configured.add(...change) : this.send(...change)));
    this.findNext();
  }

  play(): void {
    const { nextTick: tick, nextDelta: delta, live, pasts, participant } = this;
    if (pasts && tick === participant.times.after) this.switchOver(tick, pasts.saved, pasts.configured);
    else if (pasts) this.playSaved(tick, delta, pasts.saved);
    if (tick === this.nextSave) {
      participant.saved(tick, this.tape);
      this.nextSave = firstSaveAfter(participant.times, tick);
    }
    if (!this.pasts && live.nextTick === tick && (live.nextDelta ?? 0) === delta) live.play();
    this.findNext();
  }

  close(): void {
    this.live.close?.();
  }

  private findNext(): void {
    const lower = (tick: Ticks, delta = 0): void => {
      if (tick < this.nextTick || (tick === this.nextTick && delta < this.nextDelta))
        [this.nextTick, this.nextDelta] = [tick, delta];
    };
    this.nextTick = this.pasts ? this.participant.times.after : this.nextSave;
    this.nextDelta = 0;
    if (this.pasts) for (const { reader } of this.readers) lower(reader.tick, reader.delta);
    else lower(this.live.nextTick, this.live.nextDelta);
  }

  private playSaved(tick: Ticks, delta: number, saved: Past): void {
    for (const { reader, ports } of this.readers) {
      for (; reader.tick === tick && reader.delta === delta; reader.next()) {
        if (ports[reader.signal] < 0) continue;
        saved.add(tick, delta, ports[reader.signal], reader.value, reader.slope);
        this.send(tick, delta, ports[reader.signal], reader.value, reader.slope);
      }
    }
  }

  /** Gives each port the value that the configured stimulus has by now. */
  private switchOver(tick: Ticks, saved: Past, configured: Past): void {
    while (this.live.nextTick < tick) this.live.play();
    this.pasts = undefined;
    if (String(saved.digest) === String(configured.digest)) return;
    this.participant.branched();
    this.participant.warn(
      'stimulus-from-checkpoint',
      `before the checkpoint, ${this.participant.name} is not the stimulus that was saved; the saved one is used up to there`,
      'this is as it should be for a branch, whose stimulus takes over at the checkpoint',
    );
    const unset: Line = { tick, value: this.kind === 'logic' ? Logic.X : 0, slope: 0 };
    const valueOf = (line: Line): number => line.value + line.slope * (tick - line.tick);
    for (let port = 0; port < Math.max(saved.latest.length, configured.latest.length); port++) {
      const [before, after] = [saved.latest[port] ?? unset, configured.latest[port] ?? unset];
      if (valueOf(before) !== valueOf(after) || before.slope !== after.slope)
        this.send(tick, 0, port, valueOf(after), after.slope);
    }
  }

  private readonly send: ChangeSink = (tick, delta, port, value, slope) => {
    if (this.nextSave < Infinity) this.tape.add(tick, delta, port, value, slope);
    this.output(tick, delta, port, value, slope);
  };
}
