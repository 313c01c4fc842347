import { topModule } from '../../../adapters/verilator/netlist-xml';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith } from '../../support/outside';
import { workshop } from './support';

// None of these gets as far as the C++ compiler. simulators.spec.ts runs a design.
describeWith('verilator')('the verilator adapter', () => {
  it('finds the widths of packed types', () => {
    const { folder } = workshop({
      'top.sv': `typedef struct packed { logic [2:0] a; logic b; } pair;
        typedef enum logic [1:0] { A, B } choice;
        module top(input pair p, choice c, logic [1:0][2:0] m, int i, logic [4:7] up, logic [0:0] one, logic \\a.b ); endmodule`,
    });
    execFileSync('verilator', ['--xml-only', '--xml-output', 'top.xml', '-Wno-lint', 'top.sv'], { cwd: folder });
    const { ports } = topModule(readFileSync(join(folder, 'top.xml'), 'utf8'), (file, line, column) => ({
      file,
      line,
      column,
    }));
    expect(ports.map(({ name, range }) => (range ? `${name}[${range.left}:${range.right}]` : name)).join(' ')).toBe(
      'p[3:0] c[1:0] m[5:0] i[31:0] up[4:7] one[0:0] a.b',
    );
  });

  it.each([
    ['an unknown name', 'module a(output y);\nassign y = z;\nendmodule', {}, /^bad.v:2: verilator: .*'z'/],
    ['two tops', 'module a; endmodule\nmodule b; endmodule', {}, /^bad.v:2: verilator: Multiple top level modules/],
    ['a wrong parameter', 'module a; endmodule', { parameters: { N: 1 } }, /^run.yaml:5: verilator: .*not found.* N$/],
    ['an unpacked port', '\nmodule a(input v [2]); endmodule', {}, /^bad.v:2: port "v" of module "a" is not a bit/],
  ])('refuses %s', (_, text, keys, message) => {
    const blocks = { dut: { adapter: 'verilator', files: ['bad.v'], ...keys } };
    expect(workshop({ 'bad.v': text }).refusal({ until: '1ns', blocks })).toMatch(message);
  });
});
