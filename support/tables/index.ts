import type { Diagnostics } from '../../base/diagnostic';
import { type Circuit, type Mosfet, type MosModel, pathOf } from '../../netlist/spice/circuit';
import { findProgram, installHint } from '../programs/programs';
import { measure, MeasurementError } from './measure';
import { isRangeCheck } from './range-checks';
import { type Specimen, SpecimenWriter } from './specimen';
import { keyOf, loadTable, saveTable } from './store';
import type { DeviceTable } from './table';

const NGSPICE = { name: 'ngspice', debianPackage: 'ngspice' };
/** ngspice sets its circuit up anew for each analysis, at a cost that outgrows what a larger bench saves. */
const BENCH_SPECIMENS = 2;
const LEAST_SPAN_VOLTS = 0.5;

/** One distinct device, and the transistors that are of it. */
interface Wanted {
  readonly key: string;
  readonly specimen: Specimen;
  readonly mosfets: Mosfet[];
  table?: DeviceTable;
}

/**
 * Finds the table of each of the transistors, for a multiplier of 1: in the cache, or else by running ngspice.
 * `spanVolts` is the distance between the rails. One that gets no table has been reported as an error.
 */
export function tablesOf(
  mosfets: readonly Mosfet[],
  circuit: Pick<Circuit, 'options' | 'temperatureCelsius'>,
  spanVolts: number,
  diagnostics: Diagnostics,
): Map<Mosfet, DeviceTable> {
  // Supplies that are nearly equal share their tables.
  const writer = new SpecimenWriter(circuit, Math.max(LEAST_SPAN_VOLTS, Number(spanVolts.toPrecision(2))));
  const tables = new Map<Mosfet, DeviceTable>();
  for (const [model, ofModel] of groupBy(mosfets, (mosfet) => mosfet.model)) {
    const wanted = diagnostics.attempt(() => distinctDevices(ofModel, writer)) ?? [];
    const missing = wanted.filter(({ table }) => !table);
    if (missing.length > 0) {
      const ngspice = findProgram(NGSPICE.name);
      if (!ngspice) {
        const message = `model "${model.name}" is of level ${model.level}, and has to be measured once with the program "ngspice", which is not on PATH`;
        diagnostics.error('missing-program', message, model.at, `install it: ${installHint(NGSPICE)}`);
        break;
      }
      measureModel(ngspice, model, missing, diagnostics);
    }
    for (const remark of new Set(wanted.flatMap(({ table }) => table?.remarks ?? []))) {
      if (/\.\d+$/.test(model.name) && isRangeCheck(remark)) continue;
      diagnostics.warn('ngspice-model', `ngspice says of model "${model.name}": ${remark}`, model.at);
    }
    for (const { table, mosfets: users } of wanted) if (table) for (const user of users) tables.set(user, table);
  }
  return tables;
}

function distinctDevices(mosfets: readonly Mosfet[], writer: SpecimenWriter): Wanted[] {
  const byKey = new Map<string, Wanted>();
  const sizeOf = (mosfet: Mosfet): string => {
    const { widthMetres, lengthMetres, drainAreaSquareMetres, sourceAreaSquareMetres, parameters } = mosfet;
    const junctions = `${drainAreaSquareMetres} ${sourceAreaSquareMetres} ${mosfet.drainPerimeterMetres} ${mosfet.sourcePerimeterMetres}`;
    return `${widthMetres} ${lengthMetres} ${junctions} ${mosfet.statedJunctions.join()} ${JSON.stringify(parameters)}`;
  };
  // One line of a subcircuit has several models if their cards use the subcircuit's parameters.
  const byModel = [...groupBy(mosfets, ({ model }) => model).values()];
  for (const alike of byModel.flatMap((ofModel) => [...groupBy(ofModel, sizeOf).values()])) {
    const specimen = writer.specimenOf(alike[0]);
    const key = keyOf(specimen);
    const wanted = byKey.get(key) ?? { key, specimen, mosfets: [], table: loadTable(key) };
    byKey.set(key, wanted);
    for (const mosfet of alike) wanted.mosfets.push(mosfet);
  }
  return [...byKey.values()];
}

/** Stops at the model's first fault, which its other sizes would most likely repeat. */
function measureModel(ngspice: string, model: MosModel, missing: Wanted[], diagnostics: Diagnostics): void {
  const measureBatch = (batch: Wanted[]): boolean => {
    let tables: DeviceTable[];
    try {
      const specimens = batch.map(({ specimen }) => specimen);
      tables = measure(ngspice, specimens);
    } catch (error) {
      if (!(error instanceof MeasurementError)) throw error;
      if (batch.length > 1) return batch.every((one) => measureBatch([one]));
      const [{ mosfets, specimen }] = batch;
      const message = `ngspice cannot measure model "${model.name}": ${error.message}`;
      const hint = `it was tried for transistor "${pathOf(mosfets[0])}", with ${specimen.instance.join(' ')}`;
      diagnostics.error('ngspice-model', message, model.at, hint);
      return false;
    }
    batch.forEach((wanted, index) => keep(wanted.key, (wanted.table = tables[index]), diagnostics));
    return true;
  };
  for (const alike of groupBy(missing, ({ specimen }) => specimen.celsius).values()) {
    for (let first = 0; first < alike.length; first += BENCH_SPECIMENS) {
      if (!measureBatch(alike.slice(first, first + BENCH_SPECIMENS))) return;
    }
  }
}

function keep(key: string, table: DeviceTable, diagnostics: Diagnostics): void {
  try {
    saveTable(key, table);
  } catch (error) {
    if (diagnostics.all.some(({ code }) => code === 'unwritable-cache')) return;
    const message = `device tables cannot be kept, so every run will measure them: ${(error as Error).message}`;
    diagnostics.warn('unwritable-cache', message, undefined, 'set TUTTI_CACHE to a folder that you can write to');
  }
}

function groupBy<Item, Key>(items: readonly Item[], keyOfItem: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOfItem(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
