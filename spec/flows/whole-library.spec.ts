import { readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { Diagnostics } from '../../base/diagnostic';
import { readText } from '../../base/text';
import { LibertyCells } from '../../netlist/liberty';
import { loadFiles, randomBelow, run, runIcarus } from '../adapters/gate/harness';
import { disagreements, timesByOpenSta, timesOf } from '../harness/opensta';
import { describeWithFlow, OSU } from '../harness/osu-flow';
import { describeWith, scratch } from '../harness/outside';
import { valueAt } from '../harness/runs';
import { timedCircuit } from '../netlist/liberty/rig';

// Any library can be tried: LIBERTY=cells.lib MODELS=udps.v:cells.v npx jest spec/flows/whole-library
const LIBERTY = resolve(process.env.LIBERTY ?? OSU.liberty);
const MODELS = (process.env.MODELS ?? OSU.verilog).split(delimiter).map((path) => resolve(path));
const [STEP_PS, STEPS] = [100_000, Number(process.env.STEPS ?? 400)];
/** Storage starts unknown, and the two simulators take the first values in different orders. */
const FIRST_COMPARED = 50;

function readCells() {
  const library = new LibertyCells(new Diagnostics());
  library.add(readText({ path: LIBERTY }));
  return [...library.names()].map((name) => {
    const ports = library.find(name).ports.filter((port) => !library.supplies.has(port.name));
    const named = (isInput) => ports.filter((port) => (port.direction === 'input') === isInput).map((one) => one.name);
    const inouts = ports.filter((port) => port.direction === 'inout').map((port) => port.name);
    return { name, inputs: named(true), outputs: named(false), inouts };
  });
}

/** An instance of each cell. Each output is a port. */
function moduleOf(top, cells, inputs, netOf, more = '') {
  const outputs = cells.flatMap(({ name, outputs }) => outputs.map((pin) => `${name}_${pin}`));
  const instances = cells.map(({ name, ...pins }) => {
    const ins = pins.inputs.map((pin, place) => `.${pin}(${netOf(name, place)})`);
    return `${name} u_${name} (${[...ins, ...pins.outputs.map((pin) => `.${pin}(${name}_${pin})`)]});`;
  });
  const head = `module ${top}(${[...inputs, ...outputs]}); input ${inputs}; output ${outputs};`;
  return { outputs, text: [head, more, ...instances, 'endmodule\n'].join('\n') };
}

/** Icarus does not drive the delayed nets of timing checks, and refuses some paths. */
const withoutTiming = (verilog) =>
  verilog.replace(/^\s*specify\b[^]*?\bendspecify/gm, (block) => {
    const delayed = [...block.matchAll(/\$(?:setuphold|recrem)\s*\((.*)\)/g)].flatMap(([, list]) => {
      const terms = list.split(',').map((term) => /\w*(?=\s*(?:&&&|$))/.exec(term.trim())[0]);
      return [0, 1].flatMap((place) => (terms[7 + place] ? `assign ${terms[7 + place]} = ${terms[place]};` : []));
    });
    return `\n${[...new Set(delayed)].join(' ')}`;
  });

describeWithFlow('every cell of a library', () => {
  describeWith('iverilog')('beside its Verilog model in Icarus', () => {
    let paths, outputs, stimulus, expected;
    const sampled = (wave = '') => {
      const changes = wave.split(' ').map((change) => change.split(':'));
      return Array.from({ length: STEPS }, (_, step) => valueAt(changes, (step + 1) * STEP_PS - 1) ?? 'x');
    };

    beforeAll(() => {
      const models = MODELS.map((path) => readFileSync(path, 'utf8')).join('\n');
      const cells = readCells().filter(({ name }) => new RegExp(`module\\s+${name}\\b`).test(models));
      const inputs = Array.from(
        { length: Math.max(...cells.map((cell) => cell.inputs.length)) + 2 },
        (_, n) => `i${n}`,
      );
      const outside = cells.flatMap(({ name, inouts }) =>
        inouts.map((pin) => `bufif1 (${name}_${pin}, ${inputs.slice(-2)});`),
      );
      const dut = moduleOf('dut', cells, inputs, (_, place) => inputs[place], outside.join('\n'));
      // One input changes at a time, and the outputs are compared once they have settled.
      const [below, levels] = [randomBelow(1), inputs.map(() => 0)];
      stimulus = Object.fromEntries(inputs.map((name) => [name, '0:0']));
      for (let step = 1; step < STEPS; step++) {
        const bit = below(inputs.length);
        stimulus[inputs[bit]] += ` ${step * STEP_PS}:${(levels[bit] ^= 1)}`;
      }
      outputs = dut.outputs;
      paths = [join(scratch({ 'dut.v': dut.text }), 'dut.v')];
      const text = `${withoutTiming(models)}\n\`timescale 1ps/1ps\n${dut.text}`;
      expected = runIcarus(text, stimulus, outputs, STEPS * STEP_PS);
    });

    it.each([
      ['Liberty', [LIBERTY]],
      ['the same models', MODELS],
      ['both', [LIBERTY, ...MODELS]],
    ])('has the same function from %s, and no warning', (_, files) => {
      const model = loadFiles([...paths, ...files], { top: 'dut' });
      const { waves } = run(model, stimulus, { until: STEPS * STEP_PS });
      const differences = outputs.flatMap((name) => {
        const [ours, theirs] = [waves, expected].map((all) => sampled(all[name]));
        const step = ours.findIndex((value, place) => place >= FIRST_COMPARED && value !== theirs[place]);
        return step < 0 ? [] : `${name} at step ${step}: ${ours[step]} for ${theirs[step]}`;
      });
      expect(Object.keys(expected).length).toBeGreaterThan(0.8 * outputs.length);
      expect([...differences, ...model.warnings.map(({ message }) => message)]).toEqual([]);
    });
  });

  const WIRE_LOAD = `wire_load (added) { capacitance : 0.002; resistance : 0.4; slope : 1; fanout_length (1, 1); }
    default_wire_load : added;\n`;
  const cases = [['min', ''], ['max', ''], ...(process.env.LIBERTY ? [] : [['max', WIRE_LOAD]])];

  it.each(cases)("has OpenSTA's %s delays and limits (%#)", (corner, wires) => {
    const cells = readCells();
    // Each input has a driver of its own, so that its capacitance shows in a delay, and its slew in the cell's.
    const driver = cells.find(({ name, inputs }) => /buf|inv/i.test(name) && inputs.length === 1) ?? cells[0];
    const drivers = cells.flatMap(({ name, inputs }) =>
      inputs.map(
        (_, n) => `${driver.name} d_${name}_${n} (.${driver.inputs[0]}(a), .${driver.outputs[0]}(${name}_${n}));`,
      ),
    );
    const { text, outputs } = moduleOf('top', cells, ['a'], (name, place) => `${name}_${place}`, drivers.join('\n'));
    const folder = scratch({
      'top.v': text,
      'cells.lib': readFileSync(LIBERTY, 'utf8').replace(/^\s*cell\b/m, `${wires}$&`),
    });
    const liberty = join(folder, 'cells.lib');
    const commands = `read_liberty cells.lib\nread_verilog top.v\nlink_design top\nset_cmd_units -time ps -capacitance fF
      set_operating_conditions -analysis_type bc_wc\nset_input_transition 150 a\nset_load 20 [all_outputs]`;
    const theirs = timesByOpenSta(folder, commands, corner);
    const surroundings = new Map([
      ['a', { slewPs: [150, 150] }],
      ...outputs.map((name) => [name, { loadFf: [20, 20] }]),
    ]);
    const ours = timesOf(timedCircuit([join(folder, 'top.v')], [liberty], [], surroundings, corner), corner);
    // OpenSTA does not let an inout pin see the slew that its own cell gives it.
    const fromInouts = cells.flatMap(({ name, inouts }) => inouts.map((pin) => `u_${name} ${pin}>`));
    for (const key of theirs.keys()) if (fromInouts.some((start) => key.startsWith(start))) theirs.delete(key);
    expect(theirs.size).toBeGreaterThan(4 * cells.length);
    expect(disagreements(ours, theirs, 0.01, 0.15)).toEqual([]);
  });
});
