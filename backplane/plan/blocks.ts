import { dirname } from 'node:path';
import type { Diagnostics } from '../../netlist/diagnostic';
import type { BlockConfig, Config } from '../config/types';
import type { Adapter, Model, Port } from '../contract';

/** A block of the configuration, with its files read. */
export interface Block {
  readonly name: string;
  readonly config: BlockConfig;
  readonly model: Model;
}

export function loadBlocks(config: Config, adapterOf: (name: string) => Adapter, diagnostics: Diagnostics): Block[] {
  const blocks = config.blocks.flatMap((block): Block[] => {
    const { name, adapter, files, options, converters, locate } = block;
    const { femtosecondsPerTick } = config;
    const request = {
      block: name.text,
      folder: dirname(config.path),
      files,
      options,
      supplyVolts: converters.supplyVolts,
      femtosecondsPerTick,
      diagnostics,
      locate,
    };
    const model = diagnostics.attempt(() => adapterOf(adapter).load(request));
    return model ? [{ name: name.text, config: block, model }] : [];
  });
  diagnostics.throwIfErrors();
  return blocks;
}

export function drives({ direction }: Port): boolean {
  return direction !== 'input';
}

/** Whether the value that others give its net matters to the block. */
export function reads({ direction, readsBack }: Port): boolean {
  return direction !== 'output' || readsBack === true;
}
