// The adapter kit, `tutti-sim/adapter`. All that is exported here is a lasting promise.
export { readText } from '../../base/text';
export { ONE_DELTA, SimulationError, timeOption } from '../contract';
export type { Host, Instant, OptionSchema, Simulation, Ticks } from '../contract';
export {
  type AdapterDefinition,
  type BlockRequest,
  bus,
  defineAdapter,
  type LoadedBlock,
  Logic,
  type PortDefinition,
} from './define';
export { type Moment, reactiveSimulation } from './reactive';
