import {
  type AnyAdapter,
  type ChangeSink,
  EngineSimulation,
  type Host,
  type SignalKind,
  type Simulation,
  type Ticks,
} from '../contract';
import type { Player } from '../plan/stimulus';
import { Participant } from './participant';
import { SavingEngine } from './saving-engine';
import { SavingPlayer } from './saving-player';

/** Starts a process that has a role in checkpoints. */
export class Saving extends Participant {
  /** `stretch` is how far the block's own time is ahead of true time. */
  startBlock(adapter: AnyAdapter, design: unknown, host: Host, stretch: () => Ticks): Simulation {
    const saving = new SavingEngine(design, host, this, stretch);
    const simulation = adapter.start(design, saving.tappedHost);
    if (simulation instanceof EngineSimulation) simulation.interpose((engine, output) => saving.attach(engine, output));
    return simulation;
  }

  startPlayer(create: (output: ChangeSink) => Player, output: ChangeSink, kind: SignalKind): Player {
    return new SavingPlayer(create, output, kind, this);
  }
}
