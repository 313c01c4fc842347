import { Cells } from './cells';
import { FlatCircuit } from './flat-circuit';

/** What the readers build: a flat circuit, with its library cells. */
export class GateCircuit extends FlatCircuit {
  /** Those that are closed have no gates, paths or checks in the circuit's lists. */
  readonly cells: Cells = new Cells(this);
}
