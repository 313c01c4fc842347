import { type Drive, Lean, Logic, Strength } from '../../backplane/contract';
import { DriveStrength } from '../../netlist/gates';

/**
 * A value with its strength, in one byte. As in IEEE 1364 it is a range on a scale from supply 0 (-7) through z (0)
 * to supply 1 (7). The low two bits are its Logic, and a plain Logic is a strong signal.
 */
export type Signal = number;

export const enum Bits {
  Logic = 3,
}

export function logicOf(signal: Signal): Logic {
  return signal & Bits.Logic;
}

function signalOf(low: number, high: number): Signal {
  if (low === 0 && high === 0) return Logic.Z;
  const logic = high < 0 ? Logic.Zero : low > 0 ? Logic.One : Logic.X;
  return logic | ((Math.abs(low) ^ DriveStrength.Strong) << 2) | ((Math.abs(high) ^ DriveStrength.Strong) << 5);
}

function lowOf(signal: Signal): number {
  if (signal === Logic.Z) return 0;
  const strength = ((signal >> 2) & 7) ^ DriveStrength.Strong;
  return logicOf(signal) === Logic.One ? strength : 0 - strength;
}

function highOf(signal: Signal): number {
  if (signal === Logic.Z) return 0;
  const strength = (signal >> 5) ^ DriveStrength.Strong;
  return logicOf(signal) === Logic.Zero ? 0 - strength : strength;
}

/** Gives a strong signal the strengths of its driver. */
export function withStrengths(strong: Signal, zero: DriveStrength, one: DriveStrength): Signal {
  const scale = (end: number): number => (end < 0 ? -zero : end > 0 ? one : 0);
  return signalOf(scale(lowOf(strong)), scale(highOf(strong)));
}

/** The signal or z, as from a driver whose enable is unknown. */
export function orFloating(signal: Signal): Signal {
  return signalOf(Math.min(lowOf(signal), 0), Math.max(highOf(signal), 0));
}

const THROUGH_SWITCH = [0, 1, 2, 3, 4, 5, 6, 6];
const THROUGH_RESISTOR = [0, 1, 1, 2, 2, 3, 5, 5];

export function throughSwitch(signal: Signal, resistive: boolean): Signal {
  const reduced = resistive ? THROUGH_RESISTOR : THROUGH_SWITCH;
  const [low, high] = [lowOf(signal), highOf(signal)];
  return signalOf(Math.sign(low) * reduced[Math.abs(low)], Math.sign(high) * reduced[Math.abs(high)]);
}

const UNSOLVED = 255;
const resolved = new Uint8Array(256 * 256).fill(UNSOLVED);

/** The range of all that can come of two drivers on one wire. */
export function resolveSignals(one: Signal, other: Signal): Signal {
  const pair = (one << 8) | other;
  if (resolved[pair] !== UNSOLVED) return resolved[pair];
  let [low, high] = [Infinity, -Infinity];
  for (let first = lowOf(one); first <= highOf(one); first++) {
    for (let second = lowOf(other); second <= highOf(other); second++) {
      const strength = Math.max(Math.abs(first), Math.abs(second));
      const winners = [first, second].filter((end) => Math.abs(end) === strength);
      low = Math.min(low, ...winners);
      high = Math.max(high, ...winners);
    }
  }
  return (resolved[pair] = signalOf(low, high));
}

/** Like `resolveSignals`, except that `dominant` wins between equal strengths: 0 on a `wand`, 1 on a `wor`. */
export function resolveWired(one: Signal, other: Signal, dominant: Logic): Signal {
  const plain = resolveSignals(one, other);
  if (logicOf(plain) !== Logic.X) return plain;
  const strength = strengthOf(plain);
  if (logicOf(one) === dominant && strengthOf(one) === strength) return one;
  return logicOf(other) === dominant && strengthOf(other) === strength ? other : plain;
}

function strengthOf(signal: Signal): DriveStrength {
  return Math.max(-lowOf(signal), highOf(signal));
}

/** Between blocks there are only three strengths. */
export function toDrive(signal: Signal): Drive {
  if (signal <= Logic.Z) return signal;
  const strength = strengthOf(signal);
  const lean = highOf(signal) === 0 ? Lean.ZeroOrZ : lowOf(signal) === 0 ? Lean.OneOrZ : 0;
  if (strength >= DriveStrength.Strong) return logicOf(signal) + lean;
  const isDriven = strength === DriveStrength.Pull || strength === DriveStrength.Weak;
  return logicOf(signal) + lean + (isDriven ? Strength.Weak : Strength.Charge);
}

export function fromDrive(drive: Drive): Signal {
  if (drive <= Logic.Z) return drive;
  const strength =
    drive & Strength.Charge ? DriveStrength.Medium : drive & Strength.Weak ? DriveStrength.Pull : DriveStrength.Strong;
  const [zero, one] = [drive & Lean.OneOrZ ? 0 : strength, drive & Lean.ZeroOrZ ? 0 : strength];
  return withStrengths(logicOf(drive), zero, one);
}
