// The program of report.html. Its data comes from backplane/results/page/.
const { slackSection, timeSection } = require('./charts');
const { diagramSection } = require('./diagram');
const { html, note, section } = require('./dom');
const { count, formatTime } = require('./format');
const { probeLanes } = require('./lanes');
const { probesSection } = require('./probes');
const { violationsSection } = require('./violations');

function header({ title, status, untilPs, reachedPs, violationCount, waivedCount, workers, failure }) {
  const verdict = { ok: 'No violations', violations: count(violationCount, 'violation') }[status] ?? 'Incomplete';
  const facts = [
    reachedPs < untilPs
      ? `Stopped at ${formatTime(reachedPs)} of ${formatTime(untilPs)}`
      : `Ran to ${formatTime(reachedPs)}`,
    count(workers, 'worker'),
    waivedCount > 0 && `${waivedCount} waived`,
  ];
  const cause = failure
    ? `${failure.process} failed at ${formatTime(failure.timePs)}: ${failure.message}`
    : 'The run was interrupted.';
  return [
    html(
      'header',
      {},
      html('h1', {}, html('span', {}, 'Tutti'), title),
      html('strong', { class: status }, verdict),
      html('span', { class: 'note' }, facts.filter(Boolean).join(' · ')),
    ),
    verdict === 'Incomplete' &&
      html('p', { role: 'alert' }, `${cause}\nThe results are whole up to ${formatTime(reachedPs)}.`),
  ];
}

function warningsSection({ warnings, warningCount }) {
  if (warningCount === 0) return undefined;
  const items = warnings.map(({ at, message, hint }) =>
    html(
      'li',
      {},
      at && html('code', { title: at.file }, `${at.file.split(/[\\/]/).at(-1)}:${at.line} `),
      message,
      hint && note(hint),
    ),
  );
  const rest = warningCount - warnings.length;
  return section(
    'warnings',
    'Warnings',
    html('ul', {}, items),
    rest > 0 && note(`Left out: ${rest} more, in report.json.`),
  );
}

const data = JSON.parse(document.getElementById('data').textContent);
const lanes = probeLanes(data.probes);
document.title = `${data.title} · Tutti`;
document.body.append(
  html(
    'main',
    {},
    header(data),
    violationsSection(data, lanes),
    probesSection(data, lanes),
    diagramSection(data),
    html('div', { class: 'pair' }, slackSection(data), timeSection(data)),
    warningsSection(data),
  ),
);
