import { describeWith } from '../../harness/outside';
import { chooser, circuitOf, clocked, respond, respondInIcarus } from './support';

const SEEDS = Array.from({ length: Number(process.env.TUTTI_SEEDS ?? 3) }, (_, seed) => seed + 1);
const INPUTS = `
  wire [4:0] a = in[5:1]; wire signed [3:0] b = in[9:6]; wire [0:2] c = in[12:10];
  wire signed [1:0] d = in[14:13]; wire e = in[15]; wire [9:4] f = in[21:16];`;
const LEAVES = 'a b c d e f b d a[3:1] c[0:1] f[5] b[3] a[c] f[a] c[d] f[c+:2] a[b-:3] c[d+:2]'.split(' ');
const UNARY = '- ~ ! & | ^ ~& ~| ~^ $signed $unsigned'.split(' ');
const BINARY = '+ - * / % & | ^ ~^ && || == != === !== < <= > >= << >> <<< >>>'.split(' ');

function randomExpression(choose, depth, leaves = LEAVES) {
  const { below, pick, digits } = choose;
  const inner = () => randomExpression(choose, depth - 1, leaves);
  if (depth <= 0 || below(8) === 0) {
    const width = 1 + below(6);
    return below(5) > 0 ? pick(leaves) : `${width}'${pick(['b', 'sb'])}${digits(width)}`;
  }
  return pick([
    () => `${pick(UNARY)}(${inner()})`.replace(/.*/, '($&)'),
    ...Array(4).fill(() => `(${inner()} ${pick(BINARY)} ${inner()})`),
    () => `(${inner()} ${pick(BINARY)} ${inner()} ${pick(BINARY)} ${inner()})`,
    // Icarus keeps z where both arms are z and the condition is unknown. The standard gives x.
    () => `(${inner()} ? ${inner()} : (~${inner()}))`,
    () => `{${inner()}, {${1 + below(2)}{${inner()}}}}`,
  ])();
}

function randomWords(choose, count) {
  return Array.from({ length: count }, (_, step) => choose.digits(21, step % 3 === 2 ? '01010101010101xz' : '01'));
}

function randomStatement(choose, depth, variables, operator, leaves) {
  const { below, pick, digits } = choose;
  const value = () => randomExpression(choose, below(2), leaves);
  const inner = () => randomStatement(choose, depth - 1, variables, operator, leaves);
  if (depth <= 0) {
    const name = pick(variables);
    const target = pick([name, name, `${name}[2:1]`, `${name}[c]`, `${name}[e+:2]`, `{${name}[0], ${name}[3]}`]);
    return `${target} ${operator} ${value()};`;
  }
  const label = () => `3'b${digits(3, '010101xz')}`;
  return pick([
    () => `begin if (${value()}) ${inner()} end`,
    () => `if (${value()}) ${inner()} else ${inner()}`,
    () => `begin ${inner()} ${inner()} ${inner()} end`,
    () => `${pick(['case', 'casez', 'casex'])} (${pick(['c', 'a[2:0]', 'd'])})
      ${label()}, ${label()}: ${inner()} ${label()}: ${inner()} ${below(2) ? `default: ${inner()}` : ''} endcase`,
  ])();
}

/** Each piece drives `width` bits of the output, so that a failure shows which piece of Verilog is at fault. */
function expectAgreement(body, pieces, width, vectors) {
  const verilog = `\`timescale 1ps/1ps
    module dut(input [21:0] in, output [${pieces.length * width - 1}:0] out); ${INPUTS}\n${body}\nendmodule`;
  const [ours, theirs] = [
    respond(circuitOf(verilog), vectors),
    respondInIcarus(verilog, vectors, pieces.length * width),
  ];
  const differences = pieces.flatMap((piece, index) => {
    const part = (output) => output.substr((pieces.length - 1 - index) * width, width);
    const step = vectors.findIndex((_, step) => part(ours[step]) !== part(theirs[step]));
    return step < 0 ? [] : `${piece} with in=${vectors[step]}: ${part(ours[step])}, not ${part(theirs[step])}`;
  });
  expect(differences).toEqual([]);
}

describeWith('iverilog')('beside Icarus Verilog', () => {
  it.each(SEEDS)('sizes, signs and evaluates random expressions, with x and z (seed %d)', (seed) => {
    const choose = chooser(seed);
    const pieces = Array.from({ length: 80 }, () => randomExpression(choose, 1 + choose.below(3)));
    pieces.push('b ** d', 'a ** c', 'b ** c', 'd ** b', 'a / 3 - 1', '-b >>> 1', "e ? 'bz : a", '"A" + a', 'a[2] << 7');
    // Procedural, since Icarus takes short cuts with z in continuous assignments.
    const body = pieces.map(
      (piece, index) =>
        `reg [7:0] r${index}; always @(in) r${index} = ${piece}; assign out[${8 * index}+:8] = r${index};`,
    );
    expectAgreement(
      body.join('\n'),
      pieces,
      8,
      randomWords(choose, 45).map((word) => `${word}0`),
    );
  });

  it.each(SEEDS)('runs random clocked blocks, blocking and not (seed %d)', (seed) => {
    const choose = chooser(seed);
    const pieces = Array.from({ length: 16 }, (_, index) => {
      const [p, q] = [`p${index}`, `q${index}`];
      const operator = choose.pick(['=', '<=', '<= #5']);
      const statement = randomStatement(choose, 3, [p, q], operator, [...LEAVES, p, q, p, q, `${p}[c]`]);
      const [events, reset] = choose.pick([
        ['posedge in[0]', ''],
        ['negedge in[0]', ''],
        ['posedge in[0] or negedge e', `if (!e) {${p}, ${q}} ${operator} 8'h5a; else`],
      ]);
      return `reg [3:0] ${p} = 3, ${q}; assign out[${8 * index}+:8] = {${p}, ${q}};
        always @(${events}) ${reset} ${statement}`;
    });
    // The first x-to-0 of a signal is an edge in Icarus alone, and the reset must not move with the data.
    const words = randomWords(choose, 30).map(
      (word, step) => `${word.slice(0, 6)}${step % 7 === 5 ? 0 : 1}${word.slice(7)}`,
    );
    const body = pieces.join('\n').replaceAll('negedge in[0]', 'negedge late');
    expectAgreement(`wire late = in[0] !== 1'b1;\n${body}`, pieces, 8, clocked(words));
  });

  it.each(SEEDS)('runs random combinational blocks and latches (seed %d)', (seed) => {
    const choose = chooser(seed);
    const pieces = Array.from({ length: 16 }, (_, index) => {
      const [p, q] = [`p${index}`, `q${index}`];
      const statement = randomStatement(choose, 3, [p, q], '=', [...LEAVES, p]);
      return `reg [3:0] ${p}, ${q}; assign out[${8 * index}+:8] = {${p}, ${q}};
        always @(a, b, c, d, e, f) begin ${p} = a; ${statement} end`;
    });
    expectAgreement(
      pieces.join('\n'),
      pieces,
      8,
      randomWords(choose, 45).map((word) => `${word}0`),
    );
  });

  it('runs functions, loops, memories, generate blocks, parameters and instance arrays', () => {
    const body = `
      function [3:0] ones(input [5:0] word); integer i;
        begin ones = 0; for (i = 0; i < 6; i = i + 1) ones = ones + word[i]; end
      endfunction
      function integer log2; input integer n; log2 = n <= 1 ? 0 : 1 + (n > 2) + (n > 4); endfunction
      localparam DEPTH = 6, BITS = log2(DEPTH);
      reg [3:0] memory [DEPTH:1]; integer k;
      initial for (k = 1; k <= DEPTH; k = k + 1) memory[k] = k * 3;
      always @(posedge in[0]) begin if (e) memory[c] <= b; memory[a[BITS-1:0]][$unsigned(d)] <= e; end
      assign out[7:0] = {ones(f), memory[f[6:4]]};
      genvar g;
      generate for (g = 0; g < 4; g = g + 1) begin : stage
        wire carry;
        if (g == 0) assign {carry, out[8]} = a[0] + b[0];
        else assign {carry, out[8 + g]} = a[g] + b[g] + stage[g - 1].carry;
      end endgenerate
      nand row [3:0] (out[15:12], a[4:1], e);
      scale #(.BY(3)) named (a[3:0], out[19:16]);
      scale #(2, 5) pair [0:1] (b, out[23:20]);
      scale changed (.x(b), .y(out[27:24]));
      defparam changed.BY = -1;
      scale #(2) narrow (f, out[31:28]);
      endmodule
      module scale #(parameter W = 4, BY = 1) (input [W-1:0] x, output [W-1:0] y); assign y = x * BY;`;
    expectAgreement(body, ['memory', 'generate', 'parameters', 'defparam'], 8, clocked(randomWords(chooser(1), 40)));
  });
});
