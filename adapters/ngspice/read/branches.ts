import type { Current } from '../../../backplane/contract';
import { type Circuit, GROUND, type Named } from '../../../netlist/spice';
import { supplyLevelOf } from '../../../netlist/spice/waveforms';
import type { Block, BlockWriter } from './block';

/** A current that ngspice solves for. */
export interface Branch {
  readonly current: Current;
  /** Its name in ngspice, if the block's devices stand within `instance`. */
  vector(writer: BlockWriter, instance?: string): string;
}

/** Voltage sources of all kinds, inductors, and the supplies that are tied. `named` has the names that are probed. */
export function branchesOf({ circuit, pins }: Block, named: Circuit = circuit): Branch[] {
  const ofDevice = (device: Named, { name, scope }: Named, supplies?: Current['supplies']): Branch => ({
    current: { name, scope, supplies },
    vector: (writer, instance) => writer.branchName(device, instance),
  });
  const sources = circuit.voltageSources.map((source, index) => {
    const { name, positive, negative, waveform } = source;
    const isSupply = /^v/i.test(name) && supplyLevelOf(waveform) !== 0;
    return ofDevice(source, named.voltageSources[index], isSupply ? { positive, negative } : undefined);
  });
  const inductors = circuit.resistors.flatMap((each, index) =>
    /^l/i.test(each.name) ? ofDevice(each, named.resistors[index]) : [],
  );
  const ties = Array.from(pins.tiedSupplies, ([positive, supply]): Branch => {
    const { name, scope } = named.nodes[positive];
    return {
      current: { name, scope, supplies: supply === 'power' ? { positive, negative: GROUND } : undefined },
      vector: (_, instance) => `${instance ? `v.${instance}.` : ''}vtutti_tie${positive}#branch`,
    };
  });
  return [...sources, ...inductors, ...ties];
}
