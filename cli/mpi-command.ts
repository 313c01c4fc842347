import { BUILT_IN } from '../built-in';
import { prepareRun, type RunOptions } from '../backplane/prepare';
import { MpiError } from '../backplane/transport/mpi/mpich';
import { Ranks } from '../backplane/transport/mpi/ranks';
import { Exit } from './exit';
import { runCommand } from './run-command';

/** One rank of `tutti run --mpi`. Only rank 0 speaks, and its exit code is the job's. */
export async function mpiCommand(
  config: string,
  options: RunOptions & { out: string },
  explain: (error: unknown) => Exit,
): Promise<Exit> {
  // A launcher may announce a lost rank with this signal, on which Node would start its debugger.
  process.on('SIGUSR1', () => process.emit('SIGTERM'));
  const ranks = new Ranks();
  try {
    let exit = Exit.Clean;
    let lastWords = '';
    if (ranks.rank === 0) exit = await lead(ranks, config, options).catch(explain);
    else lastWords = await follow(ranks);
    if (ranks.leave(lastWords)) return exit;
  } catch (error) {
    if (!(error instanceof MpiError)) throw error;
    console.error(`error: on rank ${ranks.rank}: ${error.message}`);
  }
  ranks.abort(Exit.Failed);
  return Exit.Failed;
}

async function lead(ranks: Ranks, config: string, options: RunOptions & { out: string }): Promise<Exit> {
  if (ranks.size === 1)
    console.error("warning: --mpi found one rank only; start Tutti with MPICH's mpiexec, or srun --mpi=pmi2");
  const run = prepareRun(config, { ...options, workers: ranks.size }, { ...BUILT_IN, startCrew: ranks.startCrew });
  return await runCommand(run, options);
}

function follow(ranks: Ranks): Promise<string> {
  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interruption.abort());
  return ranks.serve(BUILT_IN.adapterOf, interruption.signal);
}
