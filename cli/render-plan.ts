import type { BenchFacts } from '../adapters/gate/bench';
import { OPEN_END } from '../backplane/contract';
import type { CellFacts } from '../adapters/gate/facts';
import type { PlanSummary } from '../index';
import { count, formatPicoseconds, table } from './format';

type Converter = PlanSummary['converters'][number];
type Loop = PlanSummary['loops'][number];

const MOST_TYPES = 4;

export function renderPlan(plan: PlanSummary): string {
  const section = (title: string, rows: string[][]): string[] => [
    '',
    `${title}:${rows.length > 0 ? '' : ' none'}`,
    ...table(rows),
  ];
  const [until, tick] = [plan.untilPs, plan.resolutionPs].map(formatPicoseconds);
  const isOpenEnded = plan.untilPs >= OPEN_END * plan.resolutionPs * (1 - Number.EPSILON);
  const split = plan.processes.flatMap(describeSplit);
  const cells = plan.processes.flatMap(describeCells);
  return [
    `Runs to ${isOpenEnded ? 'the end of the bench' : until} in ticks of ${tick}, on ${count(plan.workers, 'worker')}, recording ${count(plan.probeCount, 'signal')}.`,
    ...section(
      'Processes',
      plan.processes.map(({ name, adapter, role, worker }) => [name, adapter, role, `worker ${worker}`]),
    ),
    ...(split.length > 0 ? section('Beside Icarus', split) : []),
    ...(cells.length > 0 ? section('Library cells', cells) : []),
    ...section('Converters', plan.converters.map(describeConverter)),
    ...section(
      'Loops',
      plan.loops.map((loop) => [loop.processes.join(', '), describeRemedy(loop)]),
    ),
    ...(plan.checks.length > 0
      ? section(
          'Checks',
          plan.checks.map(({ name, nets }) => [name, nets.join(', ')]),
        )
      : []),
  ].join('\n');
}

function describeSplit({ adapter, facts }: PlanSummary['processes'][number]): string[][] {
  const { onGates, macros = [] } = (adapter === 'icarus' && facts ? facts : {}) as Partial<BenchFacts>;
  if (!onGates) return [];
  if (onGates.length === 0) return [['nothing', 'the design has no netlist, so Icarus runs all of it']];
  return [
    ...onGates.map((path) => [path, 'on gates']),
    ...macros.map((path) => [path, 'in Icarus, with its paths and checks on gates']),
  ];
}

function describeCells({ name, adapter, role, facts }: PlanSummary['processes'][number]): string[][] {
  const cells = adapter === 'gate' && role !== 'shadow' ? (facts?.cells as CellFacts | undefined) : undefined;
  if (!cells) return [];
  const some = (types: readonly string[]): string =>
    types.slice(0, MOST_TYPES).join(', ') + (types.length > MOST_TYPES ? ` and ${types.length - MOST_TYPES} more` : '');
  return [
    [name, `${count(cells.fast, 'cell')} on the fast path`],
    ...cells.slow.map((slow) => [
      name,
      `${count(slow.count, 'cell')} as primitives (${some(slow.types)}): ${slow.reason}`,
    ]),
  ];
}

function describeConverter(converter: Converter): string[] {
  const volts = (value: number): string => `${Number(value.toFixed(4))} V`;
  const { net, process } = converter;
  return converter.kind === 'logic-to-voltage'
    ? [
        net,
        `logic to voltage, into ${process}`,
        `${formatPicoseconds(converter.rampPs)} ramp to ${volts(converter.supplyVolts)}${converter.ohms ? `, through ${converter.ohms} ohm; z lets go` : ''}`,
      ]
    : [
        net,
        `voltage to logic, from ${process}`,
        `0 at ${volts(converter.lowVolts)}, 1 at ${volts(converter.highVolts)}`,
      ];
}

function describeRemedy({ brokenBy, barriers }: Loop): string {
  switch (brokenBy) {
    case 'barrier':
      return `broken by the barrier${barriers.length > 1 ? 's' : ''} ${barriers.join(', ')}`;
    case 'lookahead':
      return 'runs on lookahead';
    case 'iteration':
      return 'has no lookahead: iterates within the tick, on one worker';
    case 'merging':
      return 'merged into one analog circuit';
  }
}
