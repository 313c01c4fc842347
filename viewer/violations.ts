const { html, note, section } = require('./dom');
const { count, formatTime } = require('./format');
const { wavesOf } = require('./violation-waves');
const { WaveView } = require('./wave-view');

const COLUMNS = [
  { key: 'timePs', title: 'Time', text: formatTime },
  { key: 'kind', title: 'Kind', text: String },
  { key: 'instance', title: 'Instance', text: String },
  { key: 'slackPs', title: 'Slack', text: formatTime },
  { key: 'message', title: 'What happened', text: String },
];

/** A table that sorts and filters, above the waveforms of the chosen row. */
function violationsSection({ violations, violationCount, pinWaves, probes, reachedPs }, lanes) {
  if (violations.length === 0) return undefined;
  const view = new WaveView(reachedPs, probes.psPerTick);
  const [heading, notes, body] = [html('h3'), note(''), html('tbody')];
  const rows = new Map(violations.map((violation) => [violation, rowOf(violation, () => choose(violation))]));

  function choose(chosen) {
    for (const [violation, row] of rows) row.setAttribute('aria-selected', violation === chosen);
    const waves = wavesOf(chosen, pinWaves, lanes);
    heading.textContent = `${chosen.kind} at ${chosen.instance}, ${formatTime(chosen.timePs)}`;
    notes.textContent = waves.notes.join(' ');
    view.show(waves.lanes, waves.range, waves.shade);
  }

  let order = { key: 'timePs', sign: 1 };
  const search = html('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter violations',
    input: list,
  });
  const kinds = [...new Set(violations.map(({ kind }) => kind))].map((kind) => html('option', {}, kind));
  const kind = html(
    'select',
    { 'aria-label': 'Kind', change: list },
    html('option', { value: '' }, 'All kinds'),
    kinds,
  );
  const tally = html('span', { class: 'note' });
  const headers = COLUMNS.map(({ key, title }) => {
    const click = () => {
      order = { key, sign: order.key === key ? -order.sign : 1 };
      list();
    };
    return html('th', { class: key }, html('button', { click }, title));
  });

  function list() {
    const { key, sign } = order;
    const words = search.value.toLowerCase().split(/\s+/);
    const matches = (each) =>
      words.every((word) => `${each.kind} ${each.instance} ${each.message}`.toLowerCase().includes(word));
    const shown = violations.filter((each) => ['', each.kind].includes(kind.value) && matches(each));
    shown.sort((one, other) => compare(one[key], other[key], sign));
    body.replaceChildren(...shown.map((violation) => rows.get(violation)));
    headers.forEach((header, column) => {
      header.ariaSort = COLUMNS[column].key !== key ? 'none' : sign > 0 ? 'ascending' : 'descending';
    });
    tally.textContent = `${shown.length.toLocaleString('en')} of ${count(violationCount, 'violation')}`;
    return shown;
  }

  choose(list()[0]);
  return section(
    'violations',
    'Violations',
    html('div', { class: 'toolbar' }, search, kind, tally),
    html('div', { class: 'scroll' }, html('table', {}, html('thead', {}, html('tr', {}, headers)), body)),
    violationCount > violations.length &&
      note(
        `Left out: ${count(violationCount - violations.length, 'violation')}. The first at each instance come before all others; report.json lists more.`,
      ),
    heading,
    view.element,
    notes,
  );
}

function rowOf(violation, choose) {
  const keydown = (event) => {
    const { nextElementSibling, previousElementSibling } = event.currentTarget;
    const next = { ArrowDown: nextElementSibling, ArrowUp: previousElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    next.focus();
  };
  const cells = COLUMNS.map(({ key, text }) =>
    html('td', { class: key }, html('span', {}, violation[key] === undefined ? '–' : text(violation[key]))),
  );
  return html('tr', { tabindex: 0, focus: choose, keydown }, cells);
}

/** What has no value comes last in either order. */
function compare(one, other, sign) {
  if (one === undefined || other === undefined) return (one === undefined) - (other === undefined);
  return sign * (typeof one === 'number' ? one - other : one.localeCompare(other, 'en', { numeric: true }));
}

module.exports = { violationsSection };
