import { type Child, html } from './dom';

const TERMS = {
  barrier:
    'the copy of a register block that drives the rest of the design. It takes its data once a cycle, so that the blocks of a loop can run side by side.',
  shadow:
    'a second copy, which gets its inputs at their true times and drives nothing. Where it differs from the barrier, the real circuit would not do what the waveforms show.',
};

/** Says what a barrier and a shadow are, if either is among some words of Tutti's own. */
export function explainTerms(words: readonly (string | undefined)[]): Child {
  if (!words.some((word) => /\b(barrier|shadow)\b/.test(word ?? ''))) return undefined;
  return html(
    'p',
    { class: 'note terms' },
    Object.entries(TERMS).map(([term, meaning]) => ['A ', html('dfn', {}, term), ` is ${meaning} `]),
  );
}
