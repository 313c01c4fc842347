import type { Location } from '../../base/diagnostic';
import type { Model } from './model';

/** Preprocessed Verilog, in which shells stand for the instances that run elsewhere. */
export interface HostedCode {
  readonly text: string;
  /** If there are none, all modules that nothing instantiates. */
  readonly tops: readonly string[];
  readonly corner: 'min' | 'typ' | 'max';
  /** For modules that state none, as in `1ns/1ps`. */
  readonly timescale: string;
}

/** An instance or a generate block. */
export interface HostedScope {
  readonly name: string;
  /** The module, if it is an instance. */
  readonly type?: string;
  readonly parent?: HostedScope;
  readonly children: readonly HostedScope[];
  readonly nets: readonly HostedNet[];
  readonly ports: readonly string[];
  /** As Verilog literals. */
  readonly parameters: ReadonlyMap<string, string>;
  readonly at?: Location;
}

export interface HostedNet {
  readonly scope: HostedScope;
  readonly name: string;
  /** Its address, if it is a word of an array. */
  readonly word?: number;
  readonly left: number;
  readonly right: number;
  /** A `force` names it, or a net that is one with it. */
  readonly isForced: boolean;
  /** Equal for nets that ports join as a whole. */
  readonly signal?: string;
}

/** A net of the code that is a port of its model, bit by bit from the left. */
export interface Crossing {
  readonly net: HostedNet;
  /**
   * `sent` is an output, `driven` an input and `shared` an inout. `shown` is an input that the code may only read.
   * After a `driven` net may come `forced`, which is 1 where the net differs from that drive, and then `forcedTo`.
   */
  readonly role: 'sent' | 'driven' | 'shared' | 'shown' | 'forced' | 'forcedTo';
}

export interface Elaboration {
  readonly roots: readonly HostedScope[];
  readonly precisionFs: number;
}

/** A call of `$tutti_note_text` or `$tutti_note_number`. Scopes are given as their paths, joined by dots. */
export interface Remark {
  readonly caller: string;
  readonly operands: readonly (string | { readonly scope: string })[];
}

/** The ability to run the behavioural part of a design whose netlists run elsewhere. Its methods throw InputErrors. */
export interface Hosting {
  /** A module of the user's, such as cocotb, can reach any net by its name. */
  readonly isDrivenFromOutside: boolean;
  elaborate(code: HostedCode): Elaboration;
  /** Runs time 0 alone, and drops what it prints. */
  rehearse(code: HostedCode): Remark[];
  /** Runs the code alone for a moment, and gives the first ticks at which each of some nets changes. */
  measure(code: HostedCode, nets: readonly HostedNet[]): number[][];
  /** `precisionFs` is the unit in which `%t` prints. With `endsRun`, the end of its simulation is that of the run. */
  load(code: HostedCode, crossings: readonly Crossing[], settings: { precisionFs: number; endsRun: boolean }): Model;
}
