import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SHARED } from './outside';

/** Each bit's `[picoseconds, letter]` changes, as the acceptance cases' own VCD reader sees them. */
export function acceptanceWaves(path) {
  const script = `import { readFileSync } from 'node:fs';
    const { readVcd } = await import(process.argv[1]);
    console.log(JSON.stringify([...readVcd(readFileSync(process.argv[2], 'utf8'))]));`;
  const reader = pathToFileURL(join(SHARED, 'acceptance/waves.mjs')).href;
  const json = execFileSync(process.execPath, ['--input-type=module', '-e', script, reader, path], {
    maxBuffer: 2 ** 28,
  });
  return new Map(JSON.parse(json.toString()));
}
