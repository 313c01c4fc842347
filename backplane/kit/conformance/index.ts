import { inputError } from '../../../base/diagnostic';
import { formatTime } from '../../../base/units';
import type { Adapters } from '../../run/prepare';
import { type CheckName, CHECKS, Examination } from './examination';
import { record } from './record';

const DEFAULT_TOLERANCE_PERCENT = 2;

export interface AdapterTestOptions {
  /** By default, every block. */
  readonly block?: string;
  /** A time with its unit, which replaces the configuration's `until`. */
  readonly until?: string;
  /** How far two runs of an analog engine may differ: this share of the supply, and of a converter's ramp time. */
  readonly tolerancePercent?: number;
}

export interface AdapterCheck {
  readonly name: CheckName;
  /** A check is skipped when the adapter does not get far enough for it. */
  readonly status: 'passed' | 'failed' | 'skipped';
  /** Why it failed. */
  readonly message?: string;
}

export interface TestedBlock {
  readonly name: string;
  readonly adapter: string;
  /** What the checks had to go on. */
  readonly inputChanges: number;
  readonly outputChanges: number;
  readonly checks: readonly AdapterCheck[];
}

export interface AdapterTestReport {
  /** One line for each failed check, so that a test can expect an empty list. */
  readonly failures: readonly string[];
  readonly blocks: readonly TestedBlock[];
}

/** Tries the simulators of a configuration on the inputs that they get in it. `adapters` must be without guards. */
export async function testConformance(
  configPath: string,
  options: AdapterTestOptions,
  adapters: Adapters,
): Promise<AdapterTestReport> {
  const { tolerancePercent = DEFAULT_TOLERANCE_PERCENT } = options;
  if (!(tolerancePercent >= 0 && tolerancePercent <= 100)) {
    throw inputError('bad-tolerance', 'the tolerance must be a percentage from 0 to 100');
  }
  const { config, subjects, failure } = await record(configPath, options, adapters);
  const blocks: TestedBlock[] = [];
  for (const subject of subjects) {
    const { name, adapter, inputs } = subject;
    const { supplyVolts, ramp } = (config.blocks.find((block) => block.name.text === name) ?? config).converters;
    const share = tolerancePercent / 100;
    const examination = new Examination(subject, { volts: share * supplyVolts, ticks: Math.ceil(share * ramp) });
    await examination.run();
    const { faults, reference } = examination;
    const isElsewhere = failure && failure.process !== name && subjects.some((other) => other.name === failure.process);
    if (failure && faults.size === 0 && !isElsewhere) {
      const time = formatTime(failure.timePs * 1000, 1);
      faults.set(
        'running to the end',
        `in the configuration's own run, ${failure.process} failed at ${time}: ${failure.message}`,
      );
    }
    const checks = CHECKS.map((check): AdapterCheck => {
      const message = faults.get(check);
      return message
        ? { name: check, status: 'failed', message }
        : { name: check, status: reference ? 'passed' : 'skipped' };
    });
    blocks.push({ name, adapter, inputChanges: inputs.length, outputChanges: reference?.changeCount ?? 0, checks });
  }
  const failures = blocks.flatMap(({ name, checks }) =>
    checks.flatMap((check) => (check.message ? `${name}: ${check.name}: ${check.message}` : [])),
  );
  return { failures, blocks };
}
