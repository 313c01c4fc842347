import { Diagnostics } from '../../base/diagnostic';
import type { Config } from '../config/types';
import type { AnyAdapter } from '../contract';
import { BlockLoader } from './block-loader';
import type { Block } from './blocks';
import { loadTwin } from './twins';

export function loadBlocks(config: Config, adapterOf: (name: string) => AnyAdapter, diagnostics: Diagnostics): Block[] {
  const loader = new BlockLoader(config, adapterOf, diagnostics);
  const blocks = config.blocks.flatMap(
    (each): Block | [] =>
      diagnostics.attempt(() => {
        const block = loader.load(each);
        return each.compare ? { ...block, twin: loadTwin(block, each.compare, loader, diagnostics) } : block;
      }) ?? [],
  );
  diagnostics.throwIfErrors();
  return blocks;
}
