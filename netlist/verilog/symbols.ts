import type { Direction } from '../gates';
import { NameMap } from '../name-map';
import type { Bits } from './logic';
import type { Position } from './sources';
import type { FunctionDeclaration } from './syntax';
import type { Bounds, LocalNet } from './template';

export interface Vector {
  readonly bits: Bits;
  readonly signed: boolean;
}

/** A number stands for a real value. */
export type Constant = Vector | number;

export interface Signal {
  readonly kind: 'signal';
  readonly name: string;
  readonly at: Position;
  readonly bounds?: Bounds;
  /** The addresses of an array, whose words follow one another from `base`. */
  readonly words?: Bounds;
  readonly base: LocalNet;
  /** Where its drivers connect: at `base`, unless the net has a delay of its own. */
  driven: LocalNet;
  signed: boolean;
  direction?: Direction;
  storage?: string;
  /** Whether a port of the same name stands for all of it. */
  isPort: boolean;
}

export interface NamedConstant {
  readonly kind: 'constant';
  readonly value: Constant;
  readonly bounds?: Bounds;
}

export interface NamedFunction {
  readonly kind: 'function';
  readonly declaration: FunctionDeclaration;
  readonly home: Namespace;
}

export type Named = Signal | NamedConstant | NamedFunction;

/** The names of a module, or of a generate block, named block or function inside one. */
export class Namespace {
  readonly names = new NameMap<Named>();
  readonly blocks = new Map<string, Namespace>();
  /** What the circuit puts before the names declared here, such as `lane[2].`. */
  readonly prefix: string;

  constructor(
    readonly parent?: Namespace,
    name?: string,
  ) {
    this.prefix = (parent?.prefix ?? '') + (name === undefined ? '' : `${name}.`);
    if (name !== undefined) parent?.blocks.set(name, this);
  }

  find(name: string): Named | undefined {
    return this.names.get(name) ?? this.parent?.find(name);
  }

  findBlock(name: string): Namespace | undefined {
    return this.blocks.get(name) ?? this.parent?.findBlock(name);
  }

  visibleNames(): string[] {
    return [...this.names.keys, ...(this.parent?.visibleNames() ?? [])];
  }
}
