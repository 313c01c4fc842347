import { supplyOf } from '../../../netlist/names';
import { inputs, library, loadTexts, output } from '../../netlist/liberty/rig';
import { load, run } from './harness';

describe('supply names', () => {
  it.each([
    ['power', 'VDD vdd! VNW VPB DVDD iovdd vccd1 vdda2 vddio KAPWR'],
    ['ground', '0 GND VPW VNB DVSS iovss vssd1 vssa2 vssio agnd'],
    [undefined, 'vdd_ok vbp gnd_sense vddd12 advdd'],
  ])('are %s for %s', (supply, names) => {
    expect(names.split(' ').filter((name) => supplyOf(name) !== supply)).toEqual([]);
  });

  const NETLIST = `module top(inout HOT, input a, output y); INV u(.A(a), .Y(n), .HOT(HOT), .COLD(COLD));
    FILL f(.HOT(HOT), .COLD(COLD)); assign y = n & !COLD; endmodule module INV(input A, output Y); not (Y, A); endmodule`;
  const PINS = 'pg_pin (HOT) { pg_type : primary_power; } pg_pin ("COLD") { voltage_name : V; pg_type : "pwell"; }';

  it.each([
    ['the block', {}, { supplies: { power: ['HOT'], ground: ['COLD'] } }],
    ['a library', { 'cells.lib': library(`cell (BUF) { ${PINS + inputs('A') + output('Y', 'A')} }`) }, {}],
  ])('may come from %s', (_, files, options) => {
    const model = loadTexts({ 'top.v': NETLIST, ...files }, options);
    expect(model.ports[0]).toMatchObject({ name: 'HOT', direction: 'input', supply: 'power' });
    expect(run(model, { a: '0:0 5:1' }).waves.y).toBe('0:1 5:0');
  });

  it.each([[[]], [['feed']]])('are not needed to tell that an inout has no driver (shared: %j)', (shared) => {
    const model = load('module dut(inout feed, output y); buf (y, feed); endmodule');
    expect(run(model, { feed: '0:z' }, { shared }).warnings[0].message).toMatch(/nothing drives "feed"$/);
  });
});
