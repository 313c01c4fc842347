import type { Diagnostics } from '../../base/diagnostic';
import { type Block, drives, reads } from './blocks';
import type { Nets } from './nets';

/** One warning for each block that drives another with a different supply. */
export function warnOfCrossings(blocks: readonly Block[], nets: Nets, diagnostics: Diagnostics): void {
  // Logic that states no supply has that of whatever it meets.
  const powered = blocks.filter(({ config, model }) => config.drive.hasSupply || model.analog);
  const supplyOf = ({ config }: Block): number => config.converters.supplyVolts;
  for (const reader of powered) {
    const others = powered.filter((driver) => supplyOf(driver) !== supplyOf(reader));
    if (reader.config.drive.hasThreshold || others.length === 0) continue;
    const read = new Set(nets.of(reader).filter((net, port) => reads(reader.model.ports[port]) && !nets.supplyOf(net)));
    for (const driver of others) {
      const crossing = nets.of(driver).filter((net, port) => drives(driver.model.ports[port]) && read.has(net));
      if (crossing.length === 0) continue;
      const which = `"${nets.names[crossing[0]]}"${crossing.length > 1 ? ` and ${crossing.length - 1} more nets` : ''}`;
      diagnostics.warn(
        'supplies-cross',
        `block "${driver.name}" drives ${which} from a supply of ${supplyOf(driver)} V into block "${reader.name}", whose supply is ${supplyOf(reader)} V`,
        reader.config.locate('supply'),
        `add a level shifter; if "${reader.name}" is one, state its threshold as "high" under its "converters"`,
      );
    }
  }
}
