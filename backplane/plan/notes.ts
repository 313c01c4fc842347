import type { Diagnostic } from '../../base/diagnostic';
import type { CheckKind, Logic, Ticks } from '../contract';
import type { Measurement } from './measurement';
import type { Piece } from './checkpoints';
import type { CheckName, SlackEntry, Violation } from './violation';

export interface Failure {
  readonly process: string;
  readonly tick: Ticks;
  readonly message: string;
}

/** A line of a design's own output. */
export interface PrintedLine {
  readonly block: string;
  readonly timePs: number;
  readonly text: string;
}

export type LevelChange = readonly [timePs: number, level: Logic];

/** The changes of the pins concerned in a violation, as the process that found it saw them. */
export interface PinWaves {
  readonly instance: string;
  readonly timePs: number;
  /** Each bit is known from its first change up to here. */
  readonly toPs: number;
  /** The kind of check, if this is its worst violation so far. */
  readonly worstOf?: CheckKind;
  readonly pins: readonly {
    readonly name: string;
    readonly side?: string;
    readonly bits: readonly (readonly LevelChange[])[];
  }[];
}

/** The waveform of a pin on a path, or of one of the path's clocks. It is known from its first change to `toPs`. */
export interface PathWave {
  readonly pin?: string;
  readonly role?: 'launch-source' | 'launch-clock' | 'capture-source' | 'capture-clock';
  readonly changes: readonly LevelChange[];
  readonly toPs: number;
}

export interface PathWaves {
  /** As `keyOfViolation` gives it. */
  readonly key: string;
  readonly waves: readonly PathWave[];
}

/** Where one process's time went, on the clock. Differs from run to run, unlike all other results. */
export interface ProcessTimes {
  readonly name: string;
  readonly worker: number;
  readonly busySeconds: number;
  /** With nothing to do, or with its output unread. */
  readonly blockedSeconds: number;
  /** By the name of the process that it waited for. */
  readonly blockedOn: Readonly<Record<string, number>>;
  /** The changes that it sent, counted once for each receiver. */
  readonly events: number;
  /** Promises that went to another worker with no change to ride with. */
  readonly nullMessages: number;
  readonly nullMessagesPerEvent: number;
}

/** Where one worker's time went, up to the end of its last process. Workers count from 1. */
export interface WorkerTimes {
  readonly worker: number;
  /** In all. What the parts leave went into scheduling. */
  readonly seconds: number;
  /** Starting its thread and its simulators. */
  readonly startUpSeconds: number;
  readonly workSeconds: number;
  /** Packing, sending and unpacking what crosses to other workers. */
  readonly transferSeconds: number;
  readonly waitingSeconds: number;
  /** The longest first. */
  readonly waitedFor: readonly { readonly worker: number; readonly seconds: number }[];
}

/** Anything but a change that a process has to tell, with the tick at which it came to know. Travels as JSON. */
export type Note = { readonly tick: Ticks } & (
  | { readonly violation: Violation }
  | { readonly pinWaves: PinWaves }
  | { readonly pathWaves: readonly PathWaves[] }
  | { readonly slack: SlackEntry }
  | { readonly measurements: readonly Measurement[] }
  /** The data that came closest to limits that it met, each told as a violation would be. */
  | { readonly closestPaths: readonly Violation[] }
  | { readonly unexercised: CheckName }
  | { readonly warning: Diagnostic }
  | { readonly printed: PrintedLine }
  | { readonly times: ProcessTimes }
  | { readonly account: WorkerTimes }
  | { readonly failure: Failure }
  | { readonly piece: Piece }
  | { readonly end: 'asked' | 'idle' }
);

export type NoteSink = (note: Note) => void;
