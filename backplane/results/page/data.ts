// What report.html carries, as JSON. These types are all that viewer/ imports.
import type { Diagnostic } from '../../../base/diagnostic';
import type { PinWaves, ProcessTimes } from '../../plan/notes';
import type { TraceKind } from '../../plan/types';
import type { PinEvent, SlackEntry, Violation } from '../../plan/violation';
import type { Report } from '../report';
import type { Diagram, DiagramNode } from './diagram';
import type { Stretch } from './wave-store';

export type { DiagramNode, PinEvent, PinWaves, SlackEntry, Stretch, Violation };

/** A list may be cut short. Its count is that of the whole. */
export interface PageData extends Pick<Report, 'status' | 'untilPs' | 'reachedPs' | 'failure'> {
  readonly title: string;
  readonly violationCount: number;
  readonly waivedCount: number;
  readonly violations: readonly Violation[];
  readonly pinWaves: readonly PinWaves[];
  readonly slackCount: number;
  readonly slacks: readonly SlackEntry[];
  readonly processCount: number;
  readonly times: readonly ProcessTimes[];
  /** Of all processes together. */
  readonly busySeconds: number;
  readonly workers: number;
  readonly warningCount: number;
  readonly warnings: readonly Diagnostic[];
  readonly diagram: Diagram;
  readonly probes: Probes;
}

export interface Probes {
  readonly psPerTick: number;
  readonly signalCount: number;
  readonly changeCount: number;
  readonly signals: readonly ProbedSignal[];
  readonly stretches: readonly Stretch[];
}

export interface ProbedSignal {
  readonly name: string;
  /** For one bit of a bus. */
  readonly index?: number;
  readonly kind: TraceKind;
}
