// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Channel, ChannelSpec } from './channel';
import { Level1Channel } from './level1';
import { Level2Channel } from './level2';
import { Level3Channel } from './level3';
import { SwitchChannel, type SwitchSpec } from './switch';
import { TableChannel, type TableSpec } from './table-channel';

/** What the source and drain junctions of one model have in common. */
export interface JunctionProcess {
  readonly perThermalVolt: number;
  readonly builtInVolts: number;
  readonly bottomGrading: number;
  readonly sideGrading: number;
  /** Beyond this share of the built-in voltage, capacitance grows in a straight line. */
  readonly forwardShare: number;
}

/** A source or a drain. Capacitances are at zero bias. */
export interface Diffusion {
  readonly ohms: number;
  readonly overlapFarads: number;
  readonly bottomFarads: number;
  readonly sideFarads: number;
  /** A typical value of what a table holds in place of those two. */
  readonly tabulatedFarads: number;
  readonly saturationAmperes: number;
  /** SPICE's `gmin`, which gives every diffusion a path to its bulk. */
  readonly leakSiemens: number;
}

/** One size of one model, as plain data. Equal transistors share one. */
export interface Device {
  /** 1 for n-channel, -1 for p-channel. */
  readonly polarity: number;
  readonly channel: ChannelSpec | TableSpec | SwitchSpec;
  readonly junction: JunctionProcess;
  readonly drain: Diffusion;
  readonly source: Diffusion;
  readonly bulkOverlapFarads: number;
}

const CHANNELS = { 1: Level1Channel, 2: Level2Channel, 3: Level3Channel };

export function createChannel({ channel }: Device): Channel {
  if (channel.level === 'switch') return new SwitchChannel(channel);
  return channel.level === 'table' ? new TableChannel(channel) : new CHANNELS[channel.level](channel);
}

/** The most that the gate loads its driver with. */
export function gateFarads({ channel, drain, source, bulkOverlapFarads }: Device): number {
  return channel.oxideFarads + drain.overlapFarads + source.overlapFarads + bulkOverlapFarads;
}

/** Roughly what a source or a drain is loaded with by its junction. */
export function diffusionFarads({ bottomFarads, sideFarads, tabulatedFarads }: Diffusion): number {
  return 0.5 * (bottomFarads + sideFarads) + tabulatedFarads;
}

/** A junction's capacitance at a forward voltage, from those of its bottom and its sides at none. */
export function junctionFarads(volts: number, bottom: number, side: number, process: JunctionProcess): number {
  const { bottomGrading, sideGrading } = process;
  const share = volts / process.builtInVolts;
  const bounded = share < process.forwardShare ? share : process.forwardShare;
  const logarithm = Math.log(1 - bounded);
  const beyond = (share - bounded) / (1 - bounded);
  const ofBottom = bottom * Math.exp(-bottomGrading * logarithm) * (1 + bottomGrading * beyond);
  return side === 0 ? ofBottom : ofBottom + side * Math.exp(-sideGrading * logarithm) * (1 + sideGrading * beyond);
}
