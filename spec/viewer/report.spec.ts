import { existsSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { describeWith, ROOT, scratch } from '../harness/outside';
import { project, tutti, verilog } from '../harness/runs';

const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
const FILES = {
  'flop.v': verilog('flop', 'input clk, d, output reg q', 'always @(posedge clk) q <= #100 d;'),
  'stuck.v': verilog('flop', 'input clk, d, output q', "assign q = 1'b0;"),
};
/** The clock rises at 5 ns, 15 ns and so on. */
const flop = (changes, more = {}, name = 'flop') => ({
  until: '40ns',
  blocks: { [name]: { adapter: 'gate', files: ['flop.v'], register: { clock: 'clk', setup: '300ps', hold: '200ps' } } },
  stimulus: [
    { net: 'clk', clock: { period: '10ns' } },
    { net: 'd', values: [0, ...changes].map((timePs, index) => [`${timePs}ps`, index % 2]) },
  ],
  ...more,
});

describeWith('chromium')('report.html', () => {
  let browser, page, troubles;
  beforeAll(async () => {
    const executablePath = process.env.PATH.split(delimiter)
      .map((folder) => join(folder, 'chromium'))
      .find((path) => existsSync(path));
    browser = await chromium.launch({ executablePath, args: FLAGS });
    page = await browser.newPage({ viewport: { width: 1200, height: 1400 }, offline: true });
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || troubles.push(request.url()));
  });
  afterAll(() => browser.close());
  beforeEach(() => void (troubles = []));
  afterEach(() => expect(troubles).toEqual([]));

  async function open(path, options = {}) {
    const out = scratch();
    await tutti.createRun(path, { out, ...options }).start();
    await page.goto(pathToFileURL(join(out, 'report.html')).href);
    return join(out, 'report.html');
  }
  const texts = (selector) => page.locator(selector).allTextContents();
  const laneNames = async (section) =>
    (await page.locator(`${section} .names > div`).allInnerTexts()).map((text) => text.replace(/\s+/g, ' '));
  /** Points at a share of a plot's width, in one of its rows of logic. */
  async function pointAt(section, share, row = 0) {
    const plot = page.locator(`${section} .u-over`);
    await plot.scrollIntoViewIfNeeded();
    const { x, y, width } = await plot.boundingBox();
    await page.mouse.move(x + share * width, y + 32 * row + 16);
  }
  async function measure(section, ...points) {
    for (const [share, row] of points) {
      await pointAt(section, share, row);
      await page.mouse.down();
      await page.mouse.up();
    }
    return page.textContent(`${section} output`);
  }

  it('sorts and filters violations, and shows the pins of the chosen one although they are not probed', async () => {
    await open(project(flop([14_900, 25_150, 34_750], { probes: ['q'] }), FILES), { workers: 2 });
    await page.click('th.slackPs button');
    await page.click('th.slackPs button');
    expect(await texts('td.slackPs')).toEqual(['-50 ps', '-50 ps', '-200 ps']);
    await page.fill('#violations input', 'hold');
    expect(await texts('td.timePs')).toEqual(['25 ns']);
    await page.click('td.timePs');
    expect(await laneNames('#violations')).toEqual(['clk', 'd', 'q probe']);
    // The window is the middle fifth of the view.
    expect(await measure('#violations', [0.4, 0], [0.55, 1])).toBe('A 25 ns   B 25.15 ns   Δ 150 ps');
    const isShaded = await page.locator('#violations canvas').evaluate((canvas) =>
      [0.37, 0.43, 0.57, 0.63].map((share) => {
        const [red, green] = canvas.getContext('2d').getImageData(share * canvas.width, 23, 1, 1).data;
        return red > green + 100;
      }),
    );
    expect(isShaded).toEqual([false, true, true, false]);
    expect(await texts('#slack .value')).toEqual(['-200 ps', '-50 ps']);
  });

  it("puts a violation's own pins before those of the same name on other cells", async () => {
    const cell = verilog('cell1', 'input CK, D', 'specify $setup(D, posedge CK, 300); endspecify');
    const top = verilog('top', 'input clk, d', "cell1 calm(clk, 1'b0); cell1 late(clk, d);");
    const blocks = { chip: { adapter: 'gate', files: ['top.v'] } };
    await open(project(flop([14_900], { blocks, probes: ['chip.calm.D', 'chip.late.D'] }), { 'top.v': cell + top }));
    const probes = (await laneNames('#violations')).filter((name) => name.includes('probe'));
    expect(probes.map((name) => name.split(' ')[0])).toEqual(['chip.late.D', 'chip.calm.D']);
  });

  it('shows barrier against shadow', async () => {
    await open(join(ROOT, 'configs/hold-violation.yaml'), { set: ['probes=[clk]'] });
    await pointAt('#violations', 0.95);
    expect(await laneNames('#violations')).toEqual(['clk 1', 'd 0', 'q barrier 1', 'q shadow 0']);
  });

  it('shows both sides of a mismatch', async () => {
    await open(project(flop([12_000], { probes: ['clk'] }), FILES), {
      set: ['blocks.flop.compare={ adapter: gate, files: [stuck.v] }'],
    });
    await pointAt('#violations', 0.5);
    expect(await laneNames('#violations')).toEqual([
      'clk 1',
      expect.stringMatching(/^q .* 0$/),
      expect.stringMatching(/^q .* 1$/),
    ]);
  });

  it('zooms, pans and measures probes', async () => {
    await open(project(flop([12_000]), FILES));
    const ends = () => measure('#probes', [0.25, 2], [0.75, 2]);
    expect(await ends()).toMatch(/^A (10|9\.9)\S* ns {3}B (30|29\.9)/);
    await page.click('#probes [title="Zoom in"]');
    expect(await measure('#probes', [0.25], [0.75])).toBe('A 15 ns   B 25 ns   Δ 10 ns');
    await page.keyboard.down('Shift');
    await pointAt('#probes', 0.75);
    await page.mouse.down();
    await pointAt('#probes', 0.5);
    await page.mouse.up();
    await page.keyboard.up('Shift');
    expect(await measure('#probes', [0.25], [0.75])).toBe('A 20 ns   B 30 ns   Δ 10 ns');
    await pointAt('#probes', 0.125);
    await page.mouse.down();
    await pointAt('#probes', 0.625);
    await page.mouse.up();
    expect(await measure('#probes', [0.25], [0.75])).toBe('A 20 ns   B 25 ns   Δ 5 ns');
  });

  it('draws the blocks by level, with converters and barrier, and reads voltages', async () => {
    await open(join(ROOT, 'configs/counter.yaml'), { until: '30ns' });
    expect(await texts('#diagram :is(g.gate, g.switch, g.analog, g.converter) text')).toEqual(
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
    await pointAt('#probes', 0.7);
    expect((await laneNames('#probes')).at(-1)).toMatch(/^v\(q0\) 3\.(30|29)\d V$/);
    expect(await texts('#time .name')).toContain('shadow of state');
  });

  it('stays small for a long run, keeps the probes around a late violation, and says what it left out', async () => {
    const file = await open(project(flop([500_004_900], { until: '1ms' }), FILES));
    expect(statSync(file).size).toBeLessThan(1.5e6);
    expect(await page.textContent('#probes')).toContain('Only these times are kept here');
    await pointAt('#violations', 0.9);
    expect(await laneNames('#violations')).toEqual(['clk 1', 'd 1', 'q probe 1']);
  });

  it('keeps names as text, and marks a failed run incomplete', async () => {
    const name = '</script><img src=x onerror=alert(1)><!--';
    const model = `export default (m) => m.process(function* () { yield '20ns'; throw new Error(${JSON.stringify(name)}); });`;
    await open(project(flop([14_900], {}, name), { ...FILES, 'm.js': model }), {
      set: ['blocks.m={ adapter: model, files: [m.js] }'],
    });
    expect([await texts('td.instance'), await texts('header strong'), await texts('img')]).toEqual([
      [name],
      ['Incomplete'],
      [],
    ]);
    expect(await page.textContent('[role=alert]')).toContain(name);
  });
});
