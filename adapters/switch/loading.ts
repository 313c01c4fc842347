import { type InnerNode, type LoadRequest, Logic } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { Process } from '../../netlist/irsim/prm';
import type { BlockPin, BlockPins } from '../../netlist/pins';
import type { PolarityOf } from '../../netlist/spice';
import type { NetworkBuilder } from './builder';
import type { SwitchOptions } from './declaration';
import { Role } from './network';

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
