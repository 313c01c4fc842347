import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import type { Witness } from '../crew';

const DISMISSAL = 'dismissed';
/** Each line of its input is a will. If the input ends with no dismissal, its parent has died, and the last one counts. */
const SCRIPT = `
while read -r line; do [ "$line" = ${DISMISSAL} ] && exit; will=$line; done
message=$1
if [ -n "$will" ] && cd "$2"; then
  set -- $will
  from=$1 to=$2
  shift 2
  while [ $# -gt 1 ]; do [ -f "$1" ] && dd if=/dev/null of="$1" bs=1 seek="$2"; shift 2; done
  mv -f "$from" "$to"
fi 2>/dev/null
printf '%s\\n' "$message" >&2`;

/**
 * When one rank dies, the launcher kills the others with SIGKILL, so none can say what happened. This leaves a shell
 * outside the process group, to put the results in `folder` in order then, and to write the message to standard error.
 */
export function postWitness(message: string, folder = '.'): Witness & { dismiss(): void } {
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'tutti', message, resolve(folder)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'inherit'],
  });
  // The run is no worse without it.
  shell.on('error', () => {});
  shell.stdin.on('error', () => {});
  shell.unref();
  return {
    expect: (will) => void shell.stdin.write(`${will ? [...will.rename, ...will.lengths.flat()].join(' ') : ''}\n`),
    dismiss: () => void shell.stdin.write(`${DISMISSAL}\n`),
  };
}
