// What the `model` adapter is handed.
export { parseTime } from '../../base/units';
export { loadModule } from './modules';
export { messageOf, placeOf } from './user-faults';
