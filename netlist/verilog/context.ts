import type { DiagnosticCode, Diagnostics } from '../../base/diagnostic';
import type { RepeatedWarnings } from '../../base/repeated-warnings';
import { parseBitName, type SupplyNames } from '../names';
import { Arithmetic } from './arithmetic';
import { Logic } from './logic';
import type { Position, Sources } from './sources';
import type { Definition } from './syntax';
import { type Bounds, type LocalNet, type NamedNets, Template } from './template';

export type Corner = 'min' | 'typ' | 'max';

/** What all the modules of one design share. */
export interface Design {
  readonly sources: Sources;
  readonly diagnostics: Diagnostics;
  readonly corner: Corner;
  readonly femtosecondsPerTick: number;
  readonly supplies: SupplyNames;
  readonly repeated: RepeatedWarnings;
  /** How often each kind of warning has come up. */
  readonly warningCounts: Map<string, number>;
}

/** What the parts of the compiler share while they work on one module. */
export class ModuleContext {
  readonly template: Template;
  readonly logic: Logic;
  readonly arithmetic: Arithmetic;
  readonly sources: Sources;

  constructor(
    readonly design: Design,
    readonly definition: Definition,
  ) {
    this.template = new Template(definition.name);
    this.template.isMarkedAsCell = definition.isCell === true;
    this.template.isTimed = definition.items.some(({ kind }) => kind === 'path' || kind === 'check');
    this.logic = new Logic(this.template);
    this.arithmetic = new Arithmetic(this.logic);
    this.sources = design.sources;
  }

  /** How the circuit is to know a signal. */
  named(text: string, base: LocalNet, bounds: Bounds | undefined): NamedNets {
    if (!this.definition.namesAreBits) return { name: text, base, bounds };
    const { name, index } = parseBitName(text);
    return { name, base, bounds: index === undefined ? undefined : { left: index, right: index } };
  }

  /** Gives only the first `most` warnings of a kind, since a netlist repeats itself. */
  warn(code: DiagnosticCode, message: string, at: Position, hint?: string, most = 20): void {
    const { warningCounts, diagnostics } = this.design;
    const count = (warningCounts.get(code) ?? 0) + 1;
    warningCounts.set(code, count);
    if (count > most) return;
    const ending = count === most && most > 1 ? ' (any more like this are not listed)' : '';
    diagnostics.warn(code, message + ending, this.sources.locate(at), hint);
  }

  /** Converts a time in the module's unit, rounding it first to the module's precision. */
  ticks(time: number, at: Position): number {
    const { unitFs, precisionFs } = this.definition.timescale;
    const { femtosecondsPerTick } = this.design;
    // 0.0005 * 1000 must count as a half, though it may come out just under.
    const steps = Math.round(Number((Math.abs(time) * (unitFs / precisionFs)).toPrecision(15)));
    const exact = (steps * precisionFs) / femtosecondsPerTick;
    const ticks = Math.round(exact);
    if (!Number.isSafeInteger(ticks)) {
      throw this.sources.error('bad-delay', 'this time is too long to count in ticks', at, 'check the `timescale');
    }
    if (ticks !== exact) {
      const message = `${(steps * precisionFs) / 1000} ps is not a whole number of ticks, and becomes ${(ticks * femtosecondsPerTick) / 1000} ps`;
      this.warn('rounded-delay', message, at, 'set a finer `resolution` in the configuration', 1);
    }
    return time < 0 && ticks > 0 ? -ticks : ticks;
  }
}
