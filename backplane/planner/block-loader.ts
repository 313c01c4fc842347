import { dirname } from 'node:path';
import { Diagnostics, inputError } from '../../base/diagnostic';
import type { CellDeck } from '../../netlist/spice/cell-deck';
import { seedFor } from '../../netlist/spice/variation';
import type { BlockConfig, Config } from '../config/types';
import type { AnyAdapter, LoadRequest, Model } from '../contract';
import { type Block, blockOf } from './blocks';

/** Has adapters load blocks, and the circuits that those hand on. Its methods throw InputErrors. */
export class BlockLoader {
  private readonly told = new Set<string>();

  constructor(
    private readonly config: Config,
    private readonly adapterOf: (name: string) => AnyAdapter,
    private readonly diagnostics: Diagnostics,
  ) {}

  load(block: BlockConfig): Block {
    return blockOf(block.name.text, block, this.adapterOf(block.adapter).load(this.requestFor(block)));
  }

  takesCircuits(adapter: string): boolean {
    return this.adapterOf(adapter).circuits !== undefined;
  }

  requestFor(block: BlockConfig): LoadRequest {
    const { name, files, options, converters, locate } = block;
    return {
      block: name.text,
      folder: dirname(this.config.path),
      files,
      options,
      supplyVolts: converters.supplyVolts,
      seed: this.seedOf(name.text),
      femtosecondsPerTick: this.config.femtosecondsPerTick,
      diagnostics: this.diagnostics,
      locate,
      hosting: (adapterName, at, folder) => {
        const peer = block.peer(adapterName, at);
        return this.adapterOf(peer.adapter).hosting!({ ...this.requestFor({ ...block, ...peer }), folder });
      },
      circuitLoader: (adapterName, at) => {
        const peer = block.peer(adapterName, at);
        if (!this.takesCircuits(peer.adapter)) {
          throw inputError(
            'not-a-level',
            `adapter "${adapterName}" cannot run cells from their subcircuits`,
            at,
            'choose switch or swec',
          );
        }
        return {
          adapter: peer.adapter,
          load: (deck) => this.loadCircuit(deck, { ...block, ...peer }),
          loadFiles: (files, options) =>
            this.load({ ...block, ...peer, files, options: { ...peer.options, ...options } }).model,
        };
      },
    };
  }

  private seedOf(circuit: string): number | undefined {
    const { seed } = this.config;
    return seed === undefined ? undefined : seedFor(seed, circuit);
  }

  /** Many circuits come from one library, and each would repeat its warnings. */
  private loadCircuit(deck: CellDeck, block: BlockConfig): Model {
    const diagnostics = new Diagnostics();
    const seed = this.seedOf([block.name.text, ...deck.instances[0].path].join('.'));
    const model = this.adapterOf(block.adapter).circuits!.load(deck, { ...this.requestFor(block), seed, diagnostics });
    for (const diagnostic of diagnostics.all) {
      if (!this.told.has(JSON.stringify(diagnostic))) this.diagnostics.all.push(diagnostic);
      this.told.add(JSON.stringify(diagnostic));
    }
    return model;
  }
}
