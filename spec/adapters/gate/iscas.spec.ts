import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, SHARED } from '../../harness/outside';
import { loadFiles, randomBelow, run } from './harness';

const FOLDER = join(SHARED, 'circuits/iscas');

describeWith('shared')('the ISCAS circuits', () => {
  it('all load, and give known outputs from known inputs', () => {
    const files = readdirSync(FOLDER);
    expect(files.length).toBeGreaterThan(20);
    for (const file of files) {
      const model = loadFiles([join(FOLDER, file)], { initial: '0', delay: 10 });
      const random = randomBelow(1);
      const stimulus = Object.fromEntries(
        model.ports
          .filter(({ direction }) => direction === 'input')
          .map(({ name }) => [name, /^(clk|CK)$/.test(name) ? '0:0 5000:1 10000:0 15000:1' : `0:${random(2)}`]),
      );
      const { waves, warnings } = run(model, stimulus);
      const unknown = model.ports.filter(({ name, direction }) => direction === 'output' && !/[01]$/.test(waves[name]));
      expect({ file, unknown, warnings }).toEqual({ file, unknown: [], warnings: [] });
    }
  });

  it.each([0, 10])('c6288 multiplies, with a gate delay of %i', (delay) => {
    const model = loadFiles([join(FOLDER, 'c6288.bench')], { delay });
    const namesOf = (wanted) => model.ports.filter(({ direction }) => direction === wanted).map(({ name }) => name);
    const random = randomBelow(7);
    const pairs = [[0xffff, 0xffff], ...Array.from({ length: 20 }, () => [random(65536), random(65536)])];
    const waveOf = (bit) => pairs.map((pair, step) => `${step * 5000}:${(pair[bit >> 4] >> (bit & 15)) & 1}`).join(' ');
    const { changes } = run(model, Object.fromEntries(namesOf('input').map((name, bit) => [name, waveOf(bit)])));

    // The file lists the two highest bits of the product in reverse.
    const outputs = namesOf('output');
    outputs.push(...outputs.splice(30).reverse());
    const bitBefore = (name, end) => changes.findLast(([tick, , changed]) => tick < end && changed === name)[3];
    const products = pairs.map((_, step) =>
      outputs.reduce((sum, name, bit) => sum + bitBefore(name, (step + 1) * 5000) * 2 ** bit, 0),
    );
    expect(products).toEqual(pairs.map(([a, b]) => a * b));
  });
});
