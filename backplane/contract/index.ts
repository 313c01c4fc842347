// All that an adapter may import from the backplane.
import * as logic from './logic';
import * as time from './time';

export * from './adapter';
export * from './agenda';
export * from './analog';
export * from './change-queue';
export * from './cut-nets';
export * from './division';
export * from './engine';
export * from './hosting';
export * from './logic';
export * from './model';
export * from './options';
export * from './ports';
export * from './saving';
export * from './simulation';
export * from './time';
export * from './timing-graph';

// A re-export compiles to a getter, which is too slow for what the inner loops call.
export const { isBefore, lowerTo, precedes, setInstant, MAX_DELTAS, ONE_DELTA } = time;
export const { logicOf } = logic;
