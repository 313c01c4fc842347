import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { describeWith, ROOT, scratch } from './harness/outside';
import { command } from './harness/runs';

const DOCS = readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`);
const PAGES = ['README.md', 'examples/README.md', ...DOCS].filter((name) => name.endsWith('.md'));

const blocksOf = (page, language) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(
    ([, text]) => text,
  );

/** A folder like the one that the reader is in. */
function readersFolder() {
  const folder = scratch();
  for (const name of ['configs', 'examples']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/tutti-sim'));
  return folder;
}

/** The arguments of each `tutti` command in a text. */
const commandsIn = (text) =>
  [...text.matchAll(/^(?:\$ |npm ci && | +)?(?:npx )?tutti ([^#\n]+)/gm)].map(([, line]) =>
    line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'|'$/g, '')),
  );

describe('the manual', () => {
  const schema = JSON.parse(readFileSync(join(ROOT, 'configs/tutti.schema.json'), 'utf8'));
  const validate = new Ajv({ strictTypes: false }).compile(schema);

  it.each(PAGES.filter((page) => blocksOf(page, 'yaml').length > 0))('has YAML that fits the schema in %s', (page) => {
    for (const text of blocksOf(page, 'yaml')) {
      const { register, ...part } = parse(text);
      const blocks = { some: { adapter: 'gate', files: ['some.v'], ...(register && { register }) } };
      expect(validate({ until: '1ns', blocks, ...part }) ? [] : validate.errors).toEqual([]);
    }
  });

  it.each(['README.md', 'docs/tutorials/starting.md', 'docs/reference/commands.md', 'docs/how-to/checkpoints.md'])(
    'has commands that work in %s',
    (page) => {
      const folder = readersFolder();
      // Those that need Icarus are tried below.
      const commands = blocksOf(page, 'sh')
        .flatMap(commandsIn)
        .filter(([name]) => name !== 'sim');
      expect(commands.length).toBeGreaterThan(0);
      for (const args of commands) {
        const { status, stderr } = command(args, folder);
        expect({ args, ranToTheEnd: status === 0 || status === 1 }).toEqual({ args, ranToTheEnd: true });
        expect(stderr).not.toContain('error');
      }
    },
  );

  it.each(['README.md', 'docs/tutorials/starting.md'])('shows what the command prints in %s', (page) => {
    const [session] = blocksOf(page, 'console');
    expect(command(commandsIn(session)[0], readersFolder()).stdout).toContain(session.replace(/.*\n/, ''));
  });

  it.each(
    blocksOf('docs/tutorials/find-a-slow-path.md', 'console').map((session) => [commandsIn(session)[0], session]),
  )('shows what %j prints', (args, session) =>
    expect(command(args, readersFolder()).stdout).toContain(session.replace(/.*\n/, '')),
  );

  it('has a program that uses the library', () => {
    const [program] = blocksOf('docs/how-to/library.md', 'js');
    const { stdout } = spawnSync(process.execPath, ['-e', program], { cwd: readersFolder(), encoding: 'utf8' });
    expect(stdout).toMatch(/^(hold capture .*\n){4}violations\n$/);
  });

  it('names only source files that exist in the page on architecture', () => {
    const page = readFileSync(join(ROOT, 'docs/design/architecture.md'), 'utf8');
    const paths = page.match(/(?<=`)(?!tutti-sim)[\w-]+\/[\w./-]*(?=`)/g);
    expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  });

  it('links only to pages and headings that exist', () => {
    const anchorsOf = (path) =>
      (readFileSync(path, 'utf8').match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    for (const page of PAGES) {
      const prose = readFileSync(join(ROOT, page), 'utf8').replace(/```.*?```|`[^`\n]*`/gs, '');
      for (const [, file, anchor] of prose.matchAll(/\]\(([^)#:]*)(?:#([^)]+))?\)/g)) {
        const path = file ? join(ROOT, page, '..', file) : join(ROOT, page);
        const isThere = existsSync(path) && (!anchor || anchorsOf(path).includes(anchor));
        expect({ page, file, anchor, isThere }).toMatchObject({ isThere: true });
      }
    }
  });
});

it.each(['run', 'check', 'adapters', 'test-adapter', 'explain'])('the example of tutti %s --help works', (name) => {
  const [example] = commandsIn(command([name, '--help']).stdout);
  expect(command(example, readersFolder())).toMatchObject({ status: 0, stderr: '' });
});

describeWith('iverilog', 'cc')('the tutorial on test benches', () => {
  const sessions = blocksOf('docs/tutorials/your-own-test-bench.md', 'console');

  it.each(sessions.map((session) => [commandsIn(session)[0], session]))('shows what %j prints', (args, session) => {
    const { stdout, stderr } = command(args, readersFolder());
    expect(stdout + stderr).toContain(session.replace(/.*\n/, ''));
  });
});
