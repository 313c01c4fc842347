import { Diagnostics } from '../../base/diagnostic';
import { SourceText } from '../../base/text';
import { readBench } from '../../netlist/bench';
import { GateKind } from '../../netlist/gates';

function read(text) {
  const diagnostics = new Diagnostics();
  const circuit = readBench(new SourceText('a.bench', text), diagnostics);
  return {
    circuit,
    ports: circuit.ports().map(({ direction, name, index }) => [direction, name, index].join(' ').trim()),
    faults: diagnostics.all.map(({ at, message, hint }) => `${at.line}:${at.column} ${message} (${hint})`),
  };
}

describe('the .bench reader', () => {
  it('reads any case and spacing, comments, and lists that run on', () => {
    const { circuit, ports, faults } = read('# c\n input ( 1 )\nINPUT(b[2]) # bit\nOUTPUT(y)\n\ty=nand(1,\n  b[2])');
    expect(faults).toEqual([]);
    expect(ports).toEqual(['input 1', 'input b 2', 'output y']);
    expect([...circuit.gateKinds.view(), ...circuit.inputsOf(0)]).toEqual([GateKind.Nand, 0, 1]);
  });

  it.each(['', 'INPUT(clk)\n'])('gives flip-flops one port clk, after %j', (declared) => {
    expect(read(`${declared}OUTPUT(q)\nq = DFF(p)\np = DFF(q)`).ports).toEqual(['input clk', 'output q']);
  });

  it('lists a signal that is both input and output once, as an input', () => {
    expect(read('OUTPUT(a)\nINPUT(a)\nOUTPUT(a)').ports).toEqual(['input a']);
  });

  it('reports all faulty lines together', () => {
    expect(read('INPUT(a)\ny = NAMD(a, a)\nz = NOT(a, a)\na = BUFF(y)\nOUTPUT y\nw = OR(a,,a)').faults).toEqual([
      '2:5 there is no gate "NAMD" (did you mean "NAND"?)',
      '3:5 NOT takes 1 input, but "z" has 2 (undefined)',
      '4:1 "a" is already defined on line 1 (rename or remove one of them)',
      '5:1 this is not a .bench statement (write INPUT(a), OUTPUT(y) or y = NAND(a, b), one to a line)',
      '6:5 the inputs of "w" are malformed (put one comma between names)',
    ]);
  });

  it.each([
    ['INPUT(alpha)\nOUTPUT(y)\ny = NOT(alpah)', '3:1 nothing defines "alpah" (did you mean "alpha"?)'],
    ['OUTPUT(q)\nclk = NOT(q)\nq = DFF(q)', '2:1 "clk" is the clock port of the flip-flops (rename this signal)'],
    ['# nothing', '1:1 this file has no INPUT or OUTPUT (is it a .bench netlist?)'],
  ])('refuses %j', (text, fault) => {
    expect(read(text).faults).toEqual([fault]);
  });
});
