import { join } from 'node:path';
import { Diagnostics } from '../../../base/diagnostic';
import { readProcess } from '../../../netlist/irsim/prm';
import { readSim } from '../../../netlist/irsim/sim';
import { scratch } from '../../harness/outside';
import { describeFault } from '../spice/harness';

function read(sim, prm = 'lambda 0.5', otherFiles = {}) {
  const folder = scratch({ 'a.sim': sim, 'a.prm': prm, ...otherFiles });
  const diagnostics = new Diagnostics();
  const process = readProcess({ path: join(folder, 'a.prm') }, diagnostics);
  const options = { process, lambdaFor: (stated) => stated, polarityOf: () => undefined };
  const netlist = readSim([{ path: join(folder, 'a.sim') }], options, diagnostics);
  return { ...netlist, process, faults: diagnostics.all.map(describeFault) };
}

describe('a .sim file', () => {
  it('runs gate, source, drain, length, width, with capacitance in femtofarads', () => {
    expect(read('| a comment\nn g s d 2 8\nC d GND 12.5\nc s 0.5pF\nr s d 2k')).toMatchObject({
      names: ['g', 's', 'd', 'GND'],
      transistors: [{ kind: 'n', gate: 0, source: 1, drain: 2, lengthMicrons: 1, widthMicrons: 4 }],
      capacitors: [
        { one: 2, other: 3, femtofarads: 12.5 },
        { one: 1, femtofarads: 500 },
      ],
      resistors: [{ ohms: 2000 }],
      faults: [],
    });
  });

  it("reads the SU format's junctions and skips the LBL format's substrate", () => {
    expect(
      read('| units: 200 tech: t format: SU\np g s d 2 8 -1 5 g=S_Vdd! s=A_10,P_7 d=A_0,P_0').transistors,
    ).toMatchObject([{ kind: 'p', widthMicrons: 16, sourceJunction: { squareMicrons: 40, perimeterMicrons: 14 } }]);
    expect(read('| units: 100 tech: t format: LBL\ne g s d GND 2 8').transistors).toMatchObject([
      { lengthMicrons: 2, widthMicrons: 8 },
    ]);
  });

  it('reads devices that the process names, layout areas and included files', () => {
    const prm = 'lambda 0.5\ncapma 0.001 ; metal\ndevice pfet pdk_p\ndevice resistor pdk_r 100\n';
    const sim = 'x g s d b s=1,2 l=150n w=2 x=0 y=0 pdk_p\nx s d b l=10 w=2 x=0 y=0 pdk_r\nN s 0 0 8 0 0 0\n@ more';
    expect(read(sim, prm, { 'more.sim': '= d alias' })).toMatchObject({
      transistors: [{ kind: 'p', device: 'pdk_p', lengthMicrons: 0.15, widthMicrons: 1 }],
      resistors: [{ ohms: 500 }],
      capacitors: [{ femtofarads: 2 }],
      aliases: [{ one: 2, other: 3 }],
    });
  });

  it('is refused when empty, as a failed extraction leaves it', () => {
    expect(read('\n').faults).toEqual([expect.stringContaining('is empty')]);
  });

  it('is warned of what its devices state to no effect', () => {
    const sim =
      'x g s d b s=40,26 d=40,26 l=1 w=1 x=0 y=0 nch\nx g s d b s=4,2 m=2 l=1 w=1 nch\nn g s d 2 2 0 -4 g=S_gnd wide';
    expect(read(sim, 'device nfet nch\ncntpullup 1').faults).toEqual([
      'a.prm:2:1 "cntpullup" is ignored, as in IRSIM',
      'a.sim:1:11 the "s=" values of devices are ignored, as in IRSIM (the first of 2)',
      'a.sim:1:19 the "d=" values of devices are ignored, as in IRSIM',
      'a.sim:2:17 the "m=" values of devices are ignored, as in IRSIM',
      'a.sim:3:26 the further words on the lines of devices are ignored, as in IRSIM',
    ]);
  });

  it('has all its faults reported together', () => {
    expect(
      read('n g s\nn g s d 2 wide\nq a b\nr a b -1\nR a 5\nR b 5\nC A gnd 1\nC a GND 1\nx g s d b l=1 w=1 odd').faults,
    ).toEqual([
      'a.sim:1:6 this line has too few words (write it as "n gate source drain length width")',
      'a.sim:2:11 expected a number that is not negative, but found "wide"',
      'a.sim:3:1 a line of a .sim file cannot start with "q" (start a comment with "|")',
      'a.sim:4:7 expected a number that is not negative, but found "-1"',
      'a.sim:7:3 "A" is taken as the same node as "a"',
      'a.sim:9:19 there is no device "odd" (name it under "devices", or on a "device" line of the .prm file)',
      'a.sim:5:1 "R" lines (lumped resistances) are ignored, as in IRSIM (the first of 2)',
    ]);
  });
});

describe('a .prm file', () => {
  it('gives parameters and resistances', () => {
    expect(
      read('| no devices', 'LAMBDA 1.5;x\nresistance n-channel static 4 2 900\nresistance n-channel power 4 2 1')
        .process,
    ).toMatchObject({
      parameters: { lambda: 1.5, lowthresh: 0.3 },
      resistances: [{ device: 'n-channel', context: 'static', widthMicrons: 4, lengthMicrons: 2, ohms: 900 }],
    });
  });

  it('has all its faults reported together', () => {
    expect(
      read(
        '| no devices',
        'lamda 1\nresistance n-channel statik 1 1 1\nresistance p-channel static 1 0 1\nlowthresh 0.9',
      ).faults,
    ).toEqual([
      'a.prm:1:1 there is no parameter "lamda" (did you mean "lambda"?)',
      'a.prm:2:22 there is no context "statik" (did you mean "static"?)',
      'a.prm:3:31 this number must be above 0',
      'a.prm:4:11 the thresholds must be fractions of the supply, with "lowthresh" not above "highthresh"',
    ]);
  });
});
