import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import fc from 'fast-check';
import { CORPUS } from './harness/fuzz-corpus';
import { scratch } from './harness/outside';
import { tutti } from './harness/runs';

const RUNS = Number(process.env.TUTTI_FUZZ_RUNS ?? 20);
const SEED = Number(process.env.TUTTI_FUZZ_SEED ?? 1);
const HANG_MILLISECONDS = 20_000;
const ODD_WORDS = [
  ...'()[]{}"\'`\\*&:;,=#$.+-/\n\té',
  ...['', '0', '-1', '1e999', '1e-999', '4294967296', '99999999999999999999', 'NaN', '/*'],
  ...['__proto__', 'constructor', 'toString'],
];

const edits = fc.array(fc.tuple(fc.nat(6), fc.noBias(fc.nat()), fc.noBias(fc.nat())), { minLength: 1, maxLength: 3 });

function mutate(text, chosen) {
  const words = text.match(/\w+|\s+|[^]/g);
  for (const [kind, one, other] of chosen) {
    const [at, from] = [one % words.length, other % words.length];
    const odd = ODD_WORDS[other % ODD_WORDS.length];
    const numbers = [...words.keys()].filter((index) => /^\d/.test(words[index]));
    if (kind === 0) words.splice(at, 1 + (other % 4));
    else if (kind === 1) words[at] = odd;
    else if (kind === 2) words[at] = words[from];
    else if (kind === 3) words.splice(at, 0, ...words.slice(from, from + 12));
    else if (kind === 4) words.length = at + 1;
    else if (kind === 5) words[numbers[one % numbers.length] ?? at] = odd;
    else words[at] = `${words[at]}`.repeat(3000);
  }
  return words.join('');
}

/** A script's timeout is the one way to end a loop in this thread. */
const withinTime = (step) => {
  const outer = runInThisContext('globalThis');
  outer.fuzzStep = step;
  runInThisContext('fuzzStep()', { timeout: HANG_MILLISECONDS });
};

it.each(Object.keys(CORPUS))('a spoilt %s is read, or refused with diagnostics', (name) => {
  const files = Object.entries(CORPUS[name]).map(([file, text]) => [`mes études/${file}`, text]);
  const folder = join(scratch(Object.fromEntries(files)), 'mes études');
  const plan = () => tutti.createRun(join(folder, 'run.yaml'), { workers: 1 });
  plan();

  const faults = new Map();
  let refused = 0;
  for (const chosen of fc.sample(edits, { seed: SEED, numRuns: RUNS })) {
    const text = mutate(CORPUS[name][name], chosen);
    writeFileSync(join(folder, name), text);
    try {
      withinTime(plan);
    } catch (error) {
      if (error instanceof tutti.InputError && error.diagnostics.length > 0) refused++;
      else faults.set(error.stack.split('\n', 4).join('\n'), text.slice(0, 2000));
    }
  }
  expect([...faults]).toEqual([]);
  expect(refused).toBeGreaterThan(0);
});
