import fc from 'fast-check';
import { Shortlist } from '../../../../backplane/processes/checks/shortlist';

it('keeps the first violations, and the worst of each of the worst end points, as sorting them all would', () => {
  const slacks = fc.uniqueArray(fc.integer({ min: -999, max: -1 }), { maxLength: 60, size: 'max' });
  const property = fc.property(slacks, fc.infiniteStream(fc.nat(9)), (all, ends) => {
    const violations = all.map((slackPs) => ({ kind: 'setup', instance: `r${ends.next().value}`, slackPs }));
    const shortlist = new Shortlist(3, 4);
    for (const violation of violations) shortlist.offer(violation, false, () => violation);
    const sorted = violations.toSorted((one, other) => one.slackPs - other.slackPs);
    const worsts = sorted.filter((one) => one === sorted.find(({ instance }) => instance === one.instance));
    expect(shortlist.items).toEqual([...new Set([...worsts.slice(0, 4), ...violations.slice(0, 3)])]);
  });
  fc.assert(property, { seed: 1996 });
});
