import { drivenNodes, GROUND, type Transistor } from './static-cmos';

const LENGTH_MICRONS = 2;
const WIDTH_MICRONS = { n: 4, p: 8 };
const NODE_FEMTOFARADS = 10;

/** Writes a netlist in IRSIM's MIT format, for a 2 µm process. */
export function toSim(transistors: readonly Transistor[]): string {
  return [
    '| units: 100 tech: scmos format: MIT',
    ...transistors.map(
      ({ type, gate, source, drain }) => `${type} ${gate} ${source} ${drain} ${LENGTH_MICRONS} ${WIDTH_MICRONS[type]}`,
    ),
    ...drivenNodes(transistors).map((node) => `C ${node} ${GROUND} ${NODE_FEMTOFARADS}`),
    '',
  ].join('\n');
}
