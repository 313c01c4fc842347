import { join } from 'node:path';
import { readWaves, useBrowser } from '../harness/browser';
import { describeWith, ROOT } from '../harness/outside';
import { randomCut, randomDesign, randomSource } from '../harness/random-design';
import { project, valueAt, verilog } from '../harness/runs';
import { forSeeds } from '../harness/seeds';

const PREFIXES = { a: 1e-18, f: 1e-15, p: 1e-12, n: 1e-9, µ: 1e-6, m: 1e-3, '': 1 };
const gates = (ports, body, more = {}) =>
  project(
    { until: '40ns', blocks: { chip: { adapter: 'gate', files: ['top.v'], top: 'top' } }, ...more },
    { 'top.v': verilog('top', ports, body) },
  );
const CLOCK = [{ net: 'clk', clock: { period: '10ns' } }];

function lineAt(corners, timePs) {
  const at = corners.findLastIndex(([time]) => time <= timePs);
  const [[from, start], [to, end] = [Infinity, start]] = corners.slice(at, at + 2);
  return start + ((end - start) * (timePs - from)) / (to - from);
}

describeWith('chromium')('the waveforms of report.html', () => {
  const tab = useBrowser();
  const { open, texts, lanes, lanesAt } = tab;
  const selectLane = (name) => tab.page.click(`#probes .lane .name:text-is("${name}")`);

  /** Shows every variable of waves.vcd, and compares at the ends of the times that are kept and around some changes. */
  async function compareWithVcd({ out, report }, { pick }, tickPs = 1) {
    const waves = readWaves(out);
    const names = [...waves.keys()];
    await tab.visit(
      out,
      `#${new URLSearchParams({ 'probes.lanes': names.map((name) => `binary ${name}`).join('\n') })}`,
    );
    expect(await tab.page.locator('#probes .lane .name').allTextContents()).toEqual(names);
    const { stretches } = JSON.parse(await tab.page.textContent('#data')).probes;
    const toPs = (tick) => tick / (1 / tickPs);
    const ranges = stretches.map(({ fromTick, toTick }) => [toPs(fromTick), toPs(toTick)]);
    expect([ranges[0][0], ranges.at(-1)[1]]).toEqual([0, report.reachedPs]);
    const isKept = (time) => ranges.some(([from, to]) => time >= from && time <= to);
    const changes = [...waves.values()].flatMap((own) => own.map(([time]) => time)).filter(isKept);
    const samples = Array.from({ length: 25 }, () => pick(changes)).flatMap((time) => [
      toPs(Math.round(time / tickPs) - 1),
      time,
    ]);
    const times = [...ranges.flat(), ...samples.filter(isKept)];
    const shown = await tab.read('#probes', times);
    const differences = names.flatMap((name, lane) => {
      const own = waves.get(name);
      const scale = own.reduce((most, [, value]) => Math.max(most, Math.abs(value)), 0);
      const differs = (text, time) => {
        const [, number, prefix] = /^(\S+) (.?)[VA]$/.exec(text) ?? [];
        return number
          ? !(Math.abs(number * PREFIXES[prefix] - lineAt(own, time)) <= 1e-3 * scale + 1e-9)
          : text !== valueAt(own, time);
      };
      return times.flatMap((time, at) =>
        differs(shown[at][lane], time) ? `${name} is ${shown[at][lane]} at ${time}` : [],
      );
    });
    expect(differences).toEqual([]);
    return ranges.length;
  }

  it('has in every lane what waves.vcd has, on random runs', async () => {
    const stretchCounts = await forSeeds(3, async (seed) => {
      const random = randomSource(seed);
      const [config, files] = randomCut(random, randomDesign(random, { slowClocks: true }));
      const [left, right] = random.pick([
        [0, 6],
        [9, 2],
        [3, 38],
      ]);
      files['bus.v'] = verilog(
        'bus',
        `input [${left}:${right}] word, output [${right}:${left}] drow`,
        'assign #7 drow = ~word;',
      );
      config.blocks.bus = { adapter: 'gate', files: ['bus.v'] };
      config.stimulus.push({ nets: ['word'], random: { every: '313ps', seed: seed % 1000 } });
      const [resolution, tickPs] = random.pick([
        ['1ps', 1],
        ['100fs', 0.1],
      ]);
      const more = { resolution, until: random.pick(['61ns', '4us']), probes: ['*', 'bus.*', 'v(clk)', 'v(q1)'] };
      return compareWithVcd(await open(project({ ...config, ...more }, files)), random, tickPs);
    });
    expect([Math.min(...stretchCounts), Math.max(...stretchCounts) > 1]).toEqual([1, true]);
  }, 120_000);

  it('has the voltages of waves.vcd, overlays them, and draws the blocks by level', async () => {
    const { page } = tab;
    const results = await open(join(ROOT, 'configs/counter.yaml'), {
      until: '30ns',
      set: ['probes=[clk, q0, q1, v(q0), v(q1)]'],
    });
    expect(await texts('#probes .track')).toEqual(['clk', 'v(q0) q0', 'v(q1) q1']);
    await selectLane('v(q1)');
    await page.click('#probes button:text("Overlay")');
    expect(await texts('#probes .track')).toEqual(['clk', 'v(q0) q0 v(q1) q1']);
    await selectLane('q0');
    await page.click('#probes button:text("Overlay")');
    expect(await texts('#probes .track')).toEqual(['clk', 'v(q0) v(q1) q1', 'q0']);
    expect(await page.locator('#diagram :is(g.gate, g.switch, g.analog, g.converter) text').allTextContents()).toEqual(
      expect.arrayContaining([
        'increment',
        'switch',
        'wrap',
        'gate',
        'state',
        'swec, barrier + shadow',
        'A → D',
        'D → A',
      ]),
    );
    await compareWithVcd(results, randomSource(1));
  });

  it('shows currents and measurements', async () => {
    const deck = `* A step into 1 kilohm and 1 pF
vin in 0 pulse(0 1 1n 1p 1p 20n 40n)
r1 in out 1k
c1 out 0 1p
.tran 10p 8n
.meas tran half trig v(in) val=0.5 rise=1 targ v(out) val=0.5 rise=1
.meas tran never when v(out)=2
.end`;
    const blocks = { deck: { adapter: 'swec', files: ['rc.cir'] } };
    const results = await open(project({ until: '8ns', blocks, probes: ['v(out)', 'i(vin)'] }, { 'rc.cir': deck }));
    expect(await texts('#measurements [role=row]')).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^half 69\d\.\d+ ps deck · rc.cir:6$/),
        expect.stringMatching(/^never not taken .+ rc.cir:7$/),
      ]),
    );
    // One time constant after the step, 1 / e of a milliampere.
    expect((await lanesAt('#probes', '2ns'))[1]).toMatch(/^i\(.*vin\) -3[67]\d(\.\d)? µA$/);
    await compareWithVcd(results, randomSource(1));
  });

  it('reads a bus as it is declared, in any radix, and opens it with its bits in order', async () => {
    const { page } = tab;
    const body = "assign up = 8'hc1; assign down = 12'b1111_0x01_zzzz;";
    await open(gates('output [0:7] up, output [11:0] down', body, { probes: ['up', 'down', 'v(down)'] }));
    expect((await lanesAt('#probes', '1ns')).slice(0, 2)).toEqual(["up[0:7] 'hc1", "down[11:0] 'hfXz"]);
    const values = [];
    for (const radix of ['binary', 'octal', 'unsigned', 'signed']) {
      await page.selectOption('#probes [aria-label=Radix]', radix);
      values.push((await texts('#probes .value'))[0]);
    }
    expect(values).toEqual(['11000001', "'o301", '193', '-63']);
    await page.click('#probes .lane:has-text("down[11:0]") .twist');
    expect(await texts('#probes .bit')).toEqual(
      [...'11110x01zzzz'].map((level, place) => `down[${11 - place}] ${level}`),
    );
    expect((await texts('#probes .probe')).slice(2)).toEqual(Array.from({ length: 12 }, (_, bit) => `v(down[${bit}])`));
  });

  it('finds any probe of a large design, by a search or in the tree', async () => {
    const { page } = tab;
    const cell = verilog(
      'DFF',
      'input VPWR, VGND, CLK, D, output reg Q',
      'initial Q = 0; always @(posedge CLK) Q <= #10 D;',
    );
    const flops = Array.from({ length: 1500 }, (_, index) => `DFF r${index}(1'b1, 1'b0, clk, 1'b1, q[${index}]);`);
    const config = {
      until: '40ns',
      blocks: { chip: { adapter: 'gate', files: ['top.v'], top: 'top' } },
      stimulus: CLOCK,
      probes: ['chip.*'],
    };
    await open(
      project(config, { 'top.v': cell + verilog('top', 'input clk', `wire [1499:0] q; ${flops.join('\n')}`) }),
    );
    await page.click('#probes button:text("Clear")');
    await page.fill('[aria-label="Search probes"]', 'r149*.q');
    expect(await texts('#probes .probe')).toEqual(['', ...'0123456789'].map((digit) => `chip.r149${digit}.Q`));
    await page.click('#probes .probe >> nth=-1');
    await page.fill('[aria-label="Search probes"]', 'q[77]');
    expect(await texts('#probes .probe')).toEqual(['chip.q[1499:0]']);
    await page.fill('[aria-label="Search probes"]', '');
    await page.focus('[aria-label=Probes]');
    for (const key of ['Home', 'ArrowRight', 'End', 'ArrowUp', 'ArrowRight', 'ArrowDown', 'Enter'])
      await page.keyboard.press(key);
    expect(await lanesAt('#probes', '5009ps')).toEqual(['chip.r1499.Q 0', 'chip.r1498.CLK 1']);
    expect(await lanesAt('#probes', '5010ps')).toEqual(['chip.r1499.Q 1', 'chip.r1498.CLK 1']);
  });

  it('zooms, pans, goes to a time, keeps its markers, and comes back from a link', async () => {
    const { page } = tab;
    await open(
      gates('input clk, output [5:0] word', 'assign #100 word = {6{clk}};', {
        stimulus: CLOCK,
        probes: ['clk', 'word'],
      }),
    );
    const pointAt = async (share) => {
      const { x, y, width } = await page.locator('#probes .u-over').boundingBox();
      await page.mouse.move(x + share * width, y + 12);
    };
    const drag = async (from, to) => {
      await pointAt(from);
      await page.mouse.down();
      await pointAt(to);
      await page.mouse.up();
    };
    /** The clock's edges at a quarter and at three quarters of the view. */
    const quarters = async () => {
      const times = [];
      for (const share of [0.25, 0.75]) {
        await pointAt(share);
        await page.evaluate(() => new Promise(requestAnimationFrame));
        times.push(await page.textContent('#probes .cursor'));
      }
      await page.mouse.move(0, 0);
      return times.join();
    };
    const markers = () =>
      page.$$eval('#probes .markers :is(input, output)', (all) => all.map(({ value }) => value).join());
    await page.click('#probes [title="Zoom in"]');
    await drag(0.25, 0.25);
    await drag(0.75, 0.75);
    expect(await markers()).toBe('15 ns,25 ns,Δ 10 ns');
    await page.keyboard.down('Shift');
    await drag(0.75, 0.5);
    await page.keyboard.up('Shift');
    expect(await quarters()).toBe('20 ns,30 ns');
    await drag(0.125, 0.625);
    expect([await quarters(), await markers()]).toEqual(['20 ns,25 ns', '15 ns,25 ns,Δ 10 ns']);
    await page.fill('#probes [aria-label="Go to time"]', '0.0125 us');
    await page.keyboard.press('Enter');
    expect([await quarters(), await markers()]).toEqual(['10 ns,15 ns', '12.5 ns,25 ns,Δ 12.5 ns']);
    await page.focus('#probes .lanes');
    for (const key of ['ArrowDown', 'ArrowRight', 'Alt+ArrowUp', 'Alt+ArrowDown']) await page.keyboard.press(key);
    await page.selectOption('#probes [aria-label=Radix]', 'signed');
    await page.fill('#probes [aria-label="Go to time"]', '1 ms');
    await page.keyboard.press('Enter');
    expect(await page.locator('#probes input:invalid').count()).toBe(1);

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.click('text=Light / dark');
    await page.click('text=Copy link');
    const link = await page.evaluate(() => location.href);
    await page.goto('about:blank');
    await page.goto(link);
    expect([await quarters(), await markers()]).toEqual(['10 ns,15 ns', '15.1 ns,25 ns,Δ 9.9 ns']);
    expect(await lanesAt('#probes', '16ns')).toEqual(['clk 1', 'word[5:0] -1']);
    expect([light, await background(), (await lanes('#probes')).length]).toEqual([
      'rgb(243, 244, 246)',
      'rgb(13, 17, 23)',
      2,
    ]);
  });
});
