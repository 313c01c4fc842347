import { join } from 'node:path';
import { Linter } from 'eslint';
import { parser } from 'typescript-eslint';
import layers from '../../tools/layers';
import { ROOT } from '../harness/outside';

/** What the rules say of a file, if it had this text. */
function lint(file, text) {
  const rules = { 'layers/order': 2, 'layers/no-circle': 2 } as const;
  const config = { files: ['**/*.ts'], languageOptions: { parser }, plugins: { layers }, rules };
  return new Linter({ cwd: ROOT }).verify(text, config, join(ROOT, file)).map(({ message }) => message);
}

describe('the lint rules for layers', () => {
  it.each([
    ['backplane/planner/new.ts', "import { Channel } from '../schedule/channel';"],
    ['adapters/swec/new.ts', "import { Logic } from '../../backplane/contract'; import '../../support/recognition';"],
    ['viewer/new.ts', "import type { PageData } from '../backplane/results/page/data';"],
  ])('let %s have %s', (file, text) => expect(lint(file, text)).toEqual([]));

  it.each([
    ['backplane/plan/new.ts', "import type { Channel } from '../schedule/channel';", 'lies below backplane/schedule'],
    ['backplane/plan/new.ts', "export * from '../schedule/channel';", 'lies below backplane/schedule'],
    ['backplane/kit/new.ts', "const lazy = () => require('../../index');", 'lies below index.ts'],
    ['base/new.ts', "type Names = typeof import('../netlist/names');", 'lies below netlist'],
    ['adapters/swec/new.ts', "import '../gate';", 'never import each other'],
    ['support/new.ts', "import '../backplane/plan/types';", 'only backplane/contract'],
    ['viewer/new.ts', "import type { Plan } from '../backplane/plan/types';", 'only the types of backplane/results'],
    ['backplane/loose.ts', '', 'none of the layers'],
    [
      'base/diagnostic.ts',
      "import type { SourceText } from './text';",
      'circle: base/diagnostic.ts -> base/text.ts ->',
    ],
  ])('refuse in %s: %s', (file, text, why) => expect(lint(file, text)).toEqual([expect.stringContaining(why)]));
});
