// All that an adapter may import from the backplane.
export * from './adapter';
export * from './agenda';
export * from './change-queue';
export * from './engine';
export * from './logic';
export * from './options';
export * from './simulation';
export * from './time';
