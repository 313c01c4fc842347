import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../support/programs/programs';
import { describeWith, scratch } from '../harness/outside';
import { COMMAND } from '../harness/runs';

/** What the doctor says on a machine that has only these programs. */
function doctorWith(programs) {
  const folder = scratch();
  for (const name of programs) symlinkSync(findProgram(name), join(folder, name));
  const env = { PATH: folder, TUTTI_CACHE: join(folder, 'cache') };
  return spawnSync(process.execPath, [COMMAND, 'doctor'], { env, encoding: 'utf8' });
}

describe('tutti doctor', () => {
  it('says how to install what is missing', () => {
    const { status, stdout } = doctorWith([]);
    expect(status).toBe(0);
    expect(stdout).toContain('WebAssembly is on;');
    expect(stdout).toMatch(/^ghdl +not usable +ghdl is not on PATH.*\n.*apt-get install ghdl /m);
  });
});

describeWith('iverilog', 'cc')('tutti doctor, with Icarus alone', () => {
  it('finds it usable', () => {
    const { stdout } = doctorWith(['iverilog', 'iverilog-vpi', 'vvp', 'cc', 'as', 'ld']);
    expect(stdout).toMatch(/^icarus +usable +iverilog \d+\.\d+, vvp .*\(tested with 11\.0/m);
  });

  it('finds that it is not, if the C compiler cannot link', () => {
    const { stdout } = doctorWith(['iverilog', 'iverilog-vpi', 'vvp', 'cc']);
    expect(stdout).toMatch(/^icarus +not usable .*\n.*cannot build Tutti's module/m);
  });
});
