import { spawnSync } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { inputError, type Location } from '../../base/diagnostic';

/** A program that Tutti does not bring along. */
export interface Program {
  readonly name: string;
  /** Its package in Debian and Ubuntu. */
  readonly debianPackage: string;
}

export interface Ran {
  readonly succeeded: boolean;
  /** It was stopped at the timeout. */
  readonly isLate: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

/** The full path of an executable file: by PATH, or against `folder` if the name has a slash in it. */
export function findProgram(name: string, folder = '.'): string | undefined {
  const folders = name.includes('/') ? [folder] : (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((each) => resolve(each, name)).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function installHint({ debianPackage }: Program): string {
  return `on Debian or Ubuntu, "sudo apt-get install ${debianPackage}"`;
}

/** The full path of a program. Throws an InputError that says how to install it. */
export function requireProgram(program: Program, at?: Location): string {
  const path = findProgram(program.name);
  if (path) return path;
  const hint = `install it: ${installHint(program)}; "tutti doctor" checks the result`;
  throw inputError('missing-program', `this needs the program "${program.name}", which is not on PATH`, at, hint);
}

/** Changes when the program is replaced, and is much quicker to get than its version. */
export function programStamp(path: string): string {
  const { size, mtimeMs } = statSync(path);
  return `${path} ${size} ${mtimeMs}`;
}

const guards = new Map<string, readonly string[]>();

/** Puts a chain of programs before a command line, if the system has them. */
function guarded(guard: string, program: string, args: readonly string[]): [program: string, args: string[]] {
  if (!guards.has(guard)) {
    const [first, ...rest] = guard.split(' ');
    const works = spawnSync(first, [...rest, first, '--version'], { stdio: 'ignore' }).status === 0;
    guards.set(guard, works ? [first, ...rest] : []);
  }
  const [first, ...rest] = [...guards.get(guard)!, program, ...args];
  return [first, rest];
}

/** The command line of a program that, where the system allows, is killed when the thread that started it ends. */
export function tiedToThisThread(program: string, args: readonly string[]): [program: string, args: string[]] {
  return guarded('setpriv --pdeathsig KILL', program, args);
}

/** A compiler starts others. `timeout`, with no limit of its own, passes SIGTERM on to them all, and then SIGKILL. */
const FAMILY_GUARD = 'setpriv --pdeathsig TERM timeout --kill-after=1 0';

/** Runs a program, such as a compiler, to its end. */
export function runProgram(
  program: string,
  args: readonly string[],
  options: { readonly cwd?: string; readonly env?: NodeJS.ProcessEnv; readonly timeoutMilliseconds?: number } = {},
): Ran {
  const command = guarded(FAMILY_GUARD, program, args);
  const { status, signal, stdout, stderr, error } = spawnSync(...command, {
    cwd: options.cwd,
    env: { ...process.env, LC_ALL: 'C', ...options.env },
    stdio: ['ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: options.timeoutMilliseconds === Infinity ? undefined : options.timeoutMilliseconds,
    killSignal: command[0] === program ? 'SIGKILL' : 'SIGTERM',
  });
  const isLate = error !== undefined && 'code' in error && error.code === 'ETIMEDOUT';
  const fault = isLate ? 'it did not end within the timeout' : (error?.message ?? (signal && `killed by ${signal}`));
  return {
    succeeded: status === 0 && !isLate,
    isLate,
    stdout: stdout ?? '',
    stderr: (stderr ?? '') + (fault ? `${program}: ${fault}\n` : ''),
  };
}
