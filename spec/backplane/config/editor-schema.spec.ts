import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { editorSchema } from '../../../backplane/config/editor-schema';
import { builtInDeclarations } from '../../../host/declarations';
import { ROOT } from '../../harness/outside';

const CONFIGS = join(ROOT, 'configs');
const PATH = join(CONFIGS, 'tutti.schema.json');

describe('the schema for editors', () => {
  const schema = JSON.parse(JSON.stringify(editorSchema(builtInDeclarations)));
  // Strict, so that a keyword of ours that was left in is an error.
  const validate = new Ajv({ strictTypes: false }).compile(schema);
  const errorsOf = (text) => (validate(parse(text, { merge: true })) ? [] : validate.errors);

  it('is current (UPDATE_SCHEMA=1 rewrites it)', () => {
    if (process.env.UPDATE_SCHEMA) writeFileSync(PATH, `${JSON.stringify(schema, null, 2)}\n`);
    expect(JSON.parse(readFileSync(PATH, 'utf8'))).toEqual(schema);
  });

  it("accepts the manual's example and the configurations that we ship", () => {
    const example = /```yaml\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/reference/configuration.md'), 'utf8'))[1];
    const shipped = readdirSync(CONFIGS).filter((name) => name.endsWith('.yaml'));
    expect([example, ...shipped.map((name) => readFileSync(join(CONFIGS, name), 'utf8'))].flatMap(errorsOf)).toEqual(
      [],
    );
  });

  it('accepts names that look like numbers, and one name for a list', () => {
    expect(
      errorsOf('{ until: 1e3 PS, probes: [545], blocks: { b: { adapter: gate, files: a.v, initial: 0 } } }'),
    ).toEqual([]);
  });

  it.each(['delay: 3', 'filse: [a.v]', 'supply: 3ns'])('refuses %s in a block', (option) => {
    expect(errorsOf(`blocks: { b: { adapter: gate, files: [a.v], ${option} } }`)).not.toEqual([]);
  });
});
