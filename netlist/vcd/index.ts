export type { VcdVariable } from './header';
export { VcdItem, VcdReader } from './reader';
