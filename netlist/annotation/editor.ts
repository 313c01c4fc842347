import { type Cell, type CellType, type GateCircuit, NO_CELL, type Pin, type Scope, UNFIT_TIMES } from '../gates';
import { CellEditor, Outcome } from './cell-editor';
import { changedDelays } from './delay-values';
import type { LimitEdit, PathEdit } from './edits';
import { Meanings } from './guards';
import { TimingStructure, twinsOf } from './structure';

/** Sets the delays and limits of a circuit's instances, be they closed cells or not. */
export class TimingEditor {
  private readonly structure: TimingStructure;
  private readonly cellEditor: CellEditor;
  private readonly pins = new Map<Scope, readonly Pin[]>();
  /** Those of the closed cell that was last asked for. There are too many to remember all. */
  private cellPins: readonly Pin[] = [];

  constructor(readonly circuit: GateCircuit) {
    const meanings = new Meanings();
    this.structure = new TimingStructure(circuit, circuit, meanings);
    this.cellEditor = new CellEditor(circuit.cells, meanings);
  }

  /** As the circuit lists them, but remembered, since each instance is named many times. */
  pinsOf(scope: Scope): readonly Pin[] {
    const cell = this.circuit.cells.at(scope);
    if (cell !== NO_CELL) return this.cellPins[0]?.scope === scope ? this.cellPins : this.pinsOfCell(cell);
    let pins = this.pins.get(scope);
    if (!pins) this.pins.set(scope, (pins = this.circuit.pinsOf(scope)));
    return pins;
  }

  /** The pins that carry an instance's timing: its own or, if it only wraps a module that has timing, that one's. */
  timedPinsOf(scope: Scope): readonly Pin[] {
    const { circuit } = this;
    const pins = this.pinsOf(scope);
    if (circuit.cells.at(scope) !== NO_CELL) return pins;
    const children = circuit.childrenOf(scope);
    if (children.length !== 1 || this.hasTiming(scope) || !this.hasTiming(children[0])) return pins;
    return twinsOf(pins, this.pinsOf(children[0])) ?? pins;
  }

  /** Opens the cells of some types, so that what lies within them can be named. */
  openCells(reason: string, isChosen: (type: CellType) => boolean): void {
    const { cells } = this.circuit;
    if (![...cells.types].some(isChosen)) return;
    cells.openAll(reason, isChosen);
    this.structure.catchUp();
  }

  hasPath(from: Pin, to: Pin): boolean {
    const cell = this.circuit.cells.at(to.scope);
    return cell === NO_CELL
      ? this.structure.pathsBetween(from, to).length > 0
      : this.cellEditor.hasPath(cell, from, to);
  }

  /** Returns false if the condition is neither the model's nor one that can be built. */
  setDelay(edit: PathEdit): boolean {
    const { paths, cells } = this.circuit;
    const cell = cells.at(edit.to.scope);
    if (cell !== NO_CELL) {
      const outcome = this.cellEditor.setDelay(cell, edit);
      if (outcome !== Outcome.Unfit) return outcome === Outcome.Set;
      this.openLike(cell);
    }
    const places = this.structure.choosePaths({ ...edit, from: this.timed(edit.from), to: this.timed(edit.to) });
    for (const place of places ?? []) paths[place].delays = changedDelays(paths[place].delays, edit);
    return places !== undefined;
  }

  /** Returns false if a condition is neither the model's nor one that can be built. */
  setLimit(edit: LimitEdit): boolean {
    const { checks, cells } = this.circuit;
    const { clock, data, limit, at } = edit;
    const cell = cells.at(clock.pin.scope);
    if (cell !== NO_CELL) {
      const outcome = this.cellEditor.setLimit(cell, edit);
      if (outcome !== Outcome.Unfit) return outcome === Outcome.Set;
      this.openLike(cell);
    }
    const places = this.structure.chooseChecks({
      ...edit,
      clock: { ...clock, pin: this.timed(clock.pin) },
      data: data && { ...data, pin: this.timed(data.pin) },
    });
    for (const place of places ?? []) checks[place] = { ...checks[place], limit, at };
    return places !== undefined;
  }

  /** A pin that was found while its cell was closed may be a wrapper's. */
  private timed(pin: Pin): Pin {
    if (!this.circuit.cells.wasClosed(pin.scope)) return pin;
    return this.timedPinsOf(pin.scope)[pin.id - this.pinsOf(pin.scope)[0].id];
  }

  /** The others of its type are sure to follow, and each opening costs a pass over the circuit. */
  private openLike(cell: Cell): void {
    const { type } = this.circuit.cells.variants[cell]!;
    this.openCells(UNFIT_TIMES, (other) => other === type);
  }

  private hasTiming(scope: Scope): boolean {
    const { cells } = this.circuit;
    const cell = cells.at(scope);
    if (cell === NO_CELL) return this.structure.hasTiming(scope);
    return cells.variants[cell]!.hasTiming;
  }

  private pinsOfCell(cell: Cell): readonly Pin[] {
    const { circuit } = this;
    const first = circuit.cells.firstPins.get(cell);
    const pins = new Array<Pin>(circuit.cells.variants[cell]!.type.pins.length);
    for (let pin = 0; pin < pins.length; pin++) pins[pin] = circuit.pin(first + pin);
    return (this.cellPins = pins);
  }
}
