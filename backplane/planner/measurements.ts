import { type Diagnostics, didYouMean, inputError, type Location } from '../../base/diagnostic';
import { formatBitName, supplyOf } from '../../netlist/names';
import { parseNodeName } from '../../netlist/pins';
import type { Measure, MeasuredSignal } from '../../netlist/spice/measure';
import type { Config, MeasurementExpectation } from '../config/types';
import type { MeasurementsWork, PlannedMeasure } from '../plan/measurement';
import { type Block, leavesOf } from './blocks';
import type { PlannedExpectation } from './expectations';
import { keyOfProbe, type Probe, type ProbeSearch } from './probes';

/** A measure with what it reads. */
interface Bound extends Measure {
  readonly block?: string;
  readonly probes: readonly Probe[];
  readonly unit?: string;
}

/** The one process that measures: for the decks' `.meas` lines, for `energy` and for `measure`. */
export function planMeasurements(
  config: Config,
  blocks: readonly Block[],
  search: ProbeSearch,
  diagnostics: Diagnostics,
): PlannedExpectation[] {
  const bound: Bound[] = [
    ...blocks.flatMap((block) =>
      (block.model.analog?.measures ?? block.model.splitting?.split?.measures ?? []).map((each) =>
        bindIn(block, each, search, diagnostics),
      ),
    ),
    ...(config.energy ? blocks.flatMap((block) => energiesOf(block, config.energy!, diagnostics)) : []),
    ...config.measure.flatMap((each) => diagnostics.attempt(() => bindAnywhere(each, search)) ?? []),
  ];
  const probes = new Map(bound.flatMap((each) => each.probes).map((probe) => [keyOfProbe(probe), probe]));
  const portOfKey = new Map([...probes.keys()].map((key, port) => [key, port]));
  const isNamed = (name: string) => (each: Pick<Measure, 'name'>) => each.name.toLowerCase() === name.toLowerCase();
  const measures = bound.map(({ name, block, method, constants, at, unit, probes: read }): PlannedMeasure => {
    const siblings = bound.flatMap((each, index) => (each.block === block ? [[each.name.toLowerCase(), index]] : []));
    const isShared = block !== undefined && bound.some((each) => each.block !== block && isNamed(name)(each));
    return {
      name: isShared ? `${block}.${name}` : name,
      block,
      at,
      unit,
      method,
      constants,
      ports: read.map((probe) => portOfKey.get(keyOfProbe(probe))!),
      operands: method.kind === 'param' ? (Object.fromEntries(siblings) as Record<string, number>) : {},
    };
  });
  const limits = config.expect.flatMap((entry) =>
    entry.kind === 'measurement' ? (diagnostics.attempt(() => limitOf(entry, measures)) ?? []) : [],
  );
  if (measures.length === 0) return [];
  const work: MeasurementsWork = { kind: 'measurements', portCount: probes.size, measures, limits };
  return [{ name: 'measurements', work, probes: [...probes.values()] }];
}

function bindIn(block: Block, measure: Measure, search: ProbeSearch, diagnostics: Diagnostics): Bound {
  const found = measure.signals.map(({ kind, name }) => {
    // ngspice puts a device's letter before its path.
    const path = kind === 'current' ? name.replace(/^[a-z]\.(?=x)/i, '') : formatBitName(parseNodeName(name));
    return search.find(`${block.name}.${path}`, kind).at(0);
  });
  const missing = measure.signals.find((_, index) => !found[index]);
  if (!missing) return { ...measure, block: block.name, probes: found as Probe[], unit: unitOf(measure) };
  const reason = `block "${block.name}" has no ${describe(missing)}`;
  const hint = search.hint(`${block.name}.${missing.name}`, missing.kind);
  diagnostics.warn('measure-skipped', `"${measure.name}" is not measured: ${reason}`, measure.at, hint);
  return { ...measure, block: block.name, probes: [], method: { kind: 'refused', reason } };
}

function bindAnywhere(measure: Measure, search: ProbeSearch): Bound {
  const probes = measure.signals.map((signal) => {
    const found = search.find(signal.name, signal.kind);
    if (found.length === 1) return found[0];
    if (found.length === 0)
      throw inputError(
        'unknown-net',
        `there is no ${describe(signal)}`,
        measure.at,
        search.hint(signal.name, signal.kind),
      );
    throw inputError(
      'several-nets',
      `"${signal.name}" names ${found.length} signals`,
      measure.at,
      'name one, with its block',
    );
  });
  return { ...measure, probes, unit: unitOf(measure) };
}

function describe({ kind, name }: MeasuredSignal): string {
  return kind === 'voltage' ? `node "${name}"` : `current "${name}" that can be probed`;
}

/** What the supplies of a block deliver over the run. A block that is cut into levels has that of its circuits. */
function energiesOf(block: Block, at: Location, diagnostics: Diagnostics): Bound[] {
  const leaves = leavesOf(block).filter(
    ({ model }) => model.ports.some(({ kind }) => kind === 'voltage') || model.analog,
  );
  if (!block.model.analog && !leaves.some(({ model }) => model.analog)) return [];
  const energy = { name: `${block.name}.energy`, block: block.name, at, unit: 'J', signals: [], constants: {} };
  const pin = block.model.ports.find(
    ({ name, kind, direction }) => kind === 'voltage' && direction !== 'output' && supplyOf(name) === 'power',
  );
  if (pin || leaves.some(({ model }) => !model.analog || model.analog.isUncounted)) {
    const reason = pin ? `its supply "${pin.name}" is a pin` : 'it runs in parts';
    const hint = pin
      ? 'measure the source that drives that pin, or a source of 0 V in series with it'
      : 'leave the block whole';
    diagnostics.warn('measure-skipped', `the energy of block "${block.name}" is not measured: ${reason}`, at, hint);
    return [{ ...energy, probes: [], method: { kind: 'refused', reason } }];
  }
  const probes: Probe[] = [];
  const powers = leaves.flatMap((leaf) =>
    leaf.model.analog!.currents().flatMap(({ supplies }, current) => {
      if (!supplies) return [];
      const read = (node: number, kind: 'voltage' | 'current'): string =>
        `signal$${probes.push({ block: leaf, node, nodeKind: kind, trace: { name: '', scope: [], kind } }) - 1}`;
      return `-${read(current, 'current')}*(${read(supplies.positive, 'voltage')}-${read(supplies.negative, 'voltage')})`;
    }),
  );
  return [{ ...energy, probes, method: { kind: 'integ', formula: `0${powers.join('')}`, fromSeconds: 0 } }];
}

function unitOf({ method, signals }: Measure): string | undefined {
  if (['delay', 'when', 'min_at', 'max_at'].includes(method.kind)) return 's';
  const plain = 'formula' in method ? /^\(?signal\$(\d+)(-signal\$\d+\))?$/.exec(method.formula) : null;
  if (!plain || method.kind === 'deriv') return undefined;
  const isVoltage = signals[Number(plain[1])].kind === 'voltage';
  if (method.kind === 'integ') return isVoltage ? undefined : 'C';
  return isVoltage ? 'V' : 'A';
}

function limitOf(
  { name, min, max }: MeasurementExpectation,
  measures: readonly PlannedMeasure[],
): MeasurementsWork['limits'][number] {
  const wanted = name.text.toLowerCase();
  const measure = measures.findIndex((each) =>
    [each.name, `${each.block}.${each.name}`].some((text) => text.toLowerCase() === wanted),
  );
  if (measure < 0) {
    const names = measures.map((each) => each.name);
    const hint =
      didYouMean(name.text, names) ??
      (names.length > 0 ? `there are ${names.slice(0, 10).join(', ')}` : 'add it under "measure"');
    throw inputError('unknown-measurement', `there is no measurement "${name.text}"`, name.at, hint);
  }
  const { unit } = measures[measure];
  for (const limit of [min, max]) {
    if (!limit || unit === undefined || limit.unit === unit || (limit.value === 0 && limit.unit === '')) continue;
    throw inputError(
      'bad-value',
      `"${name.text}" is measured in ${unit}, but this limit is not`,
      limit.at,
      `give it the unit ${unit}`,
    );
  }
  return { measure, min: min?.value, max: max?.value, at: name.at };
}
