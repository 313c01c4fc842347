import type { Diagnostics } from '../../base/diagnostic';
import type { Attachment } from '../contract';
import type { RampPlan } from '../plan/types';
import { type AnalogNets, Drive, type Receiver, switchOhms } from './analog-nets';
import { append } from './bit-finder';
import { drives, leavesOf } from './blocks';
import type { Unit } from './merging';
import type { Nets } from './nets';
import type { Driver, Sources } from './sources';
import type { Source } from './wiring';

export interface Surroundings {
  readonly nets: Nets;
  readonly analog: AnalogNets;
  readonly sources: Sources;
  readonly diagnostics: Diagnostics;
}

/** Logic that drives a net of a circuit, and the converter that it passes. */
export interface SwitchedFeed {
  readonly source: Source;
  readonly ramp: RampPlan;
}

/** Gathers what the rest of the design puts on the ports of one circuit: loads, and logic behind switches. */
export class Attachments {
  readonly all: Attachment[] = [];
  private portCount: number;

  /** One that `isCopy` runs in a time of its own or beside another, so no other block can read its nets. */
  constructor(
    private readonly unit: Unit,
    private readonly isCopy: boolean,
    private readonly context: Surroundings,
  ) {
    this.portCount = unit.model.ports.length;
  }

  /** For a port that alone drives its net. */
  addLoad(port: number): void {
    const load = this.loadOn(port);
    if (load.farads > 0 || load.siemens > 0) this.all.push({ port, ...load, sourceOhms: [], isReported: false });
  }

  /** Drivers that are electrically alike are resolved as logic, and share a source. */
  addSources(port: number): SwitchedFeed[] {
    const { analog, sources, nets } = this.context;
    const net = this.unit.nets[port];
    const { config } = this.unit.owners[port];
    const groups = new Map<string, Driver[]>();
    for (const driver of sources.logicDriversOf(net))
      append(groups, this.isCopy ? '' : JSON.stringify(analog.sourceOf(driver.block, config)), driver);
    const sourceOhms: number[] = [];
    const feeds = (groups.size > 0 ? [...groups.values()] : [[]]).map((drivers, group): SwitchedFeed => {
      const electrical = analog.sourceOf(drivers.at(0)?.block, config);
      const ohms = switchOhms(electrical);
      const [source, control] = [this.portCount++, this.portCount++];
      sourceOhms.push(ohms);
      return {
        source: drivers.length > 0 ? sources.driveOf(net, drivers) : sources.valueOf(net),
        ramp: {
          port: group === 0 ? port : source,
          net: nets.names[net],
          settings: { ...config.converters, supplyVolts: electrical.supplyVolts },
          switch: { source, control, ohms, weakOhms: Math.max(ohms, electrical.weakOhms) },
        },
      };
    });
    this.all.push({ port, ...this.loadOn(port), sourceOhms, isReported: !this.isCopy });
    return feeds;
  }

  /** That of the circuits which are on a port's net, and are not solved with this one. */
  private loadOn(port: number): Pick<Attachment, 'farads' | 'siemens' | 'amperes'> {
    const { unit } = this;
    const { analog } = this.context;
    const [net, owner] = [unit.nets[port], unit.owners[port]];
    const sum = { farads: 0, siemens: 0, amperes: 0 };
    if (analog.isTwin(owner) || analog.isHeld(net)) return sum;
    const isDriver = drives(unit.model.ports[port]) && analog.driveOf(net) !== Drive.Switched;
    for (const receiver of analog.receiversOn(net)) {
      const leaves = leavesOf(receiver.block);
      if (leaves.some((leaf) => unit.blocks.includes(leaf))) {
        const isShared = leaves.filter((leaf) => this.context.nets.of(leaf).includes(net)).length > 1;
        if (isShared && !isDriver) this.warnOfUnloaded(receiver, net);
        continue;
      }
      const load = receiver.analog.loadOf(receiver.index);
      if (!load.isWhole) this.warnOfUnloaded(receiver, net);
      // A block that is cut into levels has given its own drivers the capacitance of its cells.
      if (!isDriver || receiver.analog.isUncounted || receiver.block.config.name !== owner.config.name)
        sum.farads += load.farads;
      sum.siemens += load.siemens;
      sum.amperes += load.amperes;
    }
    return sum;
  }

  private warnOfUnloaded({ block, port }: Receiver, net: number): void {
    const { nets, diagnostics } = this.context;
    // An inout gets a warning of its own.
    if (port.direction === 'inout' && block.parts === undefined) return;
    const message = `block "${block.name}" draws a current from net "${nets.names[net]}" that is left out, since it is not solved with the rest of that net`;
    if (diagnostics.all.some((earlier) => earlier.message === message)) return;
    const hint = 'run the blocks of this net on one analog engine, with no partitions and with "barrier: never"';
    diagnostics.warn('load-left-out', message, port.at ?? block.config.name.at, hint);
  }
}
