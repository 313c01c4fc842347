import { join } from 'node:path';
import ts from 'typescript';
import { ROOT, scratch } from '../../harness/outside';

it('the type Adapter gives least delays only to simulations that settle', () => {
  const source = `import type { Adapter, SettlingSimulation, Simulation } from ${JSON.stringify(join(ROOT, 'dist/backplane/contract'))};
    declare const plain: Simulation, settling: SettlingSimulation;
    const model = { design: 0, ports: [], cost: 1, nodes: () => [] };
    const withDelays = { ...model, lookahead: { leastDelays: () => [] } };
    export const both: Adapter = { load: () => withDelays, start: () => settling };
    export const neither: Adapter = { load: () => ({ ...model, lookahead: { blindStep: 5 } }), start: () => plain };
    export const wrong: Adapter = { load: () => withDelays, start: () => plain };`;
  const path = join(scratch({ 'adapters.ts': source }), 'adapters.ts');
  const program = ts.createProgram([path], { strict: true, lib: ['lib.es2023.d.ts'], types: [] });
  const faults = program.getSemanticDiagnostics(program.getSourceFile(path));
  expect(faults.map(({ start }) => source.slice(0, start).split('\n').length)).toEqual([7]);
});
