import type { Diagnostics } from '../../base/diagnostic';
import type {
  AdapterDeclaration,
  Host,
  LoadRequest,
  Lookahead,
  Model,
  Naming,
  Port,
  RegisterAnalysis,
  Simulation,
} from '../contract';

/** The contract's own enum leaves nothing behind at run time. */
export const Logic = Object.freeze({ Zero: 0, One: 1, X: 2, Z: 3 } as const);

/** One bit of a block's boundary. `kind` is `logic` by default. */
export type PortDefinition = Pick<Port, 'name' | 'index' | 'direction' | 'readsBack' | 'at'> &
  Partial<Pick<Port, 'kind'>>;

/** What an outside adapter is told of a block. */
export type BlockRequest<Options = Record<string, unknown>> = Pick<
  LoadRequest<Options>,
  'block' | 'folder' | 'files' | 'options' | 'supplyVolts' | 'femtosecondsPerTick' | 'locate'
> & {
  /** Takes any code, since the catalogue has only those of Tutti itself. */
  readonly diagnostics: Diagnostics<string>;
};

type Extras = Pick<Model, 'cost' | 'nodes' | 'facts'> &
  Pick<Naming, 'ignoresCase'> &
  Pick<Lookahead, 'leastDelays' | 'blindStep'> &
  Pick<RegisterAnalysis, 'passesThrough'>;

/** What an outside adapter makes of a block. Ports are numbered by their place in `ports`. */
export interface LoadedBlock<Design = unknown> extends Partial<Extras> {
  /** Plain data, which is copied to the thread that runs the block. */
  readonly design: Design;
  readonly ports: readonly PortDefinition[];
}

/** What the module of an outside adapter exports, as its default. */
export interface AdapterDefinition<
  Design = unknown,
  Options = Record<string, unknown>,
> extends Partial<AdapterDeclaration> {
  load(request: BlockRequest<Options>): LoadedBlock<Design>;
  /** Starts an independent copy, which leaves `design` as it is. */
  start(design: Design, host: Host): Simulation;
}

/** Gives an adapter its types. It changes nothing. */
export function defineAdapter<Design, Options = Record<string, unknown>>(
  definition: AdapterDefinition<Design, Options>,
): AdapterDefinition<Design, Options> {
  return definition;
}

/** The ports of the bus `name[width-1:0]`, the most significant first. */
export function bus(name: string, direction: Port['direction'], width: number): PortDefinition[] {
  return Array.from({ length: width }, (_, place) => ({ name, index: width - 1 - place, direction }));
}
