import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { scratch } from './outside';
import { tutti } from './runs';

const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
export const WIDE = { width: 1200, height: 1400 };

/** A browser for the tests of one `describe`. An error on the page, or any request that it makes, fails the test. */
export function useBrowser() {
  let browser, troubles;
  const tab = {
    page: undefined,
    /** Opens the page in a folder of results. */
    async visit(out, hash = '') {
      await tab.page.goto('about:blank');
      await tab.page.goto(pathToFileURL(join(out, 'report.html')).href + hash);
    },
    /** Runs a configuration, and opens its page. */
    async open(path, options = {}) {
      const out = scratch();
      const report = await tutti.createRun(path, { out, ...options }).start();
      await tab.visit(out);
      return { out, report };
    },
    /** As the user reads them, with white space made single. */
    texts: async (selector) =>
      (await tab.page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim()),
    lanes: (section) => tab.texts(`${section} .lane`),
    /** Types a time for a marker, and gives the lanes with their values there. */
    async lanesAt(section, time, marker = 'A') {
      await tab.page.fill(`${section} [aria-label="Marker ${marker}"]`, time);
      await tab.page.keyboard.press('Enter');
      return tab.lanes(section);
    },
    /** The value of every lane at each of many times. */
    read: (section, timesPs) =>
      tab.page.locator(section).evaluate((element, times) => {
        const field = element.querySelector('[aria-label="Marker A"]');
        const cells = [...element.querySelectorAll('.lane .value')];
        return times.map((time) => {
          field.value = `${time}ps`;
          field.dispatchEvent(new Event('change'));
          return cells.map((cell) => cell.textContent);
        });
      }, timesPs),
  };
  beforeAll(async () => {
    const executablePath = process.env.PATH.split(delimiter)
      .map((folder) => join(folder, 'chromium'))
      .find((path) => existsSync(path));
    browser = await chromium.launch({ executablePath, args: FLAGS });
    const page = (tab.page = await browser.newPage({ viewport: WIDE, offline: true }));
    page.on('pageerror', (error) => troubles.push(error.stack));
    page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || troubles.push(request.url()));
  });
  afterAll(() => browser.close());
  beforeEach(async () => {
    troubles = [];
    await tab.page.mouse.move(0, 0);
  });
  afterEach(() => expect(troubles).toEqual([]));
  return tab;
}

/** Each variable of a run's waves.vcd by its name on the page, with its `[picoseconds, value]` changes. */
export function readWaves(out) {
  const lines = readFileSync(join(out, 'waves.vcd'), 'utf8').split('\n');
  const [byName, byCode, scopes] = [new Map(), new Map(), []];
  let [timePs, ticksPerPs] = [0, 1];
  for (const line of lines) {
    const [first, second, third, code, ...rest] = line.split(' ');
    if (first === '$timescale') ticksPerPs = second.endsWith('fs') ? 1000 / parseInt(second) : 1;
    else if (first === '$scope') scopes.push(`${third}.`);
    else if (first === '$upscope') scopes.pop();
    else if (first === '$var') {
      const name = rest.slice(0, -1).join('');
      byCode.set(code, []);
      byName.set(name.replace(/^([vi]\()?/, `$1${scopes.slice(1).join('')}`), byCode.get(code));
    } else if (first[0] === '#') timePs = Number(first.slice(1)) / ticksPerPs;
    else if (first[0] === 'b') byCode.get(second).push([timePs, first.slice(1)]);
    else if (first[0] === 'r') byCode.get(second).push([timePs, Number(first.slice(1))]);
    else if (/^[01xz]/.test(first)) byCode.get(first.slice(1)).push([timePs, first[0]]);
  }
  return byName;
}
