import type { Direction, GateCircuit, Net, Scope } from '../gates';
import { type Bounds, Template, widthOf } from './template';

export interface ExternalPort {
  readonly name: string;
  readonly direction: Direction;
  /** For a bus. */
  readonly bounds?: Bounds;
}

/** A cell that comes from somewhere other than Verilog, such as a Liberty file. */
export interface ExternalCell {
  /** In the order in which connections by position take them. */
  readonly ports: readonly ExternalPort[];
  /** Fills one instance, whose scope and pins exist. `nets` has each port's inner nets, from its left-hand bit. */
  build(circuit: GateCircuit, scope: Scope, nets: readonly (readonly Net[])[]): void;
}

export interface CellSource {
  /** Asked once for each cell that is used and has no Verilog body. It may throw an InputError. */
  find(name: string): ExternalCell | undefined;
  /** For suggestions after a misspelling. */
  names(): Iterable<string>;
}

export function templateOfCell(name: string, cell: ExternalCell): Template {
  const template = new Template(name);
  template.isLibraryCell = true;
  const portNets = cell.ports.map((port) => {
    const width = widthOf(port.bounds);
    const base = template.addNets(width);
    template.addPort({ name: port.name, direction: port.direction, bounds: port.bounds, base, signed: false });
    return Array.from({ length: width }, (_, place) => base + width - 1 - place);
  });
  template.steps.push((circuit, scope, netOf) => {
    const nets = portNets.map((locals) => locals.map(netOf));
    cell.build(circuit, scope, nets);
  });
  return template;
}
