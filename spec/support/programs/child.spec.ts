import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../../support/programs/cache';
import { Child } from '../../../support/programs/child';
import { requireProgram } from '../../../support/programs/programs';
import { scratch } from '../../harness/outside';

describe('a child process', () => {
  it('exchanges more than a pipe holds, while it also prints', () => {
    let printed = 0;
    const child = new Child({
      name: 'echo',
      program: process.execPath,
      args: ['-e', 'process.stdin.pipe(process.stdout); process.stdin.pipe(process.stderr)'],
      pipes: 'standard',
      timeoutMilliseconds: 30_000,
      onLine: (line) => void (printed += line.length),
    });
    child.write(`${'x'.repeat(500_000)}\r\n`);
    expect(child.readLine()).toHaveLength(500_000);
    expect(child.close()).toBe(true);
    expect(printed).toBe(500_000);
  });

  it('is refused with advice if its program is missing', () => {
    const missing = () => requireProgram({ name: 'no-such-simulator', debianPackage: 'simulators' });
    expect(missing).toThrow('this needs the program "no-such-simulator", which is not on PATH');
  });
});

describe('the build cache', () => {
  const folder = scratch({ 'header.h': 'one' });
  const header = join(folder, 'header.h');
  beforeAll(() => (process.env.TUTTI_CACHE = join(folder, 'cache')));

  it('builds once for each key and each content of what was read', () => {
    let builds = 0;
    const get = (key) => cached('test', key, () => ({ facts: ++builds, dependencies: [header] })).facts;
    const before = [get('a'), get('a'), get('b')];
    writeFileSync(header, 'two');
    const changed = get('a');
    writeFileSync(header, 'one');
    expect([...before, changed, get('a')]).toEqual([1, 1, 2, 3, 1]);
  });

  it('keeps the entry of a run that finishes the same build first', () => {
    const build = (text) => (draft) => ({ facts: writeFileSync(join(draft, 'result'), text) });
    const entry = cached('test', 'race', (draft) => (cached('test', 'race', build('first')), build('second')(draft)));
    expect(readFileSync(join(entry.folder, 'result'), 'utf8')).toBe('first');
  });

  it('keeps nothing of a build that fails', () => {
    const failing = (draft) => (mkdirSync(join(draft, 'half')), requireProgram({ name: 'no-such-compiler' }));
    expect(() => cached('test', 'fails', failing)).toThrow('no-such-compiler');
    expect(cached('test', 'fails', () => ({ facts: 'built' })).facts).toBe('built');
  });
});
