import { existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isGateNetlist } from '../../adapters/gate/read';
import { sameFileAmong } from '../../backplane/results/output-paths';
import { Diagnostics, InputError, inputError } from '../../base/diagnostic';
import { withFilesRead } from '../../base/files-read';
import { packageFile } from '../../base/package-files';
import { type FileRequest, formatOf, readText } from '../../base/text';
import { createRun } from '../../index';
import { count } from '../format';
import { renderDiagnostic } from '../render-diagnostic';
import { draftConfiguration } from './draft';
import { surveyGates } from './gate-survey';
import { drivenBy, scriptAmong } from './script-survey';
import type { Survey } from './survey';
import { surveyTransistors } from './transistor-survey';

export interface InitFlags {
  readonly out: string;
  readonly top?: string;
  readonly force?: true;
}

const SCHEMA = packageFile('configs/tutti.schema.json');
const SCALE_DECK = '* Written by tutti init: the sizes of the transistors are in micrometres.\n.option scale=1u\n';
const NOT_NETLISTS = /^\.(vhdl?|sdf|sdc|spef|liberty|vcd|ya?ml|json|[jt]s)$/;

export function initCommand(paths: readonly string[], flags: InitFlags): void {
  const given = paths.map((path) => ({ path: resolve(path) }));
  checkTarget(flags, given);
  const files = given.filter(({ path }) => formatOf(path) !== '.cmd');
  const script = scriptAmong(given);
  if (!script && files.length < given.length) console.log('The script runs no steps, so the stimulus is guessed.');
  const { result: asGiven, filesRead } = withFilesRead(() => surveyFiles(files, flags.top));
  checkTarget(flags, filesRead);
  if (asGiven.needsScale) files.push(writeScale(flags));
  const found = asGiven.needsScale ? surveyFiles(files, flags.top) : asGiven;
  const survey = script ? drivenBy(script.script, found) : found;
  write(flags, (folder) => {
    const from = (path: string): string =>
      relative(folder, join(realpathSync(dirname(path)), basename(path))).replaceAll(sep, '/');
    const schema = /\s/.test(from(SCHEMA)) ? pathToFileURL(SCHEMA).href : from(SCHEMA);
    const listed = files.map(({ path }) => from(path));
    return draftConfiguration({ ...survey, script: script && from(script.path) }, listed, schema);
  });
  console.log(`Wrote ${flags.out}: ${describe(survey)}.`);
  for (const warning of createRun(flags.out).plan.warnings) console.error(renderDiagnostic(warning));
  console.log(`Next: tutti run ${/^[\w./-]+$/.test(flags.out) ? flags.out : JSON.stringify(flags.out)}`);
}

function checkTarget({ out, force }: InitFlags, files: readonly FileRequest[]): void {
  if (!/\.ya?ml$/i.test(out))
    throw inputError('bad-output', `"${out}" is no name for a configuration`, undefined, 'end it in .yaml');
  if (!existsSync(out)) return;
  if (sameFileAmong(files, out)) throw inputError('bad-output', `"${out}" is one of the files to read`);
  if (!force) throw inputError('bad-output', `"${out}" exists`, undefined, 'add --force, or give --out another name');
}

function surveyFiles(files: readonly FileRequest[], top?: string): Survey {
  try {
    if (files.some(isGateNetlist)) {
      const start = { file: files[0].path, line: 1, column: 1 };
      return surveyGates({
        block: 'dut',
        files,
        options: { top },
        diagnostics: new Diagnostics(),
        locate: () => start,
      });
    }
    const stranger = files.find(({ path }) => NOT_NETLISTS.test(formatOf(path)));
    if (!stranger) return surveyTransistors(files, top);
    const hint =
      'give it Verilog, BLIF, .bench, .sim or SPICE; docs/reference/configuration.md shows how to set up other blocks';
    throw inputError('no-netlist', `"${stranger.path}" is no netlist that init can start from`, undefined, hint);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // There is no configuration yet to set the key in.
    throw new InputError(error.diagnostics.map((one) => ({ ...one, hint: one.hint?.replace('"top"', '--top') })));
  }
}

/** A PDK's cells leave the unit of their sizes to the deck that includes them. */
function writeScale({ out }: InitFlags): FileRequest {
  const path = out.replace(/\.ya?ml$/i, '-scale.sp');
  if (!existsSync(path)) write({ out: path }, () => SCALE_DECK);
  else if (readText({ path }).text !== SCALE_DECK)
    throw inputError('bad-output', `"${path}" exists`, undefined, 'give --out another name');
  console.log(`Wrote ${path}, since the transistors' sizes are in micrometres.`);
  return { path: resolve(path) };
}

function write({ out, force }: InitFlags, textFor: (folder: string) => string): void {
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, textFor(realpathSync(dirname(out))), { flag: force ? 'w' : 'wx' });
  } catch (error) {
    throw inputError('bad-output', `cannot write "${out}": ${(error as Error).message}`);
  }
}

function describe({ adapter, top, inputs, outputs }: Survey): string {
  const named = ['clock', 'reset'].flatMap((kind) => {
    const names = inputs.filter(({ role }) => role.kind === kind).map(({ name }) => name);
    return names.length > 0 ? `${kind} ${names.join(', ')}` : [];
  });
  const ports = `${count(inputs.length, 'input')} and ${count(outputs.length, 'output')}`;
  return [`${top ?? 'the circuit'} on ${adapter}, with ${ports}`, ...named].join('; ');
}
