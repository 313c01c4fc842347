import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWith, scratch } from '../../harness/outside';
import { command, project, refusals, runFile, simulate, tutti } from '../../harness/runs';
import { expectNear, RC, runDeck, stepInto, voltsAt } from './support';

const subcircuit = (body) => `* dut\n.subckt dut a y\n${body}\n.ends\n`;
const finalVolts = ({ waves }) => voltsAt(waves['v(y)'], 9900);

describeWith('ngspice')('decks for ngspice', () => {
  it('reads library sections from a path with spaces and accents, and keeps names apart that differ in an accent', async () => {
    const files = {
      'my modèles/corner.lib': '.lib slow\n.param r=3k\n.endl\n.lib fast\n.param r=1k\n.endl\n',
      'dut.sp': `* d\n.lib "my modèles/corner.lib" slow\n.subckt dut a y\nr1 a né {r} ; a comment\nr2 né nè 2kΩ\nr3 nè y\n  + 4k\nr4 y 0 1k\nc1 y 0 0.000001µ\n.ends\n`,
    };
    const result = await simulate(stepInto({}, { probes: ['v(y)', 'v(dut.nè)'] }), files);
    expectNear(finalVolts(result), 0.33, 0.001);
    expectNear(result.waves[Object.keys(result.waves).find((name) => name !== 'v(y)')].at(-1)[1], 1.65, 0.001);
  });

  it('hands on divisions, quoted nodes and the divider of CDL, and leaves a switched rail alone', async () => {
    const deck = `* d\n.model p pmos vto=-0.7\n.subckt leg "p[0]" n r=1 k=1\nr1 "p[0]" n {r}\n.ends\n.option cshnt=1p
.subckt dut a y vcc\nx1 a "m[1]" / leg k=2 r='4k / k'\nx2 m[1] y /leg r={2k / 2}\nr3 y vdd 1k\nr4 vdd 0 1k\nm1 vdd vcc vcc vcc p\n.ends\n`;
    const result = await runDeck(deck);
    expectNear(finalVolts(result), 1.32, 0.001);
    expect(result.plan.warnings.map(({ code }) => code)).toEqual(['ignored-option']);
  });

  it('runs no commands: not from a section, an included file, a comment or a start-up file', async () => {
    const mark = join(scratch(), 'mark');
    const script = `echo ran > ${mark}\n`;
    const path = project(stepInto(), {
      'dut.sp': `${RC}.include more.sp\n*#${script}.control\n${script}.endc\n`,
      'more.sp': `.CONTROL\npre_${script}.endc\n`,
      '.spiceinit': script,
    });
    const { status, stderr } = command(['run', path], dirname(path));
    expect(stderr.match(/control-skipped/g)).toHaveLength(2);
    expect([status, existsSync(mark)]).toEqual([0, false]);
  });

  it.each(['.controls', '=#echo', '.included x'])(
    'refuses "%s", which ngspice might take for more than it is',
    (line) => {
      expect(refusals(stepInto(), { 'dut.sp': `${RC}${line}\n` })).toEqual([
        expect.stringMatching(/^6: .* starts no device/),
      ]);
    },
  );

  it('ties supplies by name, unless the deck drives them', async () => {
    const body = 'r1 a 0 1k\nr2 vdd! y 1k\nr3 y vss 1k';
    expectNear(finalVolts(await runDeck(subcircuit(body))), 1.65, 1e-6);
    expectNear(finalVolts(await runDeck(subcircuit(`${body}\ne1 vdd! 0 a 0 0.5`))), 0.825, 1e-6);
  });

  it('takes a node within an instance as a pin, numbers as names, and an inout either way', async () => {
    const deck = 'deck\nx1 7 half\nr1 7 0 1k\n.subckt half out\nr1 in out 1k\n.ends\n.end\n';
    const keys = { inputs: [], outputs: [], inouts: ['x1.in', '7'], connect: { 'x1.in': 'a', 7: 'y' } };
    expectNear(finalVolts(await runDeck(deck, keys)), 1.65, 1e-6);
  });

  it("applies the top level's initial conditions to the subcircuit that runs", async () => {
    const deck = `${subcircuit('r0 a 0 1k\nr1 n 0 10k\nc1 n 0 1p\ne1 y 0 n 0 1')}.ic v(n)=2\n`;
    expectNear(finalVolts(await runDeck(deck)), 2 * Math.exp(-0.99), 0.003);
  });

  it('passes on conditions, options and a dialect', async () => {
    const hot = subcircuit('.param big=1\n.if (big == 1)\nr1 a y 1k tc1=0.01\n.else\nr1 a y 1\n.endif\nr2 y 0 1k');
    expectNear(
      finalVolts(await runDeck(`${hot}.option temp=50\n`, { options: { temp: 127, method: 'gear' } })),
      1.1,
      1e-4,
    );
    const pspice = subcircuit('r1 a 0 1k\ne1 y 0 value={if(v(a) > 1, limit(v(a), 0, 2), 0)}');
    expectNear(finalVolts(await runDeck(pspice, { compatibility: 'ps' })), 2, 1e-6);
  });

  it("reads a code model's data beside the deck, and leaves no file there", async () => {
    const body = 'r1 a 0 1k\na1 %v([y]) table\n.model table filesource (file="wave.txt" amploffset=[0] amplscale=[1])';
    const path = project(stepInto(), { 'dut.sp': subcircuit(body), 'wave.txt': '0 0\n1e-6 100\n' });
    expectNear(finalVolts(await runFile(path)), 0.99, 0.001);
    expect(readdirSync(dirname(path)).sort()).toEqual(['dut.sp', 'run.yaml', 'wave.txt']);
  });
});

describeWith('ngspice')("ngspice's complaints", () => {
  it.each([
    ['m1 y a 0 0 nope', /^4: ngspice: .*could not find a valid modelname/],
    ['r2 a y {nope}', /^4: ngspice: Undefined parameter \[nope\]/],
    ['r2 a y 1k foo=3', /^4: ngspice: .*unknown parameter \(foo\)/],
    ['.frob 3', /^4: ngspice: .*unimplemented control card/],
    ['v1 n 0 dc 0 external', /^4: nothing gives this external source/],
    ['v1 a 0 1', /"a" is an input, but the deck also sets its voltage/],
  ])('refuse "%s" before the run', (line, message) => {
    expect(refusals(stepInto(), { 'dut.sp': subcircuit(`r1 a y 1k\n${line}`) })).toEqual([
      expect.stringMatching(message),
    ]);
  });

  it('include its warnings, at their lines', async () => {
    const { report } = await runDeck(subcircuit('d1 a y dd\nr1 y 0 1k\n.model dd d bogus=3'));
    expect(report.warnings).toMatchObject([{ at: { line: 5 }, message: expect.stringContaining('(bogus) - ignored') }]);
  });

  it.each(['t1 a 0 y 0 z0=50 td=1n', 'v1 y 0 pwl(0 0 1n 1 2n 0) r=0', 'b1 y 0 v=sin(time*1g)'])(
    'ask for a step limit for "%s"',
    (line) => {
      const codes = (keys) =>
        tutti
          .createRun(project(stepInto(keys), { 'dut.sp': subcircuit(`r1 a y 1k\n${line}`) }))
          .plan.warnings.map(({ code }) => code);
      expect([codes({}), codes({ maxStep: '10ps' })]).toEqual([['no-step-limit'], []]);
    },
  );

  it('tell of a failure to converge, and keep the outputs up to it', async () => {
    const { report, waves } = await runDeck(
      subcircuit('r1 a y 1k\nb1 x 0 v = time > 5n ? (v(x) > 0.5 ? 0 : 1) : 0\nr2 x 0 1'),
    );
    expect(report.failure).toMatchObject({
      process: 'dut',
      message: expect.stringMatching(/Timestep too small.*node "x"/),
    });
    expectNear(report.failure.timePs, 5000, 10);
    expectNear(voltsAt(waves['v(y)'], 4000), 3.3, 1e-6);
  });

  it('refuse an option that is more than a word', () => {
    expect(refusals(stepInto({ options: { method: 'gear\n.control' } }), { 'dut.sp': RC })).toEqual([
      expect.stringContaining('an option is one word'),
    ]);
  });
});

it('says how to install libngspice where it is missing', () => {
  expect(refusals(stepInto({ library: 'no-such.so' }), { 'dut.sp': RC })).toEqual([
    expect.stringMatching(/apt-get install libngspice0|npm install koffi/),
  ]);
});
