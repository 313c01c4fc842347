import { spawn } from 'node:child_process';

/** A line on its input dismisses it. If the input ends without one, its parent has died. */
const SCRIPT = 'read -r _ || printf "%s\\n" "$1" >&2';

/**
 * When one rank dies, the launcher kills the others with SIGKILL, so none can say what happened. This leaves a shell
 * outside the process group to write the message to standard error then. Returns the function that dismisses it.
 */
export function postWitness(message: string): () => void {
  const witness = spawn('/bin/sh', ['-c', SCRIPT, 'tutti', message], {
    detached: true,
    stdio: ['pipe', 'ignore', 'inherit'],
  });
  // The run is no worse without it.
  witness.on('error', () => {});
  witness.stdin.on('error', () => {});
  witness.unref();
  return () => void witness.stdin.write('\n');
}
