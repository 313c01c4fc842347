import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJsonDump, readXmlDump } from '../../../adapters/verilator/dumps';
import { topModule } from '../../../adapters/verilator/top-module';
import { steps, workshop } from '../../harness/hdl';
import { describeWith } from '../../harness/outside';

// None of these gets as far as the C++ compiler. simulators.spec.ts runs a design.
describeWith('verilator')('the verilator adapter', () => {
  it('finds the widths of packed types', () => {
    const { folder } = workshop({
      'top.sv': `typedef struct packed { logic [2:0] a; logic b; } pair;
        typedef enum logic [1:0] { A, B } choice;
        module top(input pair p, choice c, logic [1:0][2:0] m, int i, logic [4:7] up, logic [0:0] one, logic \\a.b ); endmodule`,
    });
    const verilate = (...flags) =>
      execFileSync('verilator', [...flags, '-Wno-lint', 'top.sv'], { cwd: folder }).toString();
    const read = (name) => readFileSync(join(folder, 'obj_dir', name), 'utf8');
    const hasJson = parseFloat(verilate('--version').split(' ')[1]) >= 5.036;
    verilate(hasJson ? '--json-only' : '--xml-only');
    const dump = hasJson
      ? readJsonDump(read('Vtop.tree.json'), read('Vtop.tree.meta.json'))
      : readXmlDump(read('Vtop.xml'));
    const { ports } = topModule(dump, (file, line, column) => ({
      file,
      line,
      column,
    }));
    expect(ports.map(({ name, range }) => (range ? `${name}[${range.left}:${range.right}]` : name)).join(' ')).toBe(
      'p[3:0] c[1:0] m[5:0] i[31:0] up[4:7] one[0:0] a.b',
    );
  });

  it('runs an always @* that has a delay, and warns that it swallows no pulses', async () => {
    const { run } = workshop({
      'late.v': `module late(input open, a, output reg held = 0, output reg [1:0] pair = 0, output y);
        always @* if (open) held <= #0.15 a; always @(*) if (open) #0.5 pair[a] = 1;
        assign #0.1 y = a;
      endmodule`,
    });
    const stimulus = [steps('open', [0, 0], [2, 1], [6, 0]), steps('a', [0, 1], [4, 0], [8, 1])];
    const blocks = { late: { adapter: 'verilator', files: ['late.v'], timeout: '1min' } };
    const { waves, report } = await run({ until: '10ns', blocks, stimulus, probes: ['held', 'pair'] });
    expect(waves.held).toEqual([
      [0, '0'],
      [2150, '1'],
      [4150, '0'],
    ]);
    expect(waves.pair).toEqual([
      [0, '00'],
      [2500, '10'],
      [4500, '11'],
    ]);
    expect(report.warnings.map(({ code }) => code)).toEqual(['transport-delay']);
  }, 180_000);

  it('stops a C++ compiler that hangs, and what that started, at the timeout', () => {
    const { folder, refusal } = workshop({
      'a.v': 'module a; endmodule',
      'hang.sh': 'echo $$ >"$0.pid"; exec sleep 100',
    });
    const compilerArguments = ['-CFLAGS', `-wrapper sh,${folder}/hang.sh`];
    const blocks = { dut: { adapter: 'verilator', files: ['a.v'], timeout: '6s', compilerArguments } };
    expect(refusal({ until: '1ns', blocks })).toMatch(/make failed:[^]*did not end within the timeout/);
    const status = `/proc/${readFileSync(join(folder, 'hang.sh.pid'), 'utf8').trim()}/status`;
    expect(existsSync(status) ? readFileSync(status, 'utf8') : '').not.toMatch(/State:\s+S/);
  }, 60_000);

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
