import { join } from 'node:path';
import { CHECKPOINT_FILE } from '../backplane/run/checkpoints/options';
import { prepareRun, type RunOptions } from '../backplane/run/prepare';
import type { Divisible } from '../backplane/run/sweep/delegating';
import type { Witness } from '../backplane/transport/crew';
import { launchedSize, MpiError } from '../backplane/transport/mpi/mpi';
import { Ranks } from '../backplane/transport/mpi/ranks';
import { postWitness } from '../backplane/transport/mpi/witness';
import { InputError } from '../base/diagnostic';
import { BUILT_IN } from '../host/built-in';
import { Exit } from './exit';
import { runCommand } from './run-command';
import { startDelegate, sweepCommand, type SweepFlags } from './sweep-command';

const LOSS = 'error: a rank is lost: it exited, crashed or was killed, perhaps for lack of memory.';

type Explain = (error: unknown) => Exit;

interface Job {
  readonly lossMessage: string;
  readonly out?: string;
  /** The work of rank 0. */
  lead(ranks: Ranks, witness: Witness): Promise<Exit>;
  /** The work of any other. Returns why it had to give up, if it had to. */
  follow(ranks: Ranks, interruption: AbortSignal): Promise<string>;
}

/** One rank of `tutti run --mpi`. */
export function mpiCommand(config: string, options: RunOptions & { out: string }, explain: Explain): Promise<Exit> {
  const { out, saveAt, saveEvery, checkpoint = join(out, CHECKPOINT_FILE) } = options;
  const advice = (saveAt ?? saveEvery) ? ` To go on from the last checkpoint, add --resume ${checkpoint}` : '';
  return takePart(explain, {
    lossMessage: `${LOSS} The results in ${out} are whole up to the time in the report.${advice}`,
    out,
    async lead({ size, startCrew }, witness) {
      return await runCommand(
        prepareRun(config, { ...options, workers: size }, { ...BUILT_IN, startCrew, witness }),
        options,
      );
    },
    follow: (ranks, interruption) => ranks.serve(BUILT_IN.adapterOf, interruption),
  });
}

/** One rank of `tutti sweep --mpi`. Each makes whole runs. */
export function mpiSweepCommand(config: string, given: SweepFlags, explain: Explain): Promise<Exit> {
  const flags = { ...given, workers: given.workers ?? 1 };
  let sweep: Divisible | undefined;
  const runPoint = async (point: unknown, signal: AbortSignal): Promise<unknown> => {
    sweep ??= startDelegate(config, flags);
    try {
      return await sweep.runPoint(point as number, signal);
    } catch (error) {
      // Rank 0 will meet the fault and tell of it, if it needs that point.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  return takePart(explain, {
    lossMessage: LOSS,
    lead: (ranks) => sweepCommand(config, flags, ranks),
    follow: (ranks, interruption) => ranks.answer(interruption, runPoint),
  });
}

/** For a command without `--mpi`. It may be meant, where each rank has a run and a folder of its own. */
export function warnIfLaunched(): void {
  const size = launchedSize();
  if (size > 1) console.error(`warning: each of the ${size} ranks makes the whole run; add --mpi to share one run out`);
}

/** Only rank 0 speaks, and its exit code is the job's. */
async function takePart(explain: Explain, job: Job): Promise<Exit> {
  // A launcher may announce a lost rank with this signal, on which Node would start its debugger.
  process.on('SIGUSR1', () => process.emit('SIGTERM', 'SIGTERM'));
  const ranks = new Ranks();
  if (ranks.size === 1) console.error('warning: --mpi found one rank only; start Tutti with mpiexec or srun');
  const witness = ranks.rank === 0 ? postWitness(job.lossMessage, job.out) : undefined;
  // A launcher takes exit 0 from a rank for success, even as it kills the others.
  const failEarlyExit = (): void => {
    console.error(`error: rank ${ranks.rank} exited before the run was over; does a model call process.exit()?`);
    process.exitCode = Exit.Failed;
  };
  const explainUnlessLoss = (error: unknown): Exit => {
    if (error instanceof MpiError) throw error;
    return explain(error);
  };
  process.once('exit', failEarlyExit);
  try {
    let exit = Exit.Clean;
    let lastWords = '';
    if (witness) exit = await job.lead(ranks, witness).catch(explainUnlessLoss);
    else lastWords = await job.follow(ranks, interruptionOfFollower());
    const hasLeft = ranks.leave(lastWords);
    witness?.dismiss();
    if (hasLeft) return exit;
  } catch (error) {
    if (!(error instanceof MpiError)) throw error;
    console.error(`error: on rank ${ranks.rank}: ${error.message}`);
  } finally {
    process.off('exit', failEarlyExit);
  }
  ranks.abort(Exit.Failed);
  return Exit.Failed;
}

function interruptionOfFollower(): AbortSignal {
  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.once(signal, () => interruption.abort('it was told to stop by a signal'));
  process.on('uncaughtException', (error: unknown) =>
    interruption.abort(
      `code running in the background threw: ${error instanceof Error ? error.message : String(error)}`,
    ),
  );
  return interruption.signal;
}
