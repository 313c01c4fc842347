import type { Diagnostics } from '../../base/diagnostic';
import type { SourceText } from '../../base/text';
import type { TimingEditor } from '../annotation/editor';
import type { CellSource, ExternalCell } from '../verilog';
import { CellArcs } from './arcs';
import { Cell } from './cell';
import { Library } from './library';
import { CellLogic } from './logic';
import { TimingPlan } from './plan';
import { type Group, parseLibraries, readDeferred } from './syntax';
import { type LibertyOptions, LibertyTiming } from './timing';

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
  private readonly definitions = new Map<string, Definition>();
  /** Of the cells that `annotate` has met. */
  private readonly arcs = new Map<string, CellArcs>();
  private hasWarnedOfRivals = false;

  constructor(private readonly diagnostics: Diagnostics) {}

  /** Throws an InputError. */
  add(source: SourceText): void {
    for (const library of parseLibraries(source).map((group) => new Library(group))) {
      for (const group of library.group.all('cell')) {
        if (group.names.length !== 1) throw group.fault('a cell takes one name');
        const earlier = this.definitions.get(group.names[0]);
        if (earlier) earlier.rival ??= group;
        else this.definitions.set(group.names[0], { group, library });
      }
    }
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

  find(name: string): ExternalCell | undefined {
    const cell = this.cell(name);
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
        if (cell) used.set(name, new CellArcs(cell, this.diagnostics));
      });
    }
    this.diagnostics.throwIfErrors();
    const plans = new Map(Array.from(used, ([name, arcs]) => [name, new TimingPlan(arcs)]));
    const timing = new LibertyTiming(editor, (name) => plans.get(name), options, this.diagnostics);
    timing.annotate();
    return { cells: used.size, ...timing.counts };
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
