import type { ListedViolation, PageData } from '../backplane/results/page/data';
import { button, type Child, goTo, html, name, oneStop } from './dom';
import { count, formatNumber, formatTime, quoted } from './format';
import { currentLink } from './link';
import { causesOf } from './slacks';
import { switchTheme } from './theme';

const NOTICE_MILLISECONDS = 2000;

function copyButton(): HTMLElement {
  const say = (text: string): void => {
    copy.textContent = text;
    setTimeout(() => (copy.textContent = 'Copy link'), NOTICE_MILLISECONDS);
  };
  const write = async (link: string): Promise<void> => navigator.clipboard.writeText(link);
  const copy = button('Copy link', 'Copy a link that keeps this view', () => {
    write(currentLink()).then(
      () => say('Copied'),
      () => say('It is in the address bar'),
    );
  });
  return copy;
}

export function header(data: PageData): Child {
  const { title, status, untilPs, reachedPs, violationCount, workers, failure, config, set = [] } = data;
  const words = data.command ?? (config && [config, ...set.flatMap((each) => ['--set', each])]);
  const verdict =
    status === 'ok' ? 'No violations' : status === 'violations' ? count(violationCount, 'violation') : 'Incomplete';
  const facts = [
    reachedPs < untilPs
      ? `Stopped at ${formatTime(reachedPs)} of ${formatTime(untilPs)}`
      : `${verdict === 'Incomplete' ? 'Stopped at' : 'Ran to'} ${formatTime(reachedPs)}`,
    html(
      'time',
      { datetime: data.startedAt },
      new Date(data.startedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'long' }),
    ),
    words && html('code', { title: `Run in ${data.folder}` }, words.map(quoted).join(' ')),
    count(workers, 'worker'),
    `Tutti ${data.version}`,
  ];
  const cause = failure
    ? `${failure.process} failed at ${formatTime(failure.timePs)}: ${failure.message}`
    : 'The run was interrupted.';
  return [
    html(
      'header',
      {},
      html('h1', {}, title),
      html('strong', { class: status }, verdict),
      oneStop(
        html(
          'span',
          { class: 'toolbar' },
          copyButton(),
          button('Light / dark', 'Switch between light and dark', switchTheme),
        ),
      ),
      html(
        'p',
        { class: 'note facts' },
        facts.filter(Boolean).map((fact, index) => [index > 0 && ' · ', fact]),
      ),
    ),
    verdict === 'Incomplete' &&
      html('p', { role: 'alert' }, `${cause}\nThe results are whole up to ${formatTime(reachedPs)}.`),
  ];
}

/** The figures that say whether the chip is good. Each leads to what is behind it. */
export function overview(data: PageData, reveal: (violation: ListedViolation) => void): HTMLElement {
  const { violationCount, endPointCount, waivedCount, slacks, unexercised, unknowns, measurements, warnings } = data;
  const tile = (style: string, label: string, figure: string, detail: Child, click: () => void): HTMLElement =>
    html(
      'button',
      { class: `tile ${style}`, click },
      html('span', {}, label),
      html('b', {}, figure),
      html('small', {}, detail),
    );
  const causeOf = causesOf(data);
  // An instance's least slack may be waived while a lesser violation of it is not.
  const worsts = data.violations.filter(({ worstOf, waiver }) => worstOf && !waiver);
  const counted = [
    ...slacks.items.filter((entry) => !causeOf(entry)?.waiver),
    ...worsts.flatMap(({ kind, instance, timePs, slackPs }) =>
      slackPs === undefined ? [] : { kind, instance, timePs, slackPs },
    ),
  ].sort((one, other) => one.slackPs - other.slackPs);
  const leastSlacks = [...new Set(counted.map(({ kind }) => kind))].map((kind) => {
    const entry = counted.find((each) => each.kind === kind)!;
    const cause = entry.slackPs < 0 ? causeOf(entry) : undefined;
    const click = (): void => (cause ? reveal(cause) : goTo('slack'));
    return tile(
      entry.slackPs < 0 ? 'bad' : 'good',
      `Least ${kind} slack`,
      formatTime(entry.slackPs),
      name(entry.instance),
      click,
    );
  });
  const where = [
    violationCount > 0 && `at ${count(endPointCount, 'end point')}`,
    waivedCount > 0 && `${formatNumber(waivedCount)} waived`,
  ];
  const checkCount = slacks.count + unexercised.count;
  const failedCount = measurements.items.filter(({ value }) => value === null).length;
  const isClean = violationCount === 0 && data.status === 'ok';
  const tiles = [
    tile(
      violationCount > 0 ? 'bad' : isClean ? 'good' : 'doubtful',
      'Violations',
      formatNumber(violationCount),
      where.filter(Boolean).join(', '),
      () => goTo('violations'),
    ),
    leastSlacks,
    unexercised.count > 0
      ? tile(
          'doubtful',
          'Never exercised',
          formatNumber(unexercised.count),
          `of ${count(checkCount, 'timing check')}`,
          () => goTo('unexercised'),
        )
      : tile('', 'Timing checks', formatNumber(checkCount), checkCount > 0 ? 'measured' : 'no limit was measured', () =>
          goTo('slack'),
        ),
    unknowns.count > 0 &&
      tile(
        'doubtful',
        'Unknown values',
        formatNumber(unknowns.count),
        unknowns.count === 1 ? 'probed bit was x' : 'probed bits were x',
        () => goTo('unknowns'),
      ),
    measurements.count > 0 &&
      tile(
        failedCount > 0 ? 'doubtful' : '',
        'Measurements',
        formatNumber(measurements.count),
        failedCount > 0 && `${failedCount} could not be taken`,
        () => goTo('measurements'),
      ),
    warnings.count > 0 && tile('doubtful', 'Warnings', formatNumber(warnings.count), undefined, () => goTo('warnings')),
  ];
  return oneStop(html('nav', { id: 'overview', 'aria-label': 'Overview' }, tiles));
}
