import { type Diagnostics, didYouMean } from '../../base/diagnostic';
import { displayPath } from '../../base/file-request';
import { type FileRequest, readText } from '../../base/text';
import { type GateCircuit, TOP_SCOPE } from '../gates';
import type { Surroundings } from '../liberty';
import { Clocks } from './clocks';
import type { Constraints } from './constraints';
import { Instance } from './design';
import { Environment } from './environment';
import { Exceptions } from './exceptions';
import { IGNORED_COMMANDS, SILENT_COMMANDS } from './other-commands';
import { PortDelays } from './port-delays';
import { queryCommands } from './queries';
import { Session, type Units } from './session';
import { CONTROL_COMMANDS } from './tcl/control';
import { Interpreter } from './tcl/interpreter';
import { LIST_COMMANDS } from './tcl/lists';
import { STRING_COMMANDS } from './tcl/strings';
import { shown } from './tcl/values';
import { replaceVirtualClocks } from './virtual-clocks';
import { within } from './within';

export interface SdcOptions {
  readonly femtosecondsPerTick: number;
  readonly corner: 'min' | 'typ' | 'max';
  /** The block's Liberty files. */
  readonly cells?: { readonly units: Units; has(name: string): boolean; differAt(conditions: string): boolean };
}

const USUAL_UNITS: Units = { picosecondsPerUnit: 1000, femtofaradsPerUnit: 1000 };

/** Runs a block's SDC files in their order, as one script, for the instance `design`. Throws an InputError. */
export function readSdc(
  files: readonly FileRequest[],
  circuit: GateCircuit,
  { femtosecondsPerTick, corner, cells }: SdcOptions,
  diagnostics: Diagnostics,
  design = TOP_SCOPE,
): { constraints: Constraints; surroundings: Surroundings } {
  const top = Instance.topOf(circuit, (name) => cells?.has(name) ?? false, design);
  const session = new Session(top, cells?.units ?? USUAL_UNITS, femtosecondsPerTick);
  const clocks = new Clocks(session);
  const exceptions = new Exceptions(session);
  const [inputs, outputs] = [new PortDelays(session, 'input'), new PortDelays(session, 'output')];
  const environment = new Environment(
    session,
    corner === 'min' ? 'min' : 'max',
    (name) => cells?.differAt(name) ?? false,
  );
  const tcl = interpreterFor(session);
  tcl.define({ ...clocks.commands, ...exceptions.commands, ...environment.commands });
  tcl.define({ set_input_delay: inputs.command, set_output_delay: outputs.command });
  for (const file of files) {
    const source = readText(file);
    if (!/\S/.test(source.text))
      diagnostics.warn('empty-file', `"${displayPath(file.path)}" is empty`, file.at, 'write it again');
    tcl.runFile(source);
  }

  const stated: Constraints = {
    ...clocks.finish(),
    inputDelays: inputs.finish().filter(({ clock }) => session.clocks.has(clock)),
    outputDelays: outputs.finish().filter(({ clock }) => session.clocks.has(clock)),
    exceptions: exceptions.all,
    derates: environment.derates,
  };
  session.report(diagnostics);
  const constraints = replaceVirtualClocks(stated, [...session.clocks.values()], diagnostics);
  const read = { constraints, surroundings: environment.surroundings };
  return design === TOP_SCOPE ? read : within(circuit.pathOf(design).join('.'), read);
}

function interpreterFor(session: Session): Interpreter {
  const hints = new Map<string, string | undefined>();
  const tcl: Interpreter = new Interpreter(({ name, at }) => {
    if (!hints.has(name)) hints.set(name, didYouMean(name, tcl.commandNames()));
    session.ignore(`the unknown command ${shown(name)}`, at, hints.get(name));
  });
  tcl.define({ ...CONTROL_COMMANDS, ...LIST_COMMANDS, ...STRING_COMMANDS, ...queryCommands(session) });
  for (const name of SILENT_COMMANDS) tcl.define({ [name]: [0, Infinity, () => ''] });
  for (const name of IGNORED_COMMANDS) tcl.define({ [name]: [0, Infinity, ({ at }) => session.ignore(name, at)] });
  for (const [name, value = ''] of Object.entries(process.env)) tcl.variables.set(`env(${name})`, value);
  return tcl;
}
