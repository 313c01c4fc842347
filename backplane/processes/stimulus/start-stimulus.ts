import {
  type ChangeSink,
  type Instant,
  isBefore,
  precedes,
  setInstant,
  type FullSimulation,
  SimulationError,
} from '../../contract';
import type { Player, StimulusDesign } from '../../plan/stimulus';
import { ClockPlayer, PwlPlayer, RandomPlayer, ValuesPlayer } from './players';
import { VcdPlayer } from './vcd-player';

type CreatePlayer = (output: ChangeSink) => Player;

/** Starts a simulation that has only outputs. `wrap` may put another player round that of the design. */
export function startStimulus(
  design: StimulusDesign,
  output: ChangeSink,
  wrap = (create: CreatePlayer, sink: ChangeSink): Player => create(sink),
): FullSimulation {
  return new StimulusSimulation((sink) => wrap((own) => createPlayer(design, own), sink), output);
}

function createPlayer(design: StimulusDesign, output: ChangeSink): Player {
  switch (design.kind) {
    case 'clock':
      return new ClockPlayer(design, output);
    case 'values':
      return new ValuesPlayer(design, output);
    case 'pwl':
      return new PwlPlayer(design, output);
    case 'random':
      return new RandomPlayer(design, output);
    case 'vcd':
      return new VcdPlayer(design, output);
  }
}

class StimulusSimulation implements FullSimulation {
  private readonly player: Player;
  private readonly reached: Instant = { tick: 0, delta: 0 };
  private readonly next: Instant = { tick: 0, delta: 0 };
  private hasChanged = false;
  private work = 0;

  constructor(create: CreatePlayer, output: ChangeSink) {
    this.player = create((tick, delta, port, value, slope) => {
      this.hasChanged = true;
      this.work++;
      output(tick, delta, port, value, slope);
    });
  }

  input(): void {
    throw new SimulationError('a stimulus has no inputs');
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget = Infinity): Readonly<Instant> {
    const { player, reached } = this;
    this.work = 0;
    while (player.nextTick < Infinity && precedes(this.nextActivity(), limit)) {
      const { tick, delta } = this.next;
      this.hasChanged = false;
      player.play();
      if (stopAtOutput && this.hasChanged) return setInstant(reached, tick, delta);
      if (++this.work >= budget) return setInstant(reached, tick, delta + 1);
    }
    return isBefore(reached.tick, reached.delta, limit) ? setInstant(reached, limit.tick, limit.delta) : reached;
  }

  settle(at: Readonly<Instant>): void {
    if (this.player.nextTick === at.tick && !precedes(at, this.nextActivity())) this.player.play();
  }

  nextActivity(): Readonly<Instant> {
    return setInstant(this.next, this.player.nextTick, this.player.nextDelta ?? 0);
  }

  finish(): void {
    this.player.close?.();
  }
}
