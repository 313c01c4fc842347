import type { BlockConfig, ConverterSettings } from '../config/types';
import type { Analog, Port } from '../contract';
import type { StimulusSource } from '../plan/stimulus';
import { append } from './bit-finder';
import { type Block, drives, leavesOf } from './blocks';
import type { Nets, Pin } from './nets';
import type { Register } from './registers';

/** Blocks of up to so many devices gain nothing by running apart, so their loads are not estimated. */
const SMALL_CIRCUIT = 200;
/** A source that is meant to be ideal has this resistance where it must be able to let go. */
const LEAST_OHMS = 0.1;

/** A port of an electrical circuit. The circuit is a whole block, even if that runs in parts. */
export interface Receiver {
  readonly block: Block;
  readonly analog: Analog;
  readonly index: number;
  readonly port: Port;
}

/** How logic drives a net that circuits are on. */
export const enum Drive {
  /** As a voltage source. */
  Ideal,
  /** Through a switch and a resistance, into each circuit by itself. Logic reads the voltage only through a z. */
  Switched,
  /** Likewise, into the one circuit that drives it too. All others read that circuit's voltage. */
  TwoWay,
}

/** What one logic driver is, electrically. */
export interface LogicSource {
  readonly supplyVolts: number;
  /** 0 if it is ideal. */
  readonly ohms: number;
  readonly weakOhms: number;
}

export interface AnalogSetting {
  readonly blocks: readonly Block[];
  readonly nets: Nets;
  readonly stimuli: readonly StimulusSource[];
  readonly registers: ReadonlyMap<Block, Register>;
  /** The resistance that the top of the configuration states. */
  readonly ohms: number;
}

/** Decides what happens electrically on the nets between blocks. */
export class AnalogNets {
  private readonly receivers = new Map<number, Receiver[]>();
  private readonly twins: ReadonlySet<Block>;
  private readonly stimulusOf = new Map<number, StimulusSource>();
  private readonly drives = new Map<number, Drive>();

  constructor(private readonly setting: AnalogSetting) {
    const { blocks, nets, stimuli } = setting;
    this.twins = new Set(blocks.flatMap(({ twin }) => (twin ? leavesOf(twin.block) : [])));
    for (const source of stimuli) for (const net of source.nets) this.stimulusOf.set(net, source);
    const visit = (block: Block): void => {
      const { analog, ports } = block.model;
      if (!analog) return block.parts?.forEach(visit);
      nets.of(block).forEach((net, index) => append(this.receivers, net, { block, analog, index, port: ports[index] }));
    };
    blocks.forEach(visit);
  }

  receiversOn(net: number): readonly Receiver[] {
    return this.receivers.get(net) ?? [];
  }

  isHeld(net: number): boolean {
    return this.receiversOn(net).some(({ analog, index, port }) => drives(port) && analog.holds(index));
  }

  /** The second copy of a compared block must not affect the first. */
  isTwin(leaf: Block): boolean {
    return this.twins.has(leaf);
  }

  driveOf(net: number): Drive {
    if (!this.drives.has(net)) this.drives.set(net, this.chooseDrive(net));
    return this.drives.get(net)!;
  }

  /** `driver` is absent for a stimulus, which has the supply of whatever it drives. */
  sourceOf(driver: BlockConfig | undefined, receiver: BlockConfig): LogicSource {
    const { drive } = driver && driver.drive.ohms !== this.setting.ohms ? driver : receiver;
    const { supplyVolts } = (driver?.drive.hasSupply ? driver : receiver).converters;
    return { supplyVolts, ohms: drive.ohms, weakOhms: (driver ?? receiver).drive.weakOhms };
  }

  /** The settings of an ideal ramp into a block. */
  rampOf(net: number, receiver: ConverterSettings): ConverterSettings {
    const driver = this.logicPinsOn(net).at(0)?.block.config;
    return driver?.drive.hasSupply ? { ...receiver, supplyVolts: driver.converters.supplyVolts } : receiver;
  }

  conductsOn(net: number): boolean {
    return this.receiversOn(net).some(({ analog, index }) => analog.conducts(index));
  }

  /** Whether a z that no driver has announced would wrongly be held on a net with an ideal drive. */
  mayBeHeld(net: number): boolean {
    return this.logicPinsOn(net).length > 0 && this.conductsOn(net);
  }

  /** Whether two blocks of one engine, which meet on a net, are to be one circuit for its sake. */
  joins(net: number, one: Pin, other: Pin): boolean {
    const [first, second] = [one, other].map(({ block }) => block.model.analog);
    if (!first || !second || first.sharedSettings !== second.sharedSettings) return false;
    if (this.isHeld(net) || this.isTwin(one.block) || this.isTwin(other.block)) return false;
    if (!drives(one.port) && !drives(other.port) && this.driveOf(net) === Drive.Ideal) return false;
    // A block that is cut into levels has given its parts their loads.
    const isSmall =
      Math.max(first.size, second.size) <= SMALL_CIRCUIT && one.block.config.name !== other.block.config.name;
    return (
      isSmall || [one, other].some(({ block, port, index }) => !drives(port) && block.model.analog!.conducts(index))
    );
  }

  private logicPinsOn(net: number): Pin[] {
    return this.setting.nets.all[net].pins.filter(({ port }) => port.kind === 'logic' && drives(port));
  }

  private chooseDrive(net: number): Drive {
    const { nets, registers } = this.setting;
    const receivers = this.receiversOn(net);
    const stimulus = this.stimulusOf.get(net);
    if (receivers.length === 0 || stimulus?.kind === 'voltage') return Drive.Ideal;
    const pins = this.logicPinsOn(net);
    const hosts = nets.all[net].pins.filter(({ port }) => port.kind === 'voltage' && drives(port));
    if (pins.length === 0 && !stimulus)
      return hosts.length === 0 && !nets.supplyOf(net) && this.conductsOn(net) ? Drive.Switched : Drive.Ideal;

    const drivers = [...pins.map(({ block }) => block.config), ...(stimulus ? [undefined] : [])];
    const sources = drivers.flatMap((driver) => receivers.map(({ block }) => this.sourceOf(driver, block.config)));
    const suppliesDiffer = drivers.some(
      (driver) => this.sourceOf(driver, receivers[0].block.config).supplyVolts !== sources[0].supplyVolts,
    );
    const isResistive = suppliesDiffer || sources.some(({ ohms }) => ohms > 0);
    const mayFloat = (): boolean =>
      drivers.length > 1 ||
      (stimulus !== undefined && letsGoOf(stimulus, net)) ||
      pins.some(({ block, port }) => port.direction === 'inout' || block.model.mayFloat?.());
    const canHost = ({ block }: Pin): boolean =>
      !registers.get(block)?.isBarrier && receivers.some((each) => leavesOf(each.block).includes(block));
    if (hosts.length === 0) return isResistive || (mayFloat() && this.conductsOn(net)) ? Drive.Switched : Drive.Ideal;
    // An ideal stimulus that never lets go makes an inout an input, and is a mistake on an output.
    if (pins.length === 0 && !isResistive && !mayFloat()) return Drive.Ideal;
    if (hosts.every(canHost)) return Drive.TwoWay;
    return hosts.every(({ port }) => port.direction === 'inout') ? Drive.Switched : Drive.Ideal;
  }
}

function letsGoOf({ design, nets, floatingNets = [] }: StimulusSource, net: number): boolean {
  if (design.kind !== 'values') return floatingNets.includes(net);
  const port = nets.indexOf(net);
  return design.points.some(({ bits }) => bits[port] === 'z');
}

/** The resistance of a source's closed switch. */
export function switchOhms({ ohms }: LogicSource): number {
  return Math.max(ohms, LEAST_OHMS);
}
