// What an engine tells a checkpoint, which copies all that the engine's fields lead to. See docs/design/checkpoints.md.

const declared = new WeakSet<object>();

/**
 * Declares that a function, or an object of functions, keeps nothing of its own: what it captures is either constant
 * or also reached through the engine's fields. An engine that holds any other function is not saved, but run again.
 */
export function stateless<Callbacks extends object>(callbacks: Callbacks): Callbacks {
  declared.add(callbacks);
  return callbacks;
}

export const isStateless = (callbacks: object): boolean => declared.has(callbacks);

/** What a class of an engine may state in static fields. */
export interface SavingHints {
  /** Fields that can be made again. They are not saved, and start afresh. */
  readonly caches?: readonly string[];
  /** Classes of which the engine may get its first object after its first instant. */
  readonly makesLater?: readonly { readonly prototype: object }[];
}
