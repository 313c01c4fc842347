import type { BlockConfig } from '../config/types';
import type { Model, PartRegister, Port } from '../contract';

/** A block of the configuration with its files read, or one part of one. */
export interface Block {
  readonly name: string;
  /** A part has that of its block, but for the adapter and the register. */
  readonly config: BlockConfig;
  readonly model: Model;
  /** One for each part of the model's split. */
  readonly parts?: readonly Block[];
  readonly partRegister?: PartRegister;
  readonly twin?: Twin;
}

/** The second copy of a block that has `compare`. It reads the block's input nets, and drives only nets of its own. */
export interface Twin {
  readonly block: Block;
  /** For each of its ports, that of the first copy. */
  readonly counterparts: readonly number[];
}

export function blockOf(name: string, config: BlockConfig, model: Model): Block {
  const parts = model.splitting?.split?.parts.map((part): Block => {
    const own = { ...config, adapter: part.adapter ?? config.adapter, register: undefined };
    return {
      ...blockOf(part.name === '' ? name : `${name}.${part.name}`, own, part.model),
      partRegister: part.register,
    };
  });
  return { name, config, model, parts };
}

/** What runs for a block: itself, or its parts. */
export function leavesOf(block: Block): readonly Block[] {
  return block.parts?.flatMap(leavesOf) ?? [block];
}

export function drives({ direction }: Port): boolean {
  return direction !== 'input';
}

/** Whether the value that others give its net matters to the block. */
export function reads({ direction, readsBack }: Port): boolean {
  return direction !== 'output' || readsBack === true;
}
