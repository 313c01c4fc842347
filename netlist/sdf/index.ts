import type { Diagnostics } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { TimingEditor } from '../annotation/editor';
import type { Scope } from '../gates';
import { Annotator } from './annotator';
import type { Entry } from './entries';
import { Mould } from './mould';
import { SdfParser } from './parser';
import { reconcile } from './repeats';
import { Replays } from './replays';
import { type SdfSummary, Tally, UNSUPPORTED_REASON } from './tally';
import type { SdfOptions } from './times';

export type { SdfSummary };

/** Applies an SDF file to a circuit, and warns of what it could not apply. Throws an InputError on bad syntax. */
export function annotateFromSdf(
  file: FileRequest,
  editor: TimingEditor,
  options: SdfOptions,
  diagnostics: Diagnostics,
  root?: Scope,
): SdfSummary {
  const parser = new SdfParser(file, options);
  const tally = new Tally(file.path, diagnostics);
  let annotator: Annotator | undefined;
  const replays = new Replays(editor.circuit.cells, ({ body, at }, scope) => annotator!.applyToAll(body, [scope], at));

  /** Returns whether all were applied in full. */
  function applyEach(written: readonly Entry[], scopes: readonly Scope[] | string): boolean {
    const entries = reconcile(written, options.corner === 'min');
    let areApplied = true;
    for (let place = 0; place < entries.length; place++) {
      const { keyword, at, body, shortfall } = entries[place];
      const reason = (typeof scopes === 'string' ? scopes : annotator!.applyToAll(body, scopes, at)) ?? shortfall;
      if (reason === undefined) tally.addAnnotated(keyword, 1);
      else tally.addUnmatched(keyword, reason, at);
      areApplied &&= reason === undefined;
    }
    return areApplied;
  }

  function applyMould(mould: Mould, scopes: readonly Scope[] | string): void {
    if (typeof scopes === 'string' || scopes.length > 1) return void applyEach(mould.entries(), scopes);
    const trial = replays.trialOf(mould, scopes[0]);
    if (trial && replays.apply(trial, mould, scopes[0])) return;
    if (applyEach(mould.entries(), scopes) && trial) replays.approve(trial, mould, scopes[0]);
  }

  parser.read((cell) => {
    // What the header has besides its own entries comes before the design and the divider are known.
    if (cell.type === '' && !(cell.entries instanceof Mould)) return void applyEach(cell.entries, UNSUPPORTED_REASON);
    const scopes = (annotator ??= new Annotator(editor, parser.design, parser.divider, root)).scopesOf(cell);
    if (cell.entries instanceof Mould) applyMould(cell.entries, scopes);
    else applyEach(cell.entries, scopes);
  });
  for (const [keyword, count] of replays.counts()) tally.addAnnotated(keyword, count);
  return tally.finish();
}
