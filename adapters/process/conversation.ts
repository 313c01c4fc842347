import type { SimulationError } from '../../backplane/contract';
import { Child } from '../../support/programs/child';

export const PROTOCOL_VERSION = 1;

/** How to start the program, as plain data. */
export interface Launch {
  readonly command: readonly string[];
  readonly folder: string;
  readonly timeoutMilliseconds: number;
  /** The JSON of the `hello` line. */
  readonly hello: string;
}

export interface Message {
  readonly verb: string;
  readonly rest: string;
}

/** Starts the program and greets it. The answer is its first message. */
export class Conversation {
  readonly child: Child;

  constructor({ command, folder, timeoutMilliseconds, hello }: Launch, onLine: (line: string) => void) {
    const [program, ...args] = command;
    const name = `"${command.join(' ')}"`;
    this.child = new Child({ name, program, args, cwd: folder, pipes: 'standard', timeoutMilliseconds, onLine });
    this.child.write(`hello ${hello}\n`);
  }

  receive(): Message {
    const line = this.child.readLine();
    const space = line.indexOf(' ');
    return space < 0 ? { verb: line, rest: '' } : { verb: line.slice(0, space), rest: line.slice(space + 1) };
  }

  /** Kills the program, and makes the error to throw. */
  breach({ verb, rest }: Message, why: string): SimulationError {
    return this.child.failure(`broke the protocol with the line "${`${verb} ${rest}`.trim().slice(0, 200)}": ${why}`);
  }
}
