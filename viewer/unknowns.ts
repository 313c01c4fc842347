import type { UnknownProbe } from '../backplane/results/page/data';
import { Details, type Results } from './details';
import { type Child, name, note, section } from './dom';
import { formatTime, leftOut } from './format';
import { recall, remember } from './link';
import { List } from './list';

/** The probes that were x, each with where that came from. */
export function unknownsSection(results: Results): Child {
  const { unknowns } = results.data;
  if (unknowns.items.length === 0) return undefined;
  const details = new Details('unknowns', results);
  const when = ({ sinceTick, isLasting }: UnknownProbe): string => {
    const since = formatTime(results.timeline.toPs(sinceTick));
    return !isLasting ? `went to x at ${since}` : sinceTick === 0 ? 'always x' : `x from ${since} to the end`;
  };
  const list = new List<UnknownProbe>({
    label: 'Unknown values',
    style: 'three-columns',
    cells: (probe) => ({ net: name(probe.name), when: when(probe), message: probe.explanation?.origin }),
    choose: (probe) => {
      details.showUnknown(probe);
      remember('unknown', probe.name);
      remember('at', 'unknowns');
    },
  });
  const items = unknowns.items.toSorted((one, other) => Number(!one.explanation) - Number(!other.explanation));
  const at = Math.max(
    0,
    items.findIndex((probe) => probe.name === recall('unknown')),
  );
  list.show(items, at);
  details.showUnknown(items[at]);
  return section(
    'unknowns',
    'Unknown values',
    list.element,
    note(leftOut(unknowns, 'more probed bits that were x')),
    details.element,
  );
}
