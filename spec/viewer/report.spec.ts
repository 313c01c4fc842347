import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readWaves, useBrowser, WIDE } from '../harness/browser';
import { describeWith, ROOT, scratch } from '../harness/outside';
import { COMMAND, command, project, tutti, valueAt, verilog } from '../harness/runs';

const CELLS =
  verilog(
    'DFF',
    'input CK, D, output reg Q',
    `always @(posedge CK) Q <= D;
     specify (posedge CK => (Q +: D)) = 300; $setuphold(posedge CK, D, 200, 50); endspecify`,
  ) + verilog('INV', 'input A, output Y', 'parameter T = 0; not #(T) (Y, A);');
const FILES = {
  'flop.v': verilog('flop', 'input clk, d, output reg q', 'always @(posedge clk) q <= #100 d;'),
  'stuck.v': verilog('flop', 'input clk, d, output q', "assign q = 1'b0;"),
};
/** The clock rises at 5 ns, 15 ns and so on. */
const stimulus = (changes, first = 0) => [
  { net: 'clk', clock: { period: '10ns' } },
  { net: 'd', values: [0, ...changes].map((timePs, index) => [`${timePs}ps`, index === 0 ? first : index % 2]) },
];
const flop = (changes, more = {}, name = 'flop') => ({
  until: '40ns',
  blocks: { [name]: { adapter: 'gate', files: ['flop.v'], register: { clock: 'clk', setup: '300ps', hold: '200ps' } } },
  stimulus: stimulus(changes),
  ...more,
});
const chip = (body, more = {}, block = { initial: 0 }) =>
  project(
    {
      until: '60ns',
      blocks: { chip: { adapter: 'gate', files: ['top.v'], top: 'top', ...block } },
      stimulus: stimulus([10_000]),
      probes: ['out'],
      ...more,
    },
    { 'top.v': CELLS + verilog('top', 'input clk, d, output out', body) },
  );
/** What is launched at 15 ns takes 300 + 4000 + 5600 ps, and so comes 100 ps before the next edge. */
const LATE = 'DFF launch(clk, d, q); INV #(4000) u1(q, n1); INV #(5600) u2(n1, n2); DFF capture(clk, n2, out);';
const ROWS = '#violations [role=rowgroup]';

describeWith('chromium')('report.html', () => {
  const tab = useBrowser();
  const { open, texts, lanes, lanesAt } = tab;

  it('explains a violation by a table, a schematic and the waveforms of nets that are not probed', async () => {
    await open(chip(LATE), { workers: 2 });
    expect(await texts('#violations .path tbody tr')).toEqual([
      '15 ns edge of clk',
      '0 ps 15 ns clock arrives at chip.launch',
      '300 ps 15.3 ns 1 chip.launch.Q chip.q',
      '4 ns 19.3 ns 0 chip.u1.Y chip.n1',
      '5.6 ns 24.9 ns 1 chip.u2.Y chip.n2',
      '0 ps 24.9 ns 1 chip.capture.D',
      '25 ns edge of clk',
      '0 ps 25 ns clock arrives at chip.capture',
      '-200 ps 24.8 ns setup limit: data is required by now',
      '-100 ps slack (violated)',
    ]);
    expect(await texts('#violations .link')).toEqual([
      'launch clock 15 ns +300 ps q ↑',
      'u1 +4 ns n1 ↓',
      'u2 +5.6 ns n2 ↑',
      'capture clock 25 ns data 24.9 ns',
    ]);
    expect(await lanesAt('#violations', '19.3ns')).toEqual([
      'clk launching clock 1',
      'chip.q launch.Q 1',
      'chip.n1 u1.Y 0',
      'chip.n2 u2.Y 0',
      'chip.capture.D 0',
      'chip.capture.CK capturing clock 1',
      'out probe 0',
    ]);
    // The cause is marked on each net's edge.
    const marked = await tab.page.locator('#violations .waves').evaluate((waves) => {
      const canvas = waves.querySelector('canvas');
      return [...waves.querySelectorAll('.track')].map(({ offsetTop, offsetHeight }) => {
        const { data } = canvas.getContext('2d').getImageData(0, 34 + offsetTop + offsetHeight / 2, canvas.width, 1);
        return data.some((red, at) => at % 4 === 0 && red === 0x7e && data[at + 2] === 0xce);
      });
    });
    expect(marked).toEqual([true, true, true, true, true, true, false]);
  });

  it('has on a path the waveforms that probes of its nets record, also where it comes late in a long run', async () => {
    const glitchy = `DFF launch(clk, d, q); INV #(900) a(q, na); xor #10 (p, q, na); INV #(300) b(p, n1);
      DFF slow(clk, d, s); INV #(4000) c(s, ns); INV #(5500) e(ns, late); xor #50 (n2, n1, late); DFF capture(clk, n2, out);`;
    const more = { until: '400.1us', stimulus: stimulus([400_010_000, 400_020_000]), probes: ['chip.*'] };
    const { out } = await open(chip(glitchy, more));
    const waves = readWaves(out);
    const names = await texts('#violations .lane .name');
    expect(names).toEqual(expect.arrayContaining(['chip.s', 'chip.ns', 'chip.late', 'chip.n2']));
    const times = Array.from({ length: 250 }, (_, step) => 400_015_000 + 50 * step);
    const expected = times.map((time) => names.map((name) => valueAt(waves.get(name) ?? waves.get('chip.clk'), time)));
    expect(await tab.read('#violations', times)).toEqual(expected);
  });

  it('heads the list with the worst violation of a long run, though it comes last', async () => {
    const changes = [...Array.from({ length: 1500 }, (_, cycle) => 14_750 + 10_000 * cycle), 900_004_990];
    const { out } = await open(project(flop(changes, { until: '1ms' }), FILES));
    expect(await texts(`${ROWS} :is(.count, .slack, .time)`)).toEqual(['1,501', '-290 ps', '900.005 µs']);
    expect(await lanesAt('#violations', '900004989ps')).toEqual([
      'd 0',
      'flop.d 0',
      'flop.clk capturing clock 0',
      'clk probe 0',
      'q probe 0',
    ]);
    expect(await tab.page.textContent('#violations')).toContain('Left out: 500 violations');
    expect(await tab.page.textContent('#probes')).toContain('Only these times are kept here');
    expect(statSync(join(out, 'report.html')).size).toBeLessThan(3e6);
  });

  it('draws a pin that leaves x as x, and draws no levels for one that was not kept', async () => {
    const path = chip('DFF only(clk, d, out);', { stimulus: stimulus([14_900], 'x') });
    await open(path);
    expect((await lanesAt('#violations', '14899ps')).slice(0, 2)).toEqual(['d x', 'chip.only.D x']);
    expect((await lanesAt('#violations', '14.9ns')).slice(0, 2)).toEqual(['d 1', 'chip.only.D 1']);
    const model = join(scratch({ 'm.js': 'export default () => {};' }), 'm.js');
    await open(path, { set: [`blocks.m={ adapter: model, files: [${model}] }`] });
    expect(await lanesAt('#violations', '14899ps')).toEqual(['CK ?', 'D ?', 'out probe x']);
  });

  it('keeps the waveform with the selection as the list is filtered and sorted', async () => {
    const { page } = tab;
    await open(project(flop([14_900, 25_150, 34_750], { probes: ['q'] }), FILES));
    const shown = async () => [
      ...(await texts(`${ROWS} [aria-selected=true] .time`)),
      ...(await texts('#violations h3')),
    ];
    await page.selectOption('[aria-label=Grouping]', 'none');
    expect(await texts(`${ROWS} .slack`)).toEqual(['-200 ps', '-50 ps', '-50 ps']);
    await page.click(`${ROWS} .time >> text="35 ns"`);
    await page.click('.head .time button');
    await page.click('.head .time button');
    expect(await texts(`${ROWS} .time`)).toEqual(['35 ns', '25 ns', '15 ns']);
    expect(await shown()).toEqual(['35 ns', 'setup at flop, 35 ns']);
    await page.fill('[aria-label="Filter violations"]', 'hold');
    expect(await shown()).toEqual(['25 ns', 'hold at flop, 25 ns']);
    expect([(await lanesAt('#violations', '25149ps'))[0], (await lanesAt('#violations', '25150ps'))[0]]).toEqual([
      'd 1',
      'd 0',
    ]);
    await page.fill('[aria-label="Filter violations"]', 'nothing');
    expect([await shown(), await page.isVisible('#violations canvas')]).toEqual([[], false]);
  });

  it('groups by end point and by launching register, marks waivers, and lists the checks never exercised', async () => {
    const { page } = tab;
    const body = `${LATE} INV #(5650) u3(n1, n3); DFF other(clk, n3, o1); DFF known(clk, n3, o2); DFF idle(clk, 1'b0, o3);`;
    const waive = [{ instance: 'chip.known', reason: 'a synchroniser' }];
    const { report } = await open(chip(body, { waive, stimulus: stimulus([10_000, 30_000]) }));
    const rows = () => texts(`${ROWS} :is(.instance, .kind, .count, .slack)`);
    expect(await rows()).toEqual([
      ...['chip.other', 'setup', '2', '-150 ps'],
      ...['chip.capture', 'setup', '2', '-100 ps'],
      ...['chip.known', 'setup waived', '2', '-150 ps'],
    ]);
    await page.selectOption('[aria-label=Grouping]', 'launch');
    expect(await rows()).toEqual([
      'chip.launch',
      'setup',
      '4',
      '-150 ps',
      'chip.launch',
      'setup waived',
      '2',
      '-150 ps',
    ]);
    await page.click('#slack [role=row]:has-text("chip.known"):has-text("waived")');
    expect(await texts('#slack .waiver')).toEqual([expect.stringMatching(/run.yaml:\d+, a synchroniser/)]);
    expect((await texts('#slack .path tr')).at(-1)).toBe('-150 ps slack (violated)');
    await page.click('#slack [role=row]:has-text("chip.capture"):has-text("hold")');
    expect((await texts('#slack .path tr')).at(-1)).toBe('9.85 ns slack (met)');
    expect(report.unexercised).toEqual(['hold', 'setup'].map((kind) => ({ kind, instance: 'chip.idle' })));
    expect(await texts('#unexercised [role=row]')).toEqual(['chip.idle hold, setup']);
    expect((await texts('.tile')).slice(0, 2)).toEqual([
      'Violations 4 at 2 end points, 2 waived',
      'Least setup slack -150 ps chip.other',
    ]);
  });

  it('lists a declared limit, or a check of a cell whose inside is probed, that was never exercised', async () => {
    const unexercisedIn = async (path) => (await tutti.createRun(path).start()).unexercised;
    expect(await unexercisedIn(project(flop([2000]), FILES))).toEqual([{ kind: 'hold', instance: 'flop' }]);
    const more = { stimulus: stimulus([2000]), probes: ['chip.*'] };
    expect(await unexercisedIn(chip('DFF only(clk, d, out);', more))).toEqual([
      { kind: 'hold', instance: 'chip.only' },
    ]);
  });

  it('shows where an x comes from, also one that passes', async () => {
    await open(chip('DFF toggle(clk, nq, q); INV #(100) u1(q, nq); INV #(100) u2(nq, out);', {}, {}));
    expect(await tab.page.textContent('#unknowns .details')).toMatch(
      /out is x at 60 ns.*"chip.toggle.*" has no initial value/,
    );
    expect(await lanesAt('#unknowns', '50ns')).toEqual(['chip.toggle.Q x', 'chip.nq u1.Y x', 'chip.out u2.Y x']);
    await open(
      chip("bufif1 (bus, 1'b1, d); assign bus = 1'b0; INV #(100) u(bus, out);", {
        stimulus: stimulus([10_000, 12_000]),
      }),
    );
    expect(await texts('#unknowns [role=row]')).toEqual([
      'out went to x at 10.1 ns the drivers of "chip.bus" disagree',
    ]);
    expect(await tab.read('#unknowns', [9999, 10_000, 10_100, 12_100])).toEqual([
      ['0', '1'],
      ['x', '1'],
      ['x', 'x'],
      ['0', '1'],
    ]);
  });

  it('shows barrier against shadow with the path of the race, and says what they are', async () => {
    await open(join(ROOT, 'configs/hold-violation.yaml'), { set: ['probes=[clk]'] });
    expect((await lanesAt('#violations', '15.4ns')).slice(-2)).toEqual(['q barrier 1', 'q shadow 0']);
    expect(await texts('#violations h3')).toEqual([expect.stringMatching(/^hold at capture, from launch.*, 15 ns$/)]);
    for (const section of ['#violations', '#diagram', '#time'])
      expect(await texts(`${section} dfn`)).toEqual(['barrier', 'shadow']);
  });

  it('shows both sides of a mismatch', async () => {
    await open(project(flop([12_000], { probes: ['clk'] }), FILES), {
      set: ['blocks.flop.compare={ adapter: gate, files: [stuck.v] }'],
    });
    expect((await lanesAt('#violations', '15.1ns')).join()).toMatch(/^clk.* 1,q .* 0,q .* 1$/);
  });

  it('tells its run by date, configuration and version, and leaves no older page if it is interrupted early', async () => {
    const [out, startedAt] = [scratch(), Date.now()];
    const path = project(flop([]), { ...FILES, 'slow.js': "require('fs').writeSync(1, 'loading'); for (;;);" });
    command(['run', path, '--out', out, '--set', 'until=30ns']);
    await tab.visit(out);
    expect(await tab.page.textContent('.facts')).toMatch(
      `${path} --set until=30ns · 1 worker · Tutti ${command(['--version']).stdout.trim()}`,
    );
    expect(Date.parse(await tab.page.getAttribute('time', 'datetime'))).toBeGreaterThanOrEqual(startedAt);
    const page = readFileSync(join(out, 'report.html'), 'utf8');
    expect(command(['run', path, '--out', out, '--set', 'probes=[nothing]']).status).toBe(2);
    expect(readFileSync(join(out, 'report.html'), 'utf8') === page).toBe(true);
    const flags = ['--out', out, '--set', 'blocks.m={ adapter: model, files: [slow.js] }'];
    const child = spawn(process.execPath, [COMMAND, 'run', path, ...flags], { timeout: 40_000, killSignal: 'SIGKILL' });
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    await once(child, 'close');
    expect(existsSync(join(out, 'report.html'))).toBe(false);
  });

  it.each([1, 2])('has the slacks so far if it is interrupted later, on %i workers', async (workers) => {
    const out = scratch();
    const { blocks } = flop([]);
    const twin = { ...blocks.flop, connect: { q: 'q2' } };
    const config = flop([12_000], { until: '1s', blocks: { ...blocks, twin } });
    const run = tutti.createRun(project(config, FILES), { out, workers });
    run.progress.subscribe(({ reachedPs }) => reachedPs > 100_000 && run.cancel());
    expect((await run.start()).status).toBe('cancelled');
    await tab.visit(out);
    expect(await texts('#slack [role=row]')).toEqual([
      'flop setup 2.7 ns',
      'twin setup 2.7 ns',
      'flop hold 6.8 ns',
      'twin hold 6.8 ns',
    ]);
  });

  it('is small with 100,000 violations, has few stops for the Tab key, and arrows within its list', async () => {
    const { page } = tab;
    const flops = Array.from({ length: 250 }, (_, index) => `DFF end${index}(clk, n2, o${index});`);
    const body = `DFF launch(clk, n0, q); INV #(9) u0(q, n0); INV #(4000) u1(q, n1); INV #(5600) u2(n1, n2); ${flops.join('')}`;
    const out = scratch();
    command(['run', chip(body, { until: '4.01us', probes: ['clk'] }), '--out', out]);
    await tab.visit(out);
    expect(await texts('header strong')).toEqual(['100,000 violations']);
    expect(statSync(join(out, 'report.html')).size).toBeLessThan(20e6);
    const listed = Number((await texts('#violations .toolbar .note'))[0].split(' ')[0].replace(',', ''));
    expect(await page.textContent('#violations')).toContain(
      `Left out: ${(100_000 - listed).toLocaleString('en')} violations`,
    );
    let stops = 0;
    do await page.keyboard.press('Tab');
    while (++stops < 100 && (await page.evaluate(() => document.activeElement !== document.body)));
    expect(stops).toBeLessThan(30);
    await page.click('.head .instance button');
    await page.focus('[aria-label=Violations]');
    const after = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      return (await texts('#violations h3'))[0];
    };
    expect(await after('End', 'ArrowUp')).toBe('setup at chip.end248, from chip.launch, 15 ns');
    expect(await after('ArrowRight', 'ArrowDown', 'ArrowDown')).toBe('setup at chip.end248, from chip.launch, 25 ns');
    expect(await after('ArrowLeft', 'ArrowLeft', 'ArrowDown')).toBe('setup at chip.end249, from chip.launch, 15 ns');
  }, 120_000);

  it('cuts no name in a narrow window', async () => {
    const long = 'a_very_long_name_such_as_a_synthesis_tool_makes_of_a_flattened_hierarchy';
    await tab.page.setViewportSize({ width: 380, height: 700 });
    await open(chip(LATE.replaceAll('capture', `${long}_reg`).replaceAll('n1', long), { probes: ['chip.*'] }));
    const cut = await tab.page.evaluate(
      () =>
        [...document.querySelectorAll('.name')].filter((name) => {
          const [own, box] = [name, name.closest('.lane, [role=row], .tile, section')].map((each) =>
            each.getBoundingClientRect(),
          );
          return (
            own.right > Math.min(box.right, innerWidth) + 1 ||
            own.bottom > box.bottom + 1 ||
            name.scrollWidth > own.width + 1
          );
        }).length,
    );
    expect([cut, await tab.page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([0, 380]);
    expect((await lanes('#violations')).join()).toContain(`chip.${long} u1.Y`);
    await tab.page.setViewportSize(WIDE);
  });

  it('keeps names as text, and marks a failed run incomplete', async () => {
    const name = '</script><img src=x onerror=alert(1)><!--';
    const model = `export default (m) => m.process(function* () { yield '20ns'; throw new Error(${JSON.stringify(name)}); });`;
    await open(project(flop([14_900], { probes: ['*.*'] }, name), { ...FILES, 'm.js': model }), {
      set: ['blocks.m={ adapter: model, files: [m.js] }'],
    });
    expect([
      await texts(`${ROWS} .instance`),
      await texts('#probes .scope'),
      await texts('header strong'),
      await texts('img'),
    ]).toEqual([[name], [name], ['Incomplete'], []]);
    expect(await tab.page.textContent('[role=alert]')).toContain(name);
  });
});
