import { CellType, delaysFitCell, fitsCell, GateCircuit, TOP_SCOPE, UNFIT_TIMES } from '../gates';
import type { Sources } from './sources';
import type { Template } from './template';

export type ClosedCells = 'timed' | 'all';

/** In nets and gates. Anything larger is a macro, and is searched for cells in its turn. */
const LARGEST_CELL = 2500;

/** Tells which modules are library cells, and makes the type of each once. */
export class CellTypes {
  /** A string is the reason why a cell with timing cannot be closed. */
  private readonly types = new Map<Template, CellType | string | null>();

  constructor(
    private readonly closed: ClosedCells,
    private readonly sources: Sources,
    private readonly circuit: GateCircuit,
  ) {}

  /** Asked once for each instance. */
  of(template: Template): CellType | undefined {
    let type = this.types.get(template);
    if (type === undefined) this.types.set(template, (type = this.make(template)));
    if (typeof type !== 'string') return type ?? undefined;
    this.circuit.cells.noteOpened(template.name, type);
    return undefined;
  }

  private make(template: Template): CellType | string | null {
    const { isLibraryCell, isMarkedAsCell, isTimed, children, name, size, pinCount } = template;
    if (!isLibraryCell && !isMarkedAsCell && !isTimed && children.length > 0) return null;
    if (this.closed === 'timed' && !holdsTiming(template)) return null;
    if (size > LARGEST_CELL) return isTimed ? 'it is large' : null;
    if (holdsFirstValues(template)) return isTimed ? 'an attribute gives it a first value' : null;
    const prototype = new GateCircuit(name);
    prototype.supplies = this.circuit.supplies;
    const outerNets = Array.from({ length: pinCount }, () => prototype.addNet());
    template.stamp({ circuit: prototype, sources: this.sources, outerNets }, prototype.addScope(TOP_SCOPE, name, name));
    const { paths, checks } = prototype;
    const fits = paths.every(({ delays }) => delaysFitCell(delays)) && checks.every(({ limit }) => fitsCell(limit));
    return fits ? new CellType(prototype) : UNFIT_TIMES;
  }
}

function holdsFirstValues({ firstValues, children }: Template): boolean {
  return firstValues.length > 0 || [...new Set(children)].some(holdsFirstValues);
}

function holdsTiming({ isTimed, children }: Template): boolean {
  return isTimed || [...new Set(children)].some(holdsTiming);
}
