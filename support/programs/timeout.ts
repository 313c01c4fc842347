import type { OptionSchema } from '../../backplane/contract';

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, min: 60_000, h: 3_600_000 };
const DURATION = /^(?:(\d+(?:\.\d+)?) ?(ms|s|min|h)|never)$/;
const DEFAULT = '5min';

/** The `timeout` key of a block. It is time on the clock, so it is not a quantity in ticks. */
export const timeoutOption: OptionSchema = {
  description: 'How long the simulator may take to answer, on the clock: such as 500ms, 30s, 5min or 2h, or never.',
  type: 'string',
  pattern: DURATION.source,
  default: DEFAULT,
};

export function timeoutMilliseconds(timeout = DEFAULT): number {
  const [, amount, unit] = DURATION.exec(timeout)!;
  return unit ? Math.max(1, Math.round(Number(amount) * MILLISECONDS[unit])) : Infinity;
}
