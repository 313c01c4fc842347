import { Diagnostics, inputError } from '../../base/diagnostic';
import { matchesGlob } from '../../base/glob';
import { type FileRequest, formatOf } from '../../base/text';
import { readScript, type Script } from '../../netlist/irsim/cmd';
import { formatBitName, supplyOf } from '../../netlist/names';
import { parseNodeName } from '../../netlist/pins';
import { roleByName, type Survey } from './survey';

const FEMTOSECONDS_PER_TICK = 1000;

/** The IRSIM script among the files. One that only defines vectors and clocks is no stimulus, and is left out. */
export function scriptAmong(files: readonly FileRequest[]): { path: string; script: Script } | undefined {
  const diagnostics = new Diagnostics();
  const given = files.filter(({ path }) => formatOf(path) === '.cmd');
  if (given.length === files.length) throw inputError('no-netlist', 'a script needs a netlist to run on');
  const scripts = given.map((file) => ({ ...file, script: readScript(file, FEMTOSECONDS_PER_TICK, diagnostics) }));
  diagnostics.throwIfErrors();
  const [first, second] = scripts.filter(({ script }) => script.end > 0);
  if (second)
    throw inputError('no-netlist', 'init takes one script', undefined, 'let that one read the others with "@"');
  return first;
}

/** Where the netlist states no directions, the inputs are the nodes that the script sets. */
export function drivenBy({ settings }: Script, survey: Survey): Survey {
  if (survey.adapter === 'gate') return survey;
  const known = [...survey.inputs.map(({ name }) => name), ...survey.outputs];
  const set = [...new Set(settings.flatMap(({ nodes }) => nodes))].flatMap(({ text }) =>
    text.includes('*')
      ? known.filter((name) => matchesGlob(text.toLowerCase(), name.toLowerCase()))
      : formatBitName(parseNodeName(text)),
  );
  const byKey = new Map(set.filter((name) => !supplyOf(name)).map((name) => [name.toLowerCase(), name]));
  const outputs = survey.outputs.filter((name) => !byKey.has(name.toLowerCase()));
  const inputs = [...byKey.values()].map((name) => ({ name, role: roleByName(name), isTraced: false }));
  const isStale = (probe: string): boolean => survey.inputs.some(({ name }) => name === probe);
  const probes = [...new Set([...byKey.values(), ...survey.probes.filter((probe) => !isStale(probe))])];
  return { ...survey, inputs, outputs, probes };
}
