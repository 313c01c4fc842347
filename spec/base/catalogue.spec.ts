import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CATALOGUE } from '../../base/catalogue';
import { ROOT } from '../harness/outside';
import { command } from '../harness/runs';

const PAGE = join(ROOT, 'docs/reference/diagnostics.md');
const CODES = Object.values(CATALOGUE).flatMap(Object.keys);
const SOURCE = ['adapters', 'backplane', 'base', 'cli', 'host', 'netlist', 'support']
  .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => path.endsWith('.ts') && !path.startsWith('base/catalogue/'))
  .map((path) => readFileSync(join(ROOT, path), 'utf8'))
  .join('\n');

const HEAD = `# Errors and warnings

<!-- Generated from base/catalogue/ by UPDATE_DOCS=1 npx jest spec/base/catalogue -->

Each error and warning ends with a code in brackets, such as \`[unknown-key]\`. This page says what each code means and
what to do about it. \`tutti explain unknown-key\` prints the same. An error stops Tutti before the run, with exit code 2.
A warning does not change the exit code.
`;

describe('the catalogue of diagnostics', () => {
  it('has each code once', () => {
    expect(CODES.filter((code, place) => CODES.indexOf(code) !== place)).toEqual([]);
  });

  it('has the codes that are written as properties, which the compiler does not check', () => {
    const written = [...SOURCE.matchAll(/\bcode: '([a-z-]+)'/g)].map(([, code]) => code);
    expect(written.filter((code) => !CODES.includes(code))).toEqual([]);
  });

  it('has no code that nothing reports', () => {
    expect(CODES.filter((code) => !SOURCE.includes(`'${code}'`))).toEqual([]);
  });

  it('has a current reference page (UPDATE_DOCS=1 rewrites it)', () => {
    const topics = Object.entries(CATALOGUE).map(([title, topic]) => {
      const entries = Object.entries(topic).map(([code, sentences]) => `- **${code}**: ${sentences.join(' ')}\n`);
      return `\n## ${title}\n\n${entries.join('')}`;
    });
    if (process.env.UPDATE_DOCS) writeFileSync(PAGE, HEAD + topics.join(''));
    expect(readFileSync(PAGE, 'utf8')).toBe(HEAD + topics.join(''));
  });
});

describe('tutti explain', () => {
  it.each(['missing-unit', '[missing-unit]'])('gives the meaning and the remedy of %s', (code) => {
    expect(command(['explain', code])).toMatchObject({
      status: 0,
      stdout:
        'missing-unit\n  A time or a voltage has no unit.\n  Add one, as in `10ns` or `3.3V`. Only 0 needs none.\n',
    });
  });

  it('lists all codes if it is given none', () => {
    expect(command(['explain']).stdout.match(/(?<=^ {2})\S+/gm)).toEqual(CODES);
  });

  it('suggests the code that was meant', () => {
    expect(command(['explain', 'mising-unit'])).toMatchObject({
      status: 2,
      stderr: 'error: there is no code "mising-unit" [unknown-code]\n  did you mean "missing-unit"?\n',
    });
  });
});
