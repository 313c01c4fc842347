import type { PlanSummary } from '../index';
import { count, formatPicoseconds, table } from './format';

type Converter = PlanSummary['converters'][number];
type Loop = PlanSummary['loops'][number];

export function renderPlan(plan: PlanSummary): string {
  const section = (title: string, rows: string[][]): string[] => [
    '',
    `${title}:${rows.length > 0 ? '' : ' none'}`,
    ...table(rows),
  ];
  const [until, tick] = [plan.untilPs, plan.resolutionPs].map(formatPicoseconds);
  return [
    `Runs to ${until} in ticks of ${tick}, on ${count(plan.workers, 'worker')}, recording ${count(plan.probeCount, 'signal')}.`,
    ...section(
      'Processes',
      plan.processes.map(({ name, adapter, role, worker }) => [name, adapter, role, `worker ${worker}`]),
    ),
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

function describeConverter(converter: Converter): string[] {
  const volts = (value: number): string => `${Number(value.toFixed(4))} V`;
  const { net, process } = converter;
  return converter.kind === 'logic-to-voltage'
    ? [
        net,
        `logic to voltage, into ${process}`,
        `${formatPicoseconds(converter.rampPs)} ramp to ${volts(converter.supplyVolts)}`,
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
