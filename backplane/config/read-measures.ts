import { inputError } from '../../base/diagnostic';
import { parseQuantity } from '../../base/units';
import { Definition } from '../../netlist/spice/library';
import { type Measure, parseMeasure } from '../../netlist/spice/measure';
import { ParameterScope } from '../../netlist/spice/parameters';
import type { Checker } from './checker';
import type { MeasurementExpectation, Quantity } from './types';
import type { Path } from './yaml-tree';

export interface LimitsData {
  readonly measurement?: string;
  readonly min?: string;
  readonly max?: string;
}

export function readMeasures(texts: Readonly<Record<string, string>>, checker: Checker): Measure[] {
  const entries = checker.isSound(['measure']) ? Object.entries(texts) : [];
  const otherMeasures = new Set(entries.map(([name]) => name.toLowerCase()));
  return entries.flatMap(([name, text]) => {
    const context = { parameters: new ParameterScope(new Definition('')), otherMeasures, startSeconds: 0 };
    return (
      checker.diagnostics.attempt(() => parseMeasure(name, text, () => checker.locate(['measure', name]), context)) ??
      []
    );
  });
}

/** An entry of `expect` that has one of the keys of `LimitsData`. Throws an InputError. */
export function readLimits(data: LimitsData, path: Path, checker: Checker): MeasurementExpectation {
  const { measurement, min, max, ...others } = data;
  const [other] = Object.keys(others);
  if (measurement === undefined || (min ?? max) === undefined) {
    const hint = 'as in { measurement: tpd, max: 80ps }';
    throw inputError(
      'missing-key',
      'this expectation needs "measurement", with "min" or "max"',
      checker.locate(path),
      hint,
    );
  }
  if (other !== undefined) {
    const at = checker.tree.locateKey([...path, other]);
    throw inputError('misplaced-key', `an expectation with "measurement" takes no "${other}"`, at, 'remove it');
  }
  const [least, most] = (['min', 'max'] as const).map((key): Quantity | undefined => {
    const [text, at] = [data[key], checker.locate([...path, key])];
    if (text === undefined) return undefined;
    const quantity = parseQuantity(text);
    if (quantity) return { ...quantity, at };
    throw inputError('bad-value', `"${text}" is not a quantity`, at, 'write it as in 80ps, -45uA or 1.2MHz');
  });
  if (least && most && least.value > most.value)
    throw inputError('out-of-range', '"max" is below "min"', most.at, 'swap the two');
  return { kind: 'measurement', name: checker.name(measurement, [...path, 'measurement']), min: least, max: most };
}
