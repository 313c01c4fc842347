// The program of report.html. Its data comes from backplane/results/page/.
import type { PageData } from '../backplane/results/page/data';
import { slackSection, timeSection } from './charts';
import { diagramSection } from './diagram';
import { type Child, html, note, section } from './dom';
import { count, formatTime } from './format';
import { probeLanes } from './lanes';
import { probesSection } from './probes';
import { violationsSection } from './violations';

function header({ title, status, untilPs, reachedPs, violationCount, waivedCount, workers, failure }: PageData): Child {
  const verdict =
    status === 'ok' ? 'No violations' : status === 'violations' ? count(violationCount, 'violation') : 'Incomplete';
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

function warningsSection({ warnings, warningCount }: PageData): Child {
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

const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;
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
