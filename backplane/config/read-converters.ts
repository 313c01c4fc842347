import { parseQuantity, parseTime, type Threshold } from '../../base/units';
import type { Ticks } from '../contract';
import type { Checker } from './checker';
import { CONVERTER_DEFAULTS } from './schema';
import type { ConverterSettings, DriveSettings } from './types';
import type { Path } from './yaml-tree';

/** The keys that a block may take over from the top of the configuration. */
export interface ElectricalData {
  readonly supply?: number;
  readonly converters?: {
    readonly ramp?: Ticks;
    readonly low?: Threshold;
    readonly high?: Threshold;
    readonly unknownAfter?: Ticks;
    readonly resistance?: string;
    readonly weakResistance?: string;
  };
}

/** The settings of `own`, which stands at `path`, with what it leaves open taken from `top`. Undefined after a fault. */
export function readConverters(
  top: ElectricalData,
  own: ElectricalData,
  path: Path,
  checker: Checker,
): ConverterSettings | undefined {
  const isSound = (holder: Path): boolean => ['supply', 'converters'].every((key) => checker.isSound([...holder, key]));
  if (!isSound([]) || !isSound(path)) return undefined;

  const supplyVolts = own.supply ?? top.supply!;
  const {
    ramp = parseTime(CONVERTER_DEFAULTS.ramp, checker.femtosecondsPerTick, true) as Ticks,
    low = { percent: CONVERTER_DEFAULTS.lowPercent },
    high = { percent: CONVERTER_DEFAULTS.highPercent },
    unknownAfter = Infinity,
  } = { ...top.converters, ...own.converters };
  const [lowVolts, highVolts] = [low, high].map((threshold) =>
    // Twelve digits, so that 40% of 3.3 V equals 1.32 V.
    'volts' in threshold ? threshold.volts : Number(((threshold.percent * supplyVolts) / 100).toPrecision(12)),
  );

  const stated = (['low', 'high'] as const).filter((key) => own.converters?.[key]);
  // A block that states none of this has the top's faults, which are reported there.
  if (stated.length > 0 || own.supply !== undefined) {
    const placeOf = (key?: string): Path => (key ? [...path, 'converters', key] : [...path, 'supply']);
    if (lowVolts > highVolts) {
      const message = `the low threshold, ${lowVolts} V, is above the high one, ${highVolts} V`;
      checker.error('crossed-thresholds', message, placeOf(stated[0]), 'set "low" to no more than "high"');
    } else if (highVolts > supplyVolts) {
      const message = `the high threshold, ${highVolts} V, is above the supply, ${supplyVolts} V`;
      const hint = 'a voltage within the supply never becomes 1; a percentage follows the supply';
      checker.diagnostics.warn('threshold-above-supply', message, checker.locate(placeOf(stated.at(-1))), hint);
    }
  }
  return { supplyVolts, ramp: Math.max(ramp, 1), lowVolts, highVolts, unknownAfter };
}

/** As `readConverters`, which must have found no fault. */
export function readDrive(top: ElectricalData, own: ElectricalData, path: Path, checker: Checker): DriveSettings {
  const ohmsOf = (key: 'resistance' | 'weakResistance', fallback: string): number => {
    const text = own.converters?.[key] ?? top.converters?.[key] ?? fallback;
    const { value = NaN, unit } = parseQuantity(text) ?? {};
    if (value === 0 || (value > 0 && unit === 'ohm')) return value;
    const place = [...(own.converters?.[key] === undefined ? [] : path), 'converters', key];
    checker.error('bad-value', `"${text}" is not a resistance`, place, 'write it as in 200ohm or 4.7kohm');
    return 0;
  };
  const { root } = checker.tree;
  return {
    ohms: ohmsOf('resistance', '0'),
    weakOhms: ohmsOf('weakResistance', CONVERTER_DEFAULTS.weakResistance),
    hasSupply: (path.length > 0 && own.supply !== undefined) || (root.kind === 'map' && root.entries.has('supply')),
    hasThreshold: own.converters?.high !== undefined,
  };
}
