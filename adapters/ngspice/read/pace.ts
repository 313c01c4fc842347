import type { Diagnostics } from '../../../base/diagnostic';
import { parseNumber } from '../../../netlist/spice/number';
import type { DeckLine, Setup } from '../design';

const STEPS_PER_PERIOD = 32;
/** Sources whose every corner ngspice lands on. */
const CORNERED = /^[vi]\S* \S+ \S+ .*\b(pulse|pwl)\b(?!.*\br\s*=)/i;
const SINE = /^[vi]\S* \S+ \S+ .*\bsine?\b[\s(]*(?:(?:\{[^}]*\}|[^\s,{]+)[\s,]+){2}([^\s,)]+)/i;
/** What else acts by itself as time passes: other sources, formulas of time, and transmission lines. */
const UNANNOUNCED =
  /^[vi]\S* \S+ \S+ .*\b(pwl|sine?|exp|sffm|am|trnoise|trrandom)\b|^[befgrcl]\S* \S+ \S+ .*\btime\b|^[topy]/i;

/**
 * The step limit of a circuit that states none. ngspice shortens its steps for what it has seen change, so it can leap
 * over all that the circuit's own sources do in between. Without such sources, no limit is needed.
 */
export function withOwnPace(setup: Setup, lines: readonly DeckLine[], diagnostics: Diagnostics): Setup {
  let { maxStepSeconds } = setup;
  let hasStepLimit = false;
  let unpaced: DeckLine | undefined;
  for (const line of lines) {
    const { text } = line;
    const hertz = parseNumber(SINE.exec(text)?.[1] ?? '') ?? 0;
    if (hertz > 0) maxStepSeconds = Math.min(maxStepSeconds, 1 / (STEPS_PER_PERIOD * hertz));
    else if (UNANNOUNCED.test(text) && !CORNERED.test(text)) unpaced ??= line;
    hasStepLimit ||= CORNERED.test(text) || UNANNOUNCED.test(text) || /^a|^\.(func|param).*\btime\b/i.test(text);
  }
  if (unpaced) {
    const hint = 'set "maxStep" to less than its shortest pulse, or give the deck a ".tran"';
    diagnostics.warn(
      'no-step-limit',
      'with no limit to its steps, ngspice may leap over what this device does',
      unpaced.at,
      hint,
    );
  }
  return { ...setup, maxStepSeconds, hasStepLimit };
}
