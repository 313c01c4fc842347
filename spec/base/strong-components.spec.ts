import fc from 'fast-check';
import { findComponents, stronglyConnected, stronglyConnectedFrom } from '../../base/strong-components';

const graphs = fc
  .integer({ min: 1, max: 12 })
  .chain((count) => fc.array(fc.array(fc.nat(count - 1), { maxLength: 3 }), { minLength: count, maxLength: count }));

function reachedFrom(node, successors) {
  const reached = new Set([node]);
  for (const each of reached) for (const next of successors[each]) reached.add(next);
  return reached;
}

describe('strong components', () => {
  it('join the nodes that reach each other, and have edges only forwards', () =>
    fc.assert(
      fc.property(graphs, (successors) => {
        const components = stronglyConnected(successors);
        const placeOf = (node) => components.findIndex((members) => members.includes(node));
        successors.forEach((own, node) => {
          const mutual = [...reachedFrom(node, successors)].filter((other) => reachedFrom(other, successors).has(node));
          expect(components[placeOf(node)]).toEqual(mutual.sort((one, other) => one - other));
          for (const next of own) expect(placeOf(next)).toBeGreaterThanOrEqual(placeOf(node));
        });
      }),
      { seed: 1 },
    ));

  it('can be listed from some roots, in the order of the search', () => {
    expect(stronglyConnectedFrom([2], [[1, 3], [2], [0], [], [0]])).toEqual([[2, 0, 1], [3]]);
  });

  it('are opened by a node that is left out', () => {
    const ring = { starts: Int32Array.of(0, 1, 2, 3), targets: Int32Array.of(1, 2, 0) };
    const { nodes, ends } = findComponents(ring, { members: Uint8Array.of(1, 1, 0) });
    expect({ nodes: [...nodes], ends: [...ends] }).toEqual({ nodes: [1, 0], ends: [1, 2] });
  });

  it('need no call stack for a deep graph', () => {
    const count = 200_000;
    expect(stronglyConnected(Array.from({ length: count }, (_, node) => [(node + 1) % count]))).toHaveLength(1);
  });
});
