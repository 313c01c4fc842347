import { resolve } from 'node:path';
import { type AnyAdapter, type LoadRequest, type Lookahead, SimulationError } from '../../backplane/contract';
import { inputError } from '../../base/diagnostic';
import { findProgram } from '../../support/programs/programs';
import { timeoutMilliseconds } from '../../support/programs/timeout';
import { Conversation, type Launch, PROTOCOL_VERSION } from './conversation';
import type { ProcessOptions } from './declaration';
import { type Description, DescriptionError, parseDescription } from './description';
import { type ProcessDesign, ProcessSimulation } from './simulation';

/** About one exchange with an interpreted program. */
const COST_NANOSECONDS = 100_000;

export const processAdapter: AnyAdapter<ProcessDesign, ProcessOptions> = {
  load(request) {
    const launch = launchOf(request);
    const description = describe(launch, request);
    const { ports, tellsNext, step = 1 } = description;
    return {
      design: { ...launch, ...description, block: request.block },
      ports,
      cost: COST_NANOSECONDS,
      naming: { declaresBuses: true },
      nodes: () => [],
      lookahead: { blindStep: tellsNext ? undefined : step, leastDelays: leastDelaysOf(description) },
    };
  },

  start(design, host) {
    return new ProcessSimulation(design, host);
  },
};

function launchOf(request: LoadRequest<ProcessOptions>): Launch {
  const { block, files, femtosecondsPerTick, supplyVolts } = request;
  const { command, options, timeout } = request.options;
  const folder = resolve(request.folder);
  if (!command) {
    const hint = 'add one, such as "command: [python3, model.py]"';
    throw inputError('missing-key', `block "${block}" needs a "command"`, request.locate(), hint);
  }
  if (!findProgram(command[0], folder)) {
    const hint = 'a name is looked for on PATH; an executable file beside the configuration is "./name"';
    throw inputError('missing-program', `there is no program "${command[0]}"`, request.locate('command', 0), hint);
  }
  const paths = files.map(({ path }) => resolve(path));
  const hello = { protocol: PROTOCOL_VERSION, block, files: paths, options, femtosecondsPerTick, supplyVolts };
  return { command, folder, timeoutMilliseconds: timeoutMilliseconds(timeout), hello: JSON.stringify(hello) };
}

/** Runs the program once, only to hear what it is. */
function describe(launch: Launch, request: LoadRequest<ProcessOptions>): Description {
  const at = request.locate('command');
  let conversation: Conversation | undefined;
  try {
    conversation = new Conversation(launch, () => {});
    const message = conversation.receive();
    if (message.verb === 'ready') return parseDescription(message.rest);
    if (message.verb === 'refuse') throw inputError('process-refused', `block "${request.block}": ${message.rest}`, at);
    throw conversation.breach(message, 'the answer to "hello" is "ready"; a program prints its own text on stderr');
  } catch (error) {
    if (error instanceof SimulationError) throw inputError('process-failed', error.message, at);
    if (!(error instanceof DescriptionError)) throw error;
    throw inputError('process-failed', `the "ready" line of block "${request.block}" is wrong: ${error.message}`, at);
  } finally {
    conversation?.child.close();
  }
}

function leastDelaysOf({ ports, leastDelays, settles }: Description): Lookahead['leastDelays'] {
  // The rule of `Adapter`, which here only the program's own description can settle.
  if (!leastDelays || !settles) return undefined;
  return (inputs) => {
    const names = new Set(inputs.map((input) => ports[input].name));
    const paths = leastDelays.filter(({ from }) => names.has(from));
    return ports.map(({ name }) => Math.min(...paths.filter(({ to }) => to === name).map(({ delay }) => delay)));
  };
}
