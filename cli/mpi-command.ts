import { prepareRun, type RunOptions } from '../backplane/run/prepare';
import { MpiError } from '../backplane/transport/mpi/mpich';
import { Ranks } from '../backplane/transport/mpi/ranks';
import { postWitness } from '../backplane/transport/mpi/witness';
import { BUILT_IN } from '../host/built-in';
import { Exit } from './exit';
import { runCommand } from './run-command';

/** One rank of `tutti run --mpi`. Only rank 0 speaks, and its exit code is the job's. */
export async function mpiCommand(
  config: string,
  options: RunOptions & { out: string },
  explain: (error: unknown) => Exit,
): Promise<Exit> {
  // A launcher may announce a lost rank with this signal, on which Node would start its debugger.
  process.on('SIGUSR1', () => process.emit('SIGTERM', 'SIGTERM'));
  const ranks = new Ranks();
  const dismissWitness = ranks.rank === 0 ? postWitness(lossMessage(options.out)) : undefined;
  // A launcher takes exit 0 from a rank for success, even as it kills the others.
  const failEarlyExit = (): void => {
    console.error(`error: rank ${ranks.rank} exited before the run was over; does a model call process.exit()?`);
    process.exitCode = Exit.Failed;
  };
  process.once('exit', failEarlyExit);
  try {
    let exit = Exit.Clean;
    let lastWords = '';
    if (ranks.rank === 0) exit = await lead(ranks, config, options).catch(explain);
    else lastWords = await follow(ranks);
    if (ranks.leave(lastWords)) return exit;
  } catch (error) {
    if (!(error instanceof MpiError)) throw error;
    console.error(`error: on rank ${ranks.rank}: ${error.message}`);
  } finally {
    process.off('exit', failEarlyExit);
    dismissWitness?.();
  }
  ranks.abort(Exit.Failed);
  return Exit.Failed;
}

/** For a run without `--mpi`. It may be meant, where each rank has a run and a folder of its own. */
export function warnIfLaunched(): void {
  const size = Number(process.env.PMI_SIZE ?? process.env.OMPI_COMM_WORLD_SIZE);
  if (size > 1) console.error(`warning: each of the ${size} ranks makes the whole run; add --mpi to share one run out`);
}

function lossMessage(out: string): string {
  return `error: a rank is lost: it exited, crashed or was killed, perhaps for lack of memory. The results in ${out} are incomplete.`;
}

async function lead(ranks: Ranks, config: string, options: RunOptions & { out: string }): Promise<Exit> {
  if (ranks.size === 1)
    console.error("warning: --mpi found one rank only; start Tutti with MPICH's mpiexec, or srun --mpi=pmi2");
  const run = prepareRun(config, { ...options, workers: ranks.size }, { ...BUILT_IN, startCrew: ranks.startCrew });
  return await runCommand(run, options);
}

function follow(ranks: Ranks): Promise<string> {
  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.once(signal, () => interruption.abort('it was told to stop by a signal'));
  process.on('uncaughtException', (error: unknown) =>
    interruption.abort(
      `code running in the background threw: ${error instanceof Error ? error.message : String(error)}`,
    ),
  );
  return ranks.serve(BUILT_IN.adapterOf, interruption.signal);
}
