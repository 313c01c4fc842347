import { command, project, refusals, tutti } from '../../../harness/runs';

const LENGTH = 400;
const range = (count) => [...Array(count).keys()];
/** Two chains of inverters. */
const CHAINS = ['a', 'b'].flatMap((input) => range(LENGTH).map((at) => [`${input}${at || ''}`, `${input}${at + 1}`]));
const FILES = {
  'chains.bench': [
    'INPUT(a)',
    'INPUT(b)',
    `OUTPUT(a${LENGTH})`,
    ...CHAINS.map(([from, to]) => `${to} = NOT(${from})`),
  ].join('\n'),
  'chains.sim': CHAINS.flatMap(([from, to]) => [`n ${from} GND ${to} 2 4`, `p ${from} Vdd ${to} 2 8`]).join('\n'),
};
const GATE = { adapter: 'gate', files: ['chains.bench'] };
const SWITCH = { adapter: 'switch', files: ['chains.sim'], inputs: ['a', 'b'], outputs: [`a${LENGTH}`] };

function configOf(dut, until = '1us') {
  const stimulus = [
    { nets: ['a'], random: { every: '100ns', seed: 1 } },
    { net: 'b', values: [[0, 0]] },
  ];
  return { until, blocks: { dut }, stimulus };
}

const partitionOf = (dut, until, workers) =>
  tutti.createRun(project(configOf(dut, until), FILES), { workers }).plan.partitions[0];

describe('partitions: auto', () => {
  it('leaves a short run whole', () => {
    expect(partitionOf({ ...GATE, partitions: 'auto' }, '1us', 2).wholeBecause).toBe(
      'the run is too short to repay the partitioning',
    );
  });

  it('follows the number of workers at gate level', () => {
    const counts = [1, 2, 4].map((workers) => partitionOf({ ...GATE, partitions: 'auto' }, '1s', workers).parts.length);
    expect(counts).toEqual([1, 2, 2]);
  });

  it('is the same for any number of workers at switch level', () => {
    const [one, many] = [1, 16].map((workers) => partitionOf({ ...SWITCH, partitions: 'auto' }, '1s', workers));
    expect(one.parts.length).toBeGreaterThan(1);
    expect(one.addedWork).toBeLessThanOrEqual(0.05);
    expect(many).toEqual(one);
  });
});

describe('partitionTrial', () => {
  it('shares out the chain that is busy, where the estimate gives each part one chain', () => {
    expect(partitionOf({ ...GATE, partitions: 2 }).cutNets).toBe(0);
    const { cutNets, balance } = partitionOf({ ...GATE, partitions: 2, partitionTrial: '1us' });
    expect(cutNets).toBeGreaterThan(0);
    expect(balance).toBeLessThan(1.05);
  });
});

describe('wrong keys', () => {
  it.each([0, -2, 2.5, 'many', 1000])('refuses partitions: %s', (partitions) => {
    expect(refusals(configOf({ ...GATE, partitions }), FILES)).toEqual([
      `7: "${partitions}" is no number of partitions`,
    ]);
  });

  it('refuses a trial with nothing to partition', () => {
    expect(refusals(configOf({ ...GATE, partitionTrial: '1ns' }), FILES)).toEqual([
      '7: "partitionTrial" needs "partitions"',
    ]);
  });
});

describe('tutti partition', () => {
  it('shows the parts, the cut, the channels, the balance and the best speed-up', () => {
    const { stdout, status } = command([
      'partition',
      project(configOf({ ...GATE, partitions: 2 }), FILES),
      '--workers',
      '2',
    ]);
    expect(status).toBe(0);
    expect(stdout).toBe(`dut runs as 2 parts:
  dut.part1  block   50.0% of the work  worker 1
  dut.part2  block   50.0% of the work  worker 2

  Cut            0 nets, adding 0.0% to the work
  Channels       0
  Balance        1.00 times the mean in the heaviest part of logic
  Best speed-up  2.00 times, with a worker for each part
`);
  });
});
