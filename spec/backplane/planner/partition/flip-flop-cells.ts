/** Storage cells with the pins q, d, ck, ckn (the inverse of ck), rn (reset) and sn (set), of which each uses some. */
const PINS = 'q d ck ckn rn sn';

const n = (drain, gate, source) => `${drain} ${gate} ${source} 0 nch w=1u l=0.35u`;
const p = (drain, gate, source) => `${drain} ${gate} ${source} vdd pch w=2u l=0.35u`;
const inv = (y, a) => [n(y, a, 0), p(y, a, 'vdd')];
const pass = (one, other, on, off) => [n(one, on, other), p(one, off, other)];
const nand = (y, ...inputs) =>
  inputs.flatMap((input, place) => [
    p(y, input, 'vdd'),
    n(place === 0 ? y : `${y}_${place}`, input, place === inputs.length - 1 ? 0 : `${y}_${place + 1}`),
  ]);
const triState = (y, a, on, off) => [
  n(`${y}_${a}n`, a, 0),
  n(y, on, `${y}_${a}n`),
  p(y, off, `${y}_${a}p`),
  p(`${y}_${a}p`, a, 'vdd'),
];

const phases = [inv('cb', 'ck'), inv('ci', 'cb')];
/** Open while `on` is high. Its output is the inverse of its input. */
const passLatch = (y, a, on, off, forward = [], back = []) => [
  pass(a, `${y}s`, on, off),
  nand(y, `${y}s`, ...forward),
  nand(`${y}f`, y, ...back),
  pass(`${y}f`, `${y}s`, off, on),
];
const triLatch = (y, a, on, off) => [triState(`${y}s`, a, on, off), inv(y, `${y}s`), triState(`${y}s`, y, off, on)];
const nandLatch = (y, a, an, on) => [
  nand(`${y}s`, a, on),
  nand(`${y}r`, an, on),
  nand(y, `${y}s`, `${y}n`),
  nand(`${y}n`, `${y}r`, y),
];
const passPair = (on, off) => [
  inv('dn', 'd'),
  passLatch('m', 'dn', off, on),
  passLatch('s', 'm', on, off),
  inv('q', 's'),
];

export const FLIP_FLOPS = {
  pass: [phases, passPair('ci', 'cb')],
  falling: [phases, passPair('cb', 'ci')],
  twophase: passPair('ck', 'ckn'),
  setreset: [
    phases,
    inv('dn', 'd'),
    passLatch('m', 'dn', 'cb', 'ci', ['sn'], ['rn']),
    passLatch('s', 'm', 'ci', 'cb', ['rn'], ['sn']),
    inv('q', 's'),
  ],
  // The gate that drives its data is on the master's channel.
  bare: [
    phases,
    nand('dn', 'd', 'rn'),
    passLatch('m', 'dn', 'cb', 'ci'),
    passLatch('s', 'm', 'ci', 'cb'),
    inv('q', 's'),
  ],
  tristate: [phases, triLatch('m', 'd', 'cb', 'ci'), triLatch('s', 'm', 'ci', 'cb'), inv('sb', 's'), inv('q', 'sb')],
  nandpair: [phases, inv('dn', 'd'), nandLatch('m', 'd', 'dn', 'cb'), nandLatch('t', 'm', 'mn', 'ci'), inv('q', 'tn')],
  sixnand: [
    nand('held', 'dn', 'setn'),
    nand('setn', 'held', 'ck', 'rn'),
    nand('clearn', 'setn', 'ck', 'dn'),
    nand('dn', 'clearn', 'd', 'rn'),
    nand('s', 'setn', 'sb'),
    nand('sb', 's', 'clearn', 'rn'),
    inv('q', 'sb'),
  ],
};

const pulse = [inv('c1', 'ck'), inv('c2', 'c1'), inv('c3', 'c2'), nand('pn', 'ck', 'c3'), inv('pp', 'pn')];

export const IMPOSTORS = {
  latch: [phases, triLatch('s', 'd', 'ci', 'cb'), inv('q', 's')],
  samephase: [phases, triLatch('m', 'd', 'ci', 'cb'), triLatch('s', 'm', 'ci', 'cb'), inv('q', 's')],
  twoclocks: [phases, inv('sb', 'sn'), triLatch('m', 'd', 'sn', 'sb'), triLatch('s', 'm', 'ci', 'cb'), inv('q', 's')],
  pulsed: [pulse, triLatch('s', 'd', 'pp', 'pn'), inv('q', 's')],
  // A pulse of data while the master is open is kept.
  catching: [phases, nandLatch('m', 'd', 'sn', 'cb'), nandLatch('t', 'm', 'mn', 'ci'), inv('q', 'tn')],
  leaking: [phases, triLatch('m', 'd', 'cb', 'ci'), triLatch('s', 'm', 'ci', 'cb'), nand('q', 's', 'm')],
  dynamic: [phases, triState('m', 'd', 'cb', 'ci'), triState('s', 'm', 'ci', 'cb'), inv('q', 's')],
};

export const GATES = { inv: inv('q', 'd'), nand: nand('q', 'd', 'ck') };

/** Each transistor of a cell as its type, drain, gate and source. */
export function transistorsOf(cell) {
  return cell.flat(Infinity).map((card) => {
    const [drain, gate, source, , model] = card.split(' ');
    return { type: model[0], drain, gate, source };
  });
}

export const LIBRARY = [
  '.model nch nmos level=1 vto=0.6 kp=150u gamma=0.5 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n',
  '.model pch pmos level=1 vto=-0.7 kp=55u gamma=0.4 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n',
  '.global vdd',
  'vdd vdd 0 3.3',
  ...Object.entries({ ...FLIP_FLOPS, ...IMPOSTORS, ...GATES }).flatMap(([name, cell]) => [
    `.subckt ${name} ${name in GATES ? 'q d ck' : PINS}`,
    ...cell.flat(Infinity).map((card, index) => `m${index} ${card}`),
    'cq q 0 8f',
    '.ends',
  ]),
];
