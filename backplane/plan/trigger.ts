import type { Trigger } from '../config/types';
import { Logic, type PinEdge } from '../contract';

export function isLatch(trigger: Trigger): boolean {
  return trigger === 'high' || trigger === 'low';
}

/** The clock level from which an active edge starts, and at which a latch is closed. */
export function restingLevel(trigger: Trigger): Logic {
  return trigger === 'rising' || trigger === 'high' ? Logic.Zero : Logic.One;
}

/** A clean edge away from the resting level. */
export function isActiveEdge(trigger: Trigger, from: Logic, to: Logic): boolean {
  return from === restingLevel(trigger) && to === 1 - from;
}

/** The clean edge at which data is kept: a flip-flop's active edge, or the closing edge of a latch. */
export function isCapturingEdge(trigger: Trigger, from: Logic, to: Logic): boolean {
  return isLatch(trigger) ? isActiveEdge(trigger, to, from) : isActiveEdge(trigger, from, to);
}

export function edgeTo(level: Logic): PinEdge['edge'] {
  return level === Logic.One ? 'rose' : level === Logic.Zero ? 'fell' : 'changed';
}
