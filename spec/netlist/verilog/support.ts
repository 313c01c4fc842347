import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { modelOf } from '../../../adapters/gate/model';
import { Logic } from '../../../backplane/contract';
import { Diagnostics } from '../../../base/diagnostic';
import { formatBitName } from '../../../netlist/names';
import { readVerilog } from '../../../netlist/verilog';
import { run } from '../../adapters/gate/harness';
import { scratch } from '../../harness/outside';

/** Reads the files that are not headers. A string stands for one file, `dut.v`. */
export function read(files, options = {}, reader = readVerilog) {
  const texts = typeof files === 'string' ? { 'dut.v': files } : files;
  const folder = scratch(texts);
  const requests = Object.keys(texts)
    .filter((name) => !name.endsWith('.vh'))
    .map((name) => ({ path: join(folder, name) }));
  const diagnostics = new Diagnostics();
  const circuit = diagnostics.attempt(() => reader(requests, { femtosecondsPerTick: 1000, ...options }, diagnostics));
  const messages = diagnostics.all.map(({ severity, at, code, message, hint }) =>
    `${at?.file}:${at?.line}:${at?.column} ${severity} ${code}: ${message}${hint ? `; ${hint}` : ''}`.replaceAll(
      `${folder}/`,
      '',
    ),
  );
  return { circuit, messages };
}

export function circuitOf(files, options?, reader?) {
  const { circuit, messages } = read(files, options, reader);
  if (!circuit) throw new Error(messages.join('\n'));
  return circuit;
}

export const namesOf = (circuit) =>
  Array.from({ length: circuit.namedNets.length }, (_, row) => {
    const name = circuit.netName(row);
    return [...circuit.pathOf(name.scope), formatBitName(name)].join('.');
  });

/** The waves of the outputs, each written as `0:1 50:x`, like those of `stimulus`. */
export function simulate(circuit, stimulus = {}) {
  const settings = { delay: 0, initial: Logic.X, violatedGoesToX: false };
  return run(modelOf(circuit, settings, new Diagnostics()), stimulus).waves;
}

const STEP = 100;

/** Gives each vector in turn to the bus `in`, and returns the bus `out` after each. Both end at bit 0. */
export function respond(circuit, vectors) {
  const stimulus = Object.fromEntries(
    Array.from(vectors[0], (_, bit) => [
      `in[${bit}]`,
      vectors.map((vector, step) => `${step * STEP}:${vector.at(-1 - bit)}`).join(' '),
    ]),
  );
  const waves = simulate(circuit, stimulus);
  const bits = circuit
    .ports()
    .filter(({ name }) => name === 'out')
    .map(({ index }) => (waves[`out[${index}]`] ?? '').split(' ').filter(Boolean));
  return vectors.map((_, step) =>
    bits.map((wave) => wave.findLast((change) => parseInt(change) < (step + 1) * STEP)?.at(-1) ?? 'x').join(''),
  );
}

/** What Icarus Verilog answers for the module `dut`, as `respond` does. */
export function respondInIcarus(verilog, vectors, outputWidth, libraries = [], flags = []) {
  const bench = `module bench;
    reg [${vectors[0].length - 1}:0] in;
    wire [${outputWidth - 1}:0] out;
    dut dut(.in(in), .out(out));
    initial begin
      #0 ${vectors.map((vector) => `in = ${vector.length}'b${vector}; #${STEP - 1} $display("%b", out); #1;`).join('\n')}
    end
  endmodule`;
  const cwd = scratch({ 'all.v': `\`timescale 1ps/1ps\n${bench}\n${verilog}\n` });
  const command = ['-gstrict-expr-width', ...flags, '-s', 'bench', '-o', 'all.vvp', 'all.v', ...libraries];
  execFileSync('iverilog', command, { cwd, stdio: 'pipe' });
  return execFileSync('vvp', ['-n', 'all.vvp'], { cwd, encoding: 'utf8' }).trim().split('\n');
}

/** Seeded choices. */
export function chooser(seed) {
  let state = Math.imul(seed, 0x9e3779b1) >>> 0;
  const below = (bound) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound);
  const pick = (choices) => choices[below(choices.length)];
  const digits = (width, alphabet = '01') => Array.from({ length: width }, () => pick(alphabet)).join('');
  return { below, pick, digits };
}

/** Each word with the clock, which is bit 0, first unmoved, then high, then low. */
export const clocked = (words) => words.flatMap((word) => [`${word}0`, `${word}1`, `${word}0`]);
