import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics } from '../../../base/diagnostic';
import { readVerilog } from '../../../netlist/verilog';
import { describeWith, scratch, SHARED } from '../../harness/outside';
import { chooser, respond, respondInIcarus } from './support';

const SKY130 = ['sky130_hd_primitives.v', 'sky130_hd.v'].map((name) => join(SHARED, 'circuits/sky130/cells', name));

function readPaths(paths, defines) {
  return readVerilog(
    paths.map((path) => ({ path })),
    { defines, femtosecondsPerTick: 1000 },
    new Diagnostics(),
  );
}

describeWith('shared', 'iverilog')('the sky130 cell models', () => {
  it.each([
    {},
    { USE_POWER_PINS: '' },
    { FUNCTIONAL: '', UNIT_DELAY: '#1' },
    { FUNCTIONAL: '', UNIT_DELAY: '', USE_POWER_PINS: '' },
  ])('load under a placed design, unedited, with %j', (defines) => {
    const circuit = readPaths([join(SHARED, 'circuits/sky130/gcd/gcd_sky130hd.v'), ...SKY130], defines);
    expect(circuit.scopeCells[0]).toBe('gcd');
    expect(circuit.ports()).toHaveLength(54);
  });

  it('each behave as in Icarus Verilog', () => {
    const names = new Set(readFileSync(SKY130[1], 'utf8').match(/(?<=^module )\w+_1\b/gm));
    const defines = { FUNCTIONAL: '', UNIT_DELAY: '#0.002' };
    const write = (text) => join(scratch({ 'dut.v': text }), 'dut.v');
    const bare = readPaths(
      [write(`module dut; ${[...names].map((name) => `${name} ${name}();`).join('')} endmodule`), ...SKY130],
      defines,
    );
    let width = 0;
    const instances = Array.from(bare.childrenOf(0), (scope) => {
      let inputs = 0;
      const nets = bare
        .pinsOf(scope)
        .map(({ direction }) => (direction === 'output' ? `out[${width++}]` : `in[${inputs++}]`));
      return `${bare.scopeCells[scope]} u${scope}(${nets});`;
    });
    const verilog = `module dut(input [7:0] in, output [${width - 1}:0] out); ${instances.join('\n')} endmodule`;
    const { below } = chooser(5);
    const word = Array(8).fill(0);
    const steps = Array.from({ length: 400 }, () => ((word[below(8)] ^= 1), word.join('')));
    const flags = ['-DFUNCTIONAL', `-DUNIT_DELAY=${defines.UNIT_DELAY}`];
    const expected = respondInIcarus(verilog, steps, width, SKY130, flags);
    expect(respond(readPaths([write(verilog), ...SKY130], defines), steps).slice(200)).toEqual(expected.slice(200));
  });
});
