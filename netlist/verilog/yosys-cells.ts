/** Each gate's inputs, in order, and its output `Y`. */
const GATES = new Map<string, readonly [string, string]>([
  ['BUF', ['A', 'A']],
  ['NOT', ['A', '~A']],
  ['AND', ['AB', 'A & B']],
  ['NAND', ['AB', '~(A & B)']],
  ['OR', ['AB', 'A | B']],
  ['NOR', ['AB', '~(A | B)']],
  ['XOR', ['AB', 'A ^ B']],
  ['XNOR', ['AB', 'A ~^ B']],
  ['ANDNOT', ['AB', 'A & ~B']],
  ['ORNOT', ['AB', 'A | ~B']],
  ['MUX', ['ABS', muxTree('AB', 'S')]],
  ['NMUX', ['ABS', 'S ? ~B : ~A']],
  ['MUX4', ['ABCDST', muxTree('ABCD', 'ST')]],
  ['MUX8', ['ABCDEFGHSTU', muxTree('ABCDEFGH', 'STU')]],
  ['MUX16', ['ABCDEFGHIJKLMNOPSTUV', muxTree('ABCDEFGHIJKLMNOP', 'STUV')]],
  ['AOI3', ['ABC', '~(A & B | C)']],
  ['OAI3', ['ABC', '~((A | B) & C)']],
  ['AOI4', ['ABCD', '~(A & B | C & D)']],
  ['OAI4', ['ABCD', '~((A | B) & (C | D))']],
  ['TBUF', ['AE', "E ? A : 1'bz"]],
]);

interface StorageFamily {
  /** What each letter of a name's suffix describes: a pin, whose polarity it is, or `V` for the reset value. */
  readonly suffix: string;
  readonly inputs: string;
  /** The pins whose edges wake it. A latch has none. */
  readonly edges: string;
  /** In order of priority: the pins that must be active, and the value then taken. */
  readonly rules: readonly (readonly [string, string])[];
}

const family = (suffix: string, inputs: string, edges: string, rules: string): StorageFamily => ({
  suffix,
  inputs,
  edges,
  rules: rules.split(' ').map((rule) => rule.split(':') as [string, string]),
});

const STORAGE = new Map<string, readonly StorageFamily[]>([
  ['DFF', [family('C', 'D C', 'C', ':D'), family('CRV', 'D C R', 'CR', 'R:V :D')]],
  ['DFFE', [family('CE', 'D C E', 'C', 'E:D'), family('CRVE', 'D C R E', 'CR', 'R:V E:D')]],
  ['SDFF', [family('CRV', 'D C R', 'C', 'R:V :D')]],
  ['SDFFE', [family('CRVE', 'D C R E', 'C', 'R:V E:D')]],
  ['SDFFCE', [family('CRVE', 'D C R E', 'C', 'ER:V E:D')]],
  ['ALDFF', [family('CL', 'D C L AD', 'CL', 'L:AD :D')]],
  ['ALDFFE', [family('CLE', 'D C L AD E', 'CL', 'L:AD E:D')]],
  ['DFFSR', [family('CSR', 'C S R D', 'CSR', 'R:0 S:1 :D')]],
  ['DFFSRE', [family('CSRE', 'C S R E D', 'CSR', 'R:0 S:1 E:D')]],
  ['SR', [family('SR', 'S R', '', 'R:0 S:1')]],
  ['DLATCH', [family('E', 'E D', '', 'E:D'), family('ERV', 'E R D', '', 'R:V E:D')]],
  ['DLATCHSR', [family('ESR', 'E S R D', '', 'R:0 S:1 E:D')]],
]);

function muxTree(data: string, selects: string): string {
  if (selects === '') return data;
  const [half, rest] = [data.length / 2, selects.slice(0, -1)];
  return `(${selects.at(-1)} ? ${muxTree(data.slice(half), rest)} : ${muxTree(data.slice(0, half), rest)})`;
}

/** Verilog for one of Yosys's single-bit cells, such as `$_AND_` or `$_DFFE_PN0P_`, whose name says what it does. */
export function yosysCellSource(name: string): string | undefined {
  const [, kind, letters = ''] = /^\$_([A-Z\d]+)_(?:([NP01]+)_)?$/.exec(name) ?? [];
  const gate = letters === '' ? GATES.get(kind) : undefined;
  if (gate) return `module \\${name} (input ${[...gate[0]].join(', ')}, output Y); assign Y = ${gate[1]}; endmodule`;
  const shape = letters.replace(/[NP]/g, '.').replace(/[01]/g, 'V');
  const storage = STORAGE.get(kind)?.find(({ suffix }) => suffix.replace(/[^V]/g, '.') === shape);
  if (!storage) return undefined;
  const letter = (role: string): string => letters[storage.suffix.indexOf(role)];
  const edges = Array.from(storage.edges, (pin) => `${letter(pin) === 'P' ? 'pos' : 'neg'}edge ${pin}`);
  const arms = storage.rules.map(([pins, value]) => {
    const active = Array.from(pins, (pin) => (letter(pin) === 'P' ? pin : `!${pin}`)).join(' && ');
    return `${active && `if (${active})`} Q <= ${value === 'V' ? letter('V') : value};`;
  });
  const header = `module \\${name} (input ${storage.inputs.replaceAll(' ', ', ')}, output reg Q);`;
  return `${header} always @(${edges.join(', ') || '*'}) ${arms.join(' else ')} endmodule`;
}
