/* eslint-disable @typescript-eslint/no-require-imports -- A thread loads only the program that it runs. */
// The build replaces this module's output by one file that holds all that the two programs load.

export function command(): void {
  require('../cli/main');
}

export function thread(): void {
  require('../host/thread');
}
