// Every code of an error or a warning. To add one, write its entry in the file of its topic, and then run
// `UPDATE_DOCS=1 npx jest spec/base/catalogue` to renew docs/reference/diagnostics.md.
import { BENCH } from './bench';
import { CONFIGURATION } from './configuration';
import { FILES } from './files';
import { OUTSIDE } from './outside';
import { SPICE } from './spice';
import { STIMULUS } from './stimulus';
import { TIMING } from './timing';
import { TRANSISTORS } from './transistors';
import { VERILOG } from './verilog';
import { WIRING } from './wiring';

export type Explanation = readonly [meaning: string, remedy: string];

/** By topic, then by code. */
export const CATALOGUE = {
  'Files, commands and results': FILES,
  'The configuration': CONFIGURATION,
  'Stimulus, dumps and checks': STIMULUS,
  'Nets, registers, levels and partitions': WIRING,
  'Verilog, BLIF and .bench': VERILOG,
  'Delays, Liberty and SDF': TIMING,
  'SPICE decks and .sim files': SPICE,
  'The switch and swec engines': TRANSISTORS,
  'Test benches': BENCH,
  'Outside simulators, models and adapters': OUTSIDE,
} satisfies Record<string, Record<string, Explanation>>;

type Topics = typeof CATALOGUE;

/** Users search for these names and filter by them, so they never change. */
export type DiagnosticCode = { [Topic in keyof Topics]: keyof Topics[Topic] }[keyof Topics];
