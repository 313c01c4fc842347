import { type InnerNode, type LoadRequest, Logic } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import { faradsPerSquareMetre, type Process } from '../../netlist/irsim/prm';
import type { BlockPin, BlockPins } from '../../netlist/pins';
import type { KnownDevices, PolarityOf } from '../../netlist/spice';
import type { NetworkBuilder } from './builder';
import type { SwitchOptions } from './declaration';
import { Role } from './network';

/** Typical of polysilicon and diffusion. */
const USUAL_OHMS_PER_SQUARE = 100;

/** What the loader of each format is given. */
export interface Loading {
  readonly request: LoadRequest<SwitchOptions>;
  readonly netlists: readonly FileRequest[];
  readonly process: Process;
  /** Where the `.prm` file is named; undefined for the built-in process. */
  readonly processAt?: Location;
}

export interface LoadedNetlist {
  readonly builder: NetworkBuilder;
  readonly pins: readonly BlockPin[];
  readonly transistorCount: number;
  /** The node of each entry of `names()`. */
  readonly namedNodes: Int32Array;
  readonly names: () => InnerNode[];
}

/** The `devices` option decides. Failing that, a name that nothing defines may say what it is, as `nfet_01v8` does. */
export function polarityBy(devices: SwitchOptions['devices'] = {}): PolarityOf {
  const rules = Object.entries(devices).map(([glob, polarity]) => {
    const literals = glob.split('*').map((text) => text.replace(/\W/g, '\\$&'));
    return { pattern: new RegExp(`^${literals.join('.*')}$`, 'i'), polarity };
  });
  return (name, isDefined) => {
    const stated = rules.find(({ pattern }) => pattern.test(name))?.polarity;
    if (stated || isDefined) return stated;
    return /(?:^|[^a-z])([np])(?:fet|mos)/.exec(name.toLowerCase())?.[1] as 'n' | 'p' | undefined;
  };
}

/** What no SPICE file defines is known from a `device` line of the process, or else by its name. */
export function knownDevices(process: Process, devices?: SwitchOptions['devices']): KnownDevices {
  const byName = polarityBy(devices);
  return {
    polarityOf(name, isDefined) {
      const kind = isDefined ? undefined : process.devices.get(name.toLowerCase())?.kind;
      return (
        byName(name, isDefined || kind !== undefined) ?? (kind === 'nfet' ? 'n' : kind === 'pfet' ? 'p' : undefined)
      );
    },
    sheetDeviceOf(name) {
      const device = process.devices.get(name.toLowerCase());
      if (device?.kind === 'resistor') return { kind: device.kind, value: device.value };
      if (device?.kind === 'capacitor' || device?.kind === 'diode')
        return { kind: device.kind, value: faradsPerSquareMetre(device) };
      if (/diode|antenna/i.test(name) && !/_sc_/i.test(name)) return { kind: 'diode', value: 0 };
      return /(^|_)res_/i.test(name) ? { kind: 'resistor', value: USUAL_OHMS_PER_SQUARE, isGuess: true } : undefined;
    },
  };
}

/** Ties the supplies and marks the inputs. Call it after the netlist's own sources are added. */
export function addBoundary(builder: NetworkBuilder, { pins, tiedSupplies }: BlockPins, { request }: Loading): void {
  for (const [node, supply] of tiedSupplies) builder.fix(node, supply === 'power' ? Logic.One : Logic.Zero);
  for (const { node, name, direction, at } of pins) {
    if (direction !== 'input') continue;
    if (builder.roles[node] === Role.Storage) builder.roles[node] = Role.Input;
    else {
      const hint = 'remove its source from the deck, or take it off this list';
      request.diagnostics.error('driven-input', `"${name}" cannot be an input, since the deck drives it`, at, hint);
    }
  }
}
