import { type Diagnostics, didYouMean } from '../../base/diagnostic';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import type { SourceText } from '../../base/text';
import type { TimingEditor } from '../annotation/editor';
import { formatBitName, type Supply } from '../names';
import type { CellSource, Corner, ExternalCell } from '../verilog';
import { CellArcs } from './arcs';
import { Cell } from './cell';
import { Library } from './library';
import { CellLogic } from './logic';
import { TimingPlan } from './plan';
import { warnOfSwitchedSupply } from './power';
import { type Group, parseLibraries, powerPinsIn, readDeferred } from './syntax';
import type { DrivingCell } from './surroundings';
import { type LibertyOptions, LibertyTiming } from './timing';
import type { PortTiming } from './wiring';

export type { DrivingCell, PortSurroundings, RiseFall, Surroundings } from './surroundings';
export { looksLikeLiberty } from './syntax';

export interface LibertySummary {
  /** The kinds of cell that the design uses. */
  readonly cells: number;
  readonly instances: number;
  readonly delays: number;
  readonly limits: number;
}

interface Definition {
  readonly group: Group;
  readonly library: Library;
  /** A later one of the same name. */
  rival?: Group;
  cell?: Cell;
}

/** The cells of some Liberty files. Each is read only when a design uses it. */
export class LibertyCells implements CellSource {
  /** The names of the `pg_pin` groups of all the cells. */
  readonly supplies = new Map<string, Supply>();
  private readonly definitions = new Map<string, Definition>();
  /** Of the cells that `annotate` has met. */
  private readonly arcs = new Map<string, CellArcs>();
  private readonly libraries: Library[] = [];
  private readonly drivers = new Map<string, PortTiming['driver']>();
  /** The cells whose logic comes from here, and not from a Verilog model. */
  private readonly modelled = new Set<string>();
  private readonly warnings = new RepeatedWarnings();
  private hasWarnedOfRivals = false;

  constructor(private readonly diagnostics: Diagnostics) {}

  /** Throws an InputError. */
  add(source: SourceText): void {
    for (const [name, supply] of powerPinsIn(source)) if (!this.supplies.has(name)) this.supplies.set(name, supply);
    for (const whole of parseLibraries(source)) {
      const library = new Library(whole, this.warnings, this.libraries[0]);
      this.libraries.push(library);
      library.survey.visitLibrary();
      for (const group of library.group.all('cell')) {
        if (group.names.length !== 1) throw group.fault('a cell takes one name');
        const earlier = this.definitions.get(group.names[0]);
        if (earlier) earlier.rival ??= group;
        else this.definitions.set(group.names[0], { group, library });
      }
    }
  }

  /** Those of the first library, which are also those of SDC files. */
  get units(): { readonly picosecondsPerUnit: number; readonly femtofaradsPerUnit: number } {
    return this.libraries[0];
  }

  names(): Iterable<string> {
    return this.definitions.keys();
  }

  has(name: string): boolean {
    return this.definitions.has(name);
  }

  /** The greater of a pin's rising and falling capacitances. */
  pinFarads(name: string, pin: string): number {
    return 1e-15 * Math.max(0, ...(this.arcs.get(name)?.loads.get(pin) ?? []));
  }

  differAt(conditions: string): boolean {
    return this.libraries.some((library) => library.differsAt(conditions));
  }

  find(name: string): ExternalCell | undefined {
    const cell = this.cell(name);
    if (cell) this.modelled.add(name);
    return cell && new CellLogic(cell, this.diagnostics);
  }

  /** Times every instance of these cells, also those whose behaviour comes from Verilog. Throws an InputError. */
  annotate(editor: TimingEditor, options: LibertyOptions): LibertySummary {
    const used = this.arcs;
    editor.openCells(
      'the Liberty file times its parts',
      ({ name, innerCells }) => !this.has(name) && [...innerCells].some((inner) => this.has(inner)),
    );
    for (const name of new Set(editor.circuit.scopeCells)) {
      this.diagnostics.attempt(() => {
        const cell = this.cell(name);
        if (cell) used.set(name, new CellArcs(cell, options.corner));
      });
    }
    this.diagnostics.throwIfErrors();
    const plans = new Map(Array.from(used, ([name, arcs]) => [name, new TimingPlan(arcs)]));
    const { thresholds } = this.libraries[0];
    const sources = {
      ports: this.portTimings(editor, options),
      thresholds,
      parasitics: options.parasitics,
      estimatesWireDelays: !options.hasDelayFile,
    };
    const timing = new LibertyTiming(editor, (name) => plans.get(name), sources, options, this.diagnostics);
    timing.annotate();
    warnOfSwitchedSupply(timing.connections, this.supplies, this.modelled, this.diagnostics);
    this.compareThresholds(new Set(Array.from(used.values(), ({ cell }) => cell.library)));
    this.warnings.report(this.diagnostics);
    return { cells: used.size, ...timing.counts };
  }

  /** A delay is taken to start where the one before it ends. */
  private compareThresholds([first, ...others]: ReadonlySet<Library>): void {
    const levelsOf = ({ thresholds }: Library): string => thresholds.map(({ input, output }) => [input, output]).join();
    for (const { survey, group } of others.filter((library) => levelsOf(library) !== levelsOf(first))) {
      survey.ignore(
        `the difference between the delay thresholds of this library and of "${first.group.names[0]}"`,
        group,
      );
    }
  }

  private portTimings({ circuit }: TimingEditor, options: LibertyOptions): PortTiming[] {
    const usualPs = ((options.inputSlew ?? 0) * options.femtosecondsPerTick) / 1000;
    return circuit.ports().map((port) => {
      const {
        slewPs = [usualPs, usualPs],
        driver: named,
        loadFf,
      } = options.surroundings?.get(formatBitName(port)) ?? {};
      const driver = named && port.direction !== 'output' ? this.driverOf(named, options.corner) : undefined;
      return { port, loadFf, driver, slewPs: driver ? (named?.inputSlewPs ?? [0, 0]) : slewPs };
    });
  }

  private driverOf({ cell: name, pin, fromPin, at }: DrivingCell, corner: Corner): PortTiming['driver'] {
    const key = `${name} ${pin} ${fromPin}`;
    if (this.drivers.has(key)) return this.drivers.get(key);
    const cell = this.cell(name);
    const plan = cell && new TimingPlan(this.arcs.get(name) ?? new CellArcs(cell, corner));
    const fits = (place: number, wanted?: string): boolean => wanted === undefined || plan!.pinNames[place] === wanted;
    const fitting = plan?.delays.filter((arc) => arc.slew && fits(arc.pin, pin) && fits(arc.related, fromPin)) ?? [];
    const toOutput = fitting.filter((arc) => arc.pin === fitting[0].pin);
    const from = Math.min(...toOutput.map(({ related }) => related));
    const arcs = toOutput.filter(({ related }) => related === from);
    if (arcs.length === 0) {
      const message = cell ? `the driving cell "${name}" has no such arc` : `no library has the driving cell "${name}"`;
      this.diagnostics.warn('no-driving-cell', message, at, cell ? undefined : didYouMean(name, this.names()));
    }
    return this.drivers.set(key, plan && arcs.length > 0 ? { plan, arcs } : undefined).get(key);
  }

  private cell(name: string): Cell | undefined {
    const definition = this.definitions.get(name);
    if (!definition) return undefined;
    const { group, library, rival } = definition;
    if (rival && !this.hasWarnedOfRivals) {
      this.hasWarnedOfRivals = true;
      const message = `"${name}" is defined twice; the first definition of each cell is used`;
      this.diagnostics.warn('duplicate-cell', message, rival.at, 'list the library of one corner only');
    }
    return (definition.cell ??= new Cell(readDeferred(group), library));
  }
}
