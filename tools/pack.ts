// The last step of the build. Finding, reading and compiling some 450 modules takes longer than a small run does.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { builtFile, packageFile } from '../base/package-files';
import { CODE_CACHE_FILE, compileEntries, ENTRIES_FILE, HEAD } from '../host/compile';
import { precompileSchemas } from './precompile';

const ROOT = packageFile('.');
/** Native, or large and seldom needed. */
const LEFT_OUT = ['koffi', 'ml-matrix', 'pako', 'resolve.exports', 'sucrase'];

/** The licences of the packages whose code is packed. */
function licences(inputs: readonly string[]): string {
  const packages = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const texts = [...packages].flatMap((folder) =>
    readdirSync(join(ROOT, folder))
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(ROOT, folder, name), 'utf8')}`),
  );
  return texts.join('\n\n');
}

/** Such text needs no decoding. Other letters are left only in comments and in patterns, which read the escapes. */
function toAscii(code: string): string {
  return code.replace(/[\x80-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Bytecode exists only for functions that have run, so a design that needs the usual ones runs first. */
function saveBytecode(): void {
  rmSync(CODE_CACHE_FILE, { force: true });
  const { entries, script } = compileEntries();
  const out = mkdtempSync(join(tmpdir(), 'tutti-pack-'));
  process.argv = [process.execPath, 'tutti', 'run', join(ROOT, 'tools/warm-up/run.yaml'), '--out', out];
  console.log = (): void => {};
  process.once('exit', () => {
    writeFileSync(CODE_CACHE_FILE, script.createCachedData());
    rmSync(out, { recursive: true });
  });
  entries.command();
}

/** The one script and style sheet of report.html. Its types are checked by `npm run lint`. */
async function packViewer(): Promise<void> {
  await build({
    absWorkingDir: ROOT,
    entryPoints: ['viewer/main.ts', 'viewer/main.css'],
    outdir: builtFile('viewer'),
    bundle: true,
    target: 'es2022',
    logLevel: 'error',
  });
}

async function pack(): Promise<void> {
  await packViewer();
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [ENTRIES_FILE],
    outfile: ENTRIES_FILE,
    allowOverwrite: true,
    bundle: true,
    platform: 'node',
    external: LEFT_OUT,
    banner: { js: HEAD },
    footer: { js: '})' },
    plugins: [precompileSchemas],
    metafile: true,
    logLevel: 'error',
  });
  writeFileSync(ENTRIES_FILE, toAscii(readFileSync(ENTRIES_FILE, 'utf8')));
  writeFileSync(builtFile('THIRD-PARTY-LICENSES.txt'), licences(Object.keys(metafile.inputs)));
  saveBytecode();
}

void pack();
