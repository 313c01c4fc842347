import { verilog } from './runs';

/** A small seeded generator (mulberry32). */
export function randomSource(seed) {
  const next = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  return { below, chance: (share) => next() < share, pick: (items) => items[below(items.length)] };
}

const INPUTS = ['i0', 'i1', 'i2'];
const GATES = ['and', 'nand', 'or', 'nor', 'xor', 'xnor'];

/**
 * A random sequential netlist, as elements that can be dealt out to blocks: gates with and without delay, flip-flops
 * and latches on plain, gated and derived clocks, buses with several drivers, latches made of gates, and oscillators.
 * With `slowClocks`, some registers see their clock late, so that they may really break a hold time.
 */
export function randomDesign(random, { slowClocks = false } = {}) {
  const { below, chance, pick } = random;
  const zeroShare = pick([0, 0.5, 1]);
  const ticks = () => pick([10, 20, 50, 1 + below(150)]);
  const delay = () => (chance(zeroShare) ? '' : chance(0.5) ? `#${ticks()}` : `#(${ticks()}, ${ticks()})`);
  const states = Array.from({ length: 2 + below(7) }, (_, index) => `q${index}`);
  const nets = [...INPUTS, ...states];
  const elements = [];
  const gate = (kind, output, inputs, stated = delay()) =>
    elements.push({ output, inputs, text: `${kind} ${stated} (${output}, ${inputs.join(', ')});` });

  for (let index = 0, count = 4 + below(25); index < count; index++) {
    const [net, a, b] = [`n${index}`, pick(nets), pick(nets)];
    const kind = below(20);
    if (kind === 0) {
      gate('bufif1', net, [a, b]);
      gate('bufif0', net, [pick(nets), chance(0.7) ? b : pick(nets)]);
    } else if (kind === 1) {
      // Set and reset are never both high once settled, so this latch has no race.
      gate('not', `${net}b`, [b], '');
      gate('and', `${net}s`, [a, b], '');
      gate('and', `${net}r`, [a, `${net}b`], '');
      const stated = delay();
      gate('nor', net, [`${net}r`, `${net}n`], stated);
      gate('nor', `${net}n`, [`${net}s`, net], stated);
    } else if (kind === 2) {
      gate('nand', `${net}o`, [pick(INPUTS), net], `#${200 + below(500)}`);
      gate('buf', net, [`${net}o`]);
    } else gate(pick(GATES), net, chance(0.2) ? [a, b, pick(nets)] : [a, b]);
    nets.push(net);
  }

  gate('and', 'gated', ['clk', pick(nets)]);
  const domains = Array.from({ length: 1 + below(3) }, () => ({
    clock: pick(['clk', 'clk', 'clk', 'clk2', 'gated', 'q0']),
    trigger: pick(['rising', 'rising', 'rising', 'falling', 'high', 'low']),
    reset: chance(0.4) ? pick(['rst', 'rst', pick(nets)]) : undefined,
    lateBy: slowClocks && chance(0.6) ? 20 + below(400) : 0,
  }));
  for (const output of states) elements.push(storage(random, output, pick(nets), pick(domains), zeroShare));

  const stimulus = [
    { net: 'clk', clock: { period: '4ns', firstRise: '2ns' } },
    {
      net: 'clk2',
      clock: { period: pick(['4ns', '6100ps']), firstRise: pick(['4ns', '2ns', '2010ps']), high: '1500ps' },
    },
    {
      net: 'rst',
      values: [
        [0, pick([0, 1])],
        ['3ns', 0],
        [`${21_900 + below(200)}ps`, 1],
        [`${22_200 + below(4000)}ps`, 0],
      ],
    },
    { nets: INPUTS, random: { every: pick(['4ns', '1ns', '1370ps']), seed: below(1000) } },
  ];
  return { elements, domains, stimulus };
}

function storage({ below, chance, pick }, output, data, domain, zeroShare) {
  const { clock, trigger, reset, lateBy } = domain;
  const isLatch = trigger === 'high' || trigger === 'low';
  // An open latch on a loop with no delay would oscillate within the tick.
  const after = !isLatch && !reset && chance(zeroShare) ? '' : `#${(isLatch ? 150 : 1) + below(100)}`;
  const seen = lateBy ? `${output}c` : clock;
  const state = `${output}s`;
  const take = `${isLatch ? `if (${trigger === 'low' ? '!' : ''}${seen}) ` : ''}${state} <= ${after} ${data};`;
  const edges = `${trigger === 'rising' ? 'posedge' : 'negedge'} ${seen}${reset ? ` or posedge ${reset}` : ''}`;
  const text = [
    `reg ${state}${pick([" = 1'b0", " = 1'b1", " = 1'b0", ''])};`,
    lateBy ? `wire ${seen}; buf #${lateBy} (${seen}, ${clock});` : '',
    `always @(${isLatch ? '*' : edges}) ${reset ? `if (${reset}) ${state} <= ${after} 1'b0; else ` : ''}${take}`,
    `assign ${output} = ${state};`,
  ].join('\n');
  return { output, inputs: [clock, data, ...(reset ? [reset] : [])], text, domain };
}

/** Deals the elements out to blocks. Some clock domains get a block of their own, declared as a register. */
export function randomCut({ below, chance, pick }, design) {
  const logicBlocks = 1 + below(4);
  const registers = design.domains.filter(() => chance(0.7));
  const parts = new Map();
  for (const element of design.elements) {
    const register = registers.indexOf(element.domain);
    const name = register < 0 ? `logic${below(logicBlocks)}` : `register${register}`;
    if (!parts.has(name)) parts.set(name, { elements: [], domain: registers[register] });
    parts.get(name).elements.push(element);
  }
  for (const part of parts.values()) {
    if (!part.domain) continue;
    const { clock, trigger, reset } = part.domain;
    const isOwn = (net) => part.elements.some(({ output }) => output === net);
    if (isOwn(clock) || isOwn(reset) || clock === reset) continue;
    part.register = { clock, trigger, asynchronous: reset ? [reset] : [], barrier: pick(['auto', 'always']) };
  }
  return projectOf(design, parts);
}

export function uncut(design) {
  return projectOf(design, new Map([['whole', { elements: design.elements }]]));
}

function projectOf(design, parts) {
  const files = {};
  const blocks = {};
  for (const [name, { elements, register }] of parts) {
    const outputs = new Set(elements.map(({ output }) => output));
    const inputs = new Set(elements.flatMap((element) => element.inputs).filter((net) => !outputs.has(net)));
    const ports = [...[...inputs].map((net) => `input ${net}`), ...[...outputs].map((net) => `output ${net}`)];
    files[`${name}.v`] = verilog(name, ports.join(', '), elements.map(({ text }) => text).join('\n'));
    blocks[name] = { adapter: 'gate', files: [`${name}.v`], register };
  }
  // A block that reads every input keeps the stimulus the same for all cuts.
  const inputs = [...INPUTS, 'clk', 'clk2', 'rst'];
  files['pads.v'] = verilog('pads', `input ${inputs.join(', ')}`, '');
  blocks.pads = { adapter: 'gate', files: ['pads.v'] };
  return [{ until: '60ns', blocks, stimulus: design.stimulus }, files];
}
