import type { PageData } from '../backplane/results/page/data';
import { type Child, html, note, section } from './dom';
import { count, formatTime } from './format';
import type { Lane, TimeRange } from './lanes';
import { WaveView } from './wave-view';

const MOST_LANES = 32;

export function probesSection(
  { probes: { signals, signalCount, stretches, psPerTick, changeCount }, reachedPs }: PageData,
  lanes: readonly Lane[],
): Child {
  if (signalCount === 0) return undefined;
  if (stretches.length === 0) return section('probes', 'Probes', note('Left out, since a file could not be written.'));
  const view = new WaveView(reachedPs, psPerTick);
  const tally = html('span', { class: 'note' });
  const search = html('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter probes',
    input: () => list(),
  });
  function list(range?: TimeRange): void {
    const words = search.value.toLowerCase().trim().split(/\s+/);
    const matching = lanes.filter(({ name }) => words.some((word) => name.toLowerCase().includes(word)));
    const shown = matching.slice(0, MOST_LANES);
    tally.textContent = `${shown.length} of ${count(lanes.length, 'signal')}${matching.length > MOST_LANES ? '; filter to see others' : ''}`;
    view.show(shown, range);
  }

  const ranges = stretches.map(({ fromTick, toTick }): TimeRange => [fromTick * psPerTick, toTick * psPerTick]);
  const jumps = ranges.map((range) =>
    html('button', { click: () => list(range) }, range.map((timePs) => formatTime(timePs)).join(' to ')),
  );
  list(ranges[0]);
  return section(
    'probes',
    'Probes',
    html('div', { class: 'toolbar' }, search, tally),
    view.element,
    ranges.length > 1 && [
      note(
        `The run made ${count(changeCount, 'change')}. Only these times are kept here; the file of waveforms has all.`,
      ),
      html('div', { class: 'toolbar' }, jumps),
    ],
    signalCount > signals.length &&
      note(
        `Left out: the last ${count(signalCount - signals.length, 'bit')} of the probes, which are in the file of waveforms.`,
      ),
  );
}
