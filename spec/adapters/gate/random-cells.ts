import { randomBelow } from './harness';

const PRIMITIVES = `
primitive flop (q, d, clk, clear, notifier); output q; reg q; input d, clk, clear, notifier;
  table
    0 r ? ? : ? : 0;  1 r 0 ? : ? : 1;  1 p 0 ? : 1 : 1;  0 p ? ? : 0 : 0;  ? n ? ? : ? : -;
    * ? ? ? : ? : -;  ? ? 1 ? : ? : 0;  ? ? f ? : ? : -;  ? ? * ? : 0 : 0;  ? ? ? * : ? : x;
  endtable
endprimitive
primitive latch (q, d, gate, notifier); output q; reg q; input d, gate, notifier;
  table 0 1 ? : ? : 0;  1 1 ? : ? : 1;  ? 0 ? : ? : -;  1 x ? : 1 : 1;  ? ? * : ? : x; endtable
endprimitive
primitive vote (y, a, b, c, d, e); output y; input a, b, c, d, e;
  table 1 1 ? ? ? : 1;  ? ? 1 1 ? : 1;  0 ? 0 ? ? : 0;  ? 0 ? 0 1 : 0;  0 1 1 0 0 : 1; endtable
endprimitive`;

/** A seeded library, a netlist of its cells, an SDF file and a stimulus. Times are multiples of `scale` ticks. */
export function randomCells(seed: number, { scale = 1, steps = 150, isWild = true } = {}) {
  const below = randomBelow(Math.imul(seed + 1, 0x9e3779b1));
  const pick = (list) => list[below(list.length)];
  const oneIn = (count) => below(count) === 0;
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const delay = () => scale * (oneIn(9) ? 0 : 1 + below(12));
  const limit = () => scale * (below(16) - 5);

  function pathsOf(inputs, output) {
    return inputs.flatMap((from) => {
      const others = inputs.filter((other) => other !== from);
      const path = (head, edge = '') => ({ from, output, head, edge });
      if (oneIn(12)) return [];
      if (oneIn(8)) return oneIn(2) ? [path('', 'posedge'), path('', 'negedge')] : [path('', 'posedge')];
      if (others.length === 0 || !oneIn(3)) return [path('')];
      const conditions = [pick(others), `!${pick(others)}`, `${pick(others)}&${pick(others)}`].slice(below(3));
      return [...conditions.map((condition) => path(`if (${condition})`)), ...(oneIn(2) ? [path('ifnone')] : [])];
    });
  }

  function logicCell(name) {
    const inputs = ['A', 'B', 'C', 'D', 'E'].slice(0, 1 + below(5));
    const outputs = oneIn(5) ? ['Y', 'Z'] : ['Y'];
    const nets = [...inputs];
    const gate = (output) => {
      if (oneIn(10)) return `vote (${output}, ${times(5, () => pick(nets))});`;
      const odd = oneIn(25) ? `#${scale} ` : '';
      const kind = pick(['and', 'nand', 'or', 'nor', 'xor', 'xnor', 'xor']);
      return `${kind} ${odd}(${output}, ${nets.at(-1)}, ${times(1 + below(2), () => pick(nets))});`;
    };
    const gates = times(below(3), (index) => [gate(`n${index}`), nets.push(`n${index}`)][0]);
    const isThreeState = isWild && oneIn(8);
    gates.push(isThreeState ? `bufif1 (Y, ${nets.at(-1)}, ${pick(inputs)});` : gate('Y'));
    if (outputs.length > 1) gates.push(oneIn(2) ? 'not (Z, Y);' : gate('Z'));
    const paths = outputs.flatMap((output) => pathsOf(inputs, output));
    return { name, inputs, outputs, gates, paths, checks: [], isThreeState };
  }

  function storageCell(name) {
    const isLatch = oneIn(4);
    const hasDelayedNets = oneIn(2);
    const [d, clock] = hasDelayedNets ? ['dD', 'dCK'] : ['D', 'CK'];
    const notifier = oneIn(4) ? "1'b0" : 'notifier';
    const gates = [
      `reg notifier; wire dD, dCK, live; not (live, R); buf (Q, state);`,
      oneIn(3) ? `xor (data, ${d}, S);` : `buf (data, ${d});`,
      oneIn(4) ? `not (clock, ${clock});` : `buf (clock, ${clock});`,
      isLatch ? `latch (state, data, clock, ${notifier});` : `flop (state, data, clock, R, ${notifier});`,
    ];
    const outputs = oneIn(3) ? ['Q', 'QN'] : ['Q'];
    if (outputs.length > 1) gates.push('not (QN, state);');
    const edge = () => pick(['posedge', 'posedge', 'negedge']);
    const when = () => (oneIn(3) ? ` &&& ${pick(['live', 'S', 'D'])}` : '');
    const tail = hasDelayedNets ? ', , , dCK, dD' : '';
    const clockEdge = edge();
    const checks = [
      ...(oneIn(2) ? ['posedge ', 'negedge '] : ['']).map((data) => ({
        text: `$setuphold(${clockEdge} CK${when()}, ${data}D${when()}, ${limit()}, ${limit()}, notifier${tail});`,
        sdf: () => `(SETUPHOLD ${data ? `(${data}D)` : 'D'} (${clockEdge} CK) (${limit()}) (${limit()}))`,
      })),
      ...[
        { text: `$recrem(negedge R, ${clockEdge} CK${when()}, ${limit()}, ${limit()}, notifier);` },
        { text: `$width(posedge CK${when()}, ${scale * below(25)}, ${scale * below(4)}, notifier);` },
        { text: `$width(negedge CK, ${scale * below(25)});` },
        { text: `$period(${edge()} CK${when()}, ${scale * below(50)}, notifier);` },
        { text: `$width(posedge R, ${scale * below(25)});` },
        { text: `$setup(S, ${edge()} CK, ${Math.abs(limit())}); $hold(${edge()} CK, S, ${Math.abs(limit())});` },
        { text: `$hold(posedge S, CK, ${Math.abs(limit())}); $setup(CK, negedge S, ${Math.abs(limit())});` },
      ].filter(() => oneIn(2)),
    ];
    const paths = outputs.flatMap((output) => pathsOf(isLatch ? ['CK', 'D'] : ['CK', 'R'], output));
    return { name, inputs: ['CK', 'D', 'R', 'S'], outputs, gates, paths, checks, isStorage: true };
  }

  function moduleOf({ name, inputs, outputs, gates, paths, checks }) {
    const pathText = ({ from, output, head, edge }) =>
      `${head} (${edge} ${from} => ${edge ? `(${output} : ${from})` : output}) = (${delay()}, ${delay()});`;
    return `module ${name} (${[...inputs, ...outputs]}); input ${inputs}; output ${outputs};
      ${gates.join('\n')}
      specify ${[...paths.map(pathText), ...checks.map(({ text }) => text)].join('\n')} endspecify
    endmodule`;
  }

  const types = [...times(5, (index) => logicCell(`gate${index}`)), ...times(3, (index) => storageCell(`ff${index}`))];
  const inputs = ['clk', 'rst', 'a', 'b', 'c'];
  const count = 6 + below(24);
  const cells = times(count, (index) => ({ name: `u${index}`, type: pick(types) }));
  const stored = cells.filter(({ type }) => type.isStorage).map(({ name }) => `${name}_Q`);
  const hasLoops = !oneIn(4);
  const nets = ['a', 'b', 'c', ...(hasLoops ? stored : [])];
  const statements = [];
  const annotations = [];
  const wires = [];
  for (const { name, type } of cells) {
    const sourceOf = (pin) => {
      if (isWild && oneIn(40)) return pick(["1'b0", "1'b1", '']);
      if (type.isStorage && pin === 'CK' && !oneIn(4)) return pick(['clk', 'clk', 'late']);
      return type.isStorage && pin === 'R' && !oneIn(5) ? 'rst' : pick(nets);
    };
    const sources = type.inputs.map(sourceOf);
    const outputs = type.outputs.map((pin) =>
      type.isThreeState && pin === 'Y' && oneIn(2) ? 'bus' : `${name}_${pin}`,
    );
    const pins = [...type.inputs, ...type.outputs];
    statements.push(`${type.name} ${name} (${[...sources, ...outputs].map((net, pin) => `.${pins[pin]}(${net})`)});`);
    nets.push(...outputs.filter((net) => net !== 'bus'));
    if (oneIn(5)) {
      statements.push(
        `${pick(['nand', 'xor'])} ${pick(['', `#${scale * 3}`])} (${name}_g, ${pick(nets)}, ${pick(nets)});`,
      );
      nets.push(`${name}_g`);
    }
    sources.forEach((net, pin) => {
      const driver = inputs.includes(net) ? net : /^u\d+_[A-Z]/.test(net) && net.replace('_', '.');
      if (driver && oneIn(4)) wires.push(`(INTERCONNECT ${driver} ${name}.${pins[pin]} (${delay()}) (${delay()}))`);
    });
    const paths = type.paths
      .filter(({ head }) => head === '' && oneIn(2))
      .map(({ from, output, edge }) => {
        const port = edge || oneIn(6) ? `(${edge || 'posedge'} ${from})` : from;
        return `(IOPATH ${port} ${output} (${delay()}) (${delay()}))`;
      });
    const checks = type.checks.flatMap(({ sdf }) => (sdf && oneIn(2) ? sdf() : []));
    annotations.push(`(CELL (CELLTYPE "${type.name}") (INSTANCE ${name})
      ${paths.length ? `(DELAY (ABSOLUTE ${paths.join(' ')}))` : ''}
      ${checks.length ? `(TIMINGCHECK ${checks.join(' ')})` : ''})`);
  }
  const outputs = [...new Set(times(3, () => pick(nets.slice(3))))];

  const changes = [];
  const level = () => (isWild && oneIn(25) ? 2 + below(2) : below(2));
  const usual = [15 + below(15), 15 + below(15)];
  const unsteadiness = pick([3, 30, 1000]);
  let tick = 0;
  for (let step = 0; step < steps; step++) {
    const length = oneIn(unsteadiness) ? 1 + below(40) : usual[step & 1];
    const clock = isWild && oneIn(4 * unsteadiness) ? level() : step & 1;
    changes.push([scale * tick, isWild && oneIn(20) ? 1 : 0, 'clk', clock]);
    if (step < 2 || oneIn(25)) changes.push([scale * (tick + below(length)), 0, 'rst', step === 0 || oneIn(4) ? 1 : 0]);
    for (const input of ['a', 'b', 'c']) {
      if (step > 0 && !oneIn(Math.min(unsteadiness, 12))) continue;
      for (let count = 1 + below(3); count > 0; count--) {
        changes.push([scale * (tick + (oneIn(4) ? 0 : below(length))), below(2), input, level()]);
      }
    }
    // A loop might oscillate all through a long pause.
    tick += length + (!hasLoops && oneIn(50) ? Math.ceil(2 ** 31 / scale) : 0);
  }
  return {
    files: {
      'dut.v': `\`timescale 1ps/1ps\n${PRIMITIVES}\n${types.map(moduleOf).join('\n')}
        module dut (${inputs}, bus, ${outputs}); input ${inputs}; output bus, ${outputs};
          wire ${[...new Set(nets.slice(3))].filter((net) => !outputs.includes(net)).concat('late')};
          buf #${scale * 2} (late, clk);
          ${statements.join('\n')}
        endmodule`,
      'dut.sdf': `(DELAYFILE (DIVIDER .) (TIMESCALE 1ps) ${annotations.join('\n')}
        ${wires.length ? `(CELL (CELLTYPE "dut") (INSTANCE) (DELAY (ABSOLUTE ${wires.join('\n')})))` : ''})`,
    },
    options: { top: 'dut', violatedGoesToX: isWild && oneIn(3), initial: pick(['0', '1', 'x']) },
    changes: changes.sort((one, other) => one[0] - other[0] || one[1] - other[1]),
    until: scale * (tick + 100),
  };
}
