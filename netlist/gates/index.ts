export * from './cell-values';
export * from './cells';
export * from './circuit';
export * from './elements';
export * from './hierarchy';
export * from './int-list';
export * from './timing';
