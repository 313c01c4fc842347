import type { ChangeSink, Logic } from '../../contract';
import { GlueEngine } from './glue-engine';

/** Each output repeats the input of its number, starting from a given value if there is one. */
export class Wires extends GlueEngine {
  constructor(
    private readonly output: ChangeSink,
    private initialValues: readonly Logic[] = [],
  ) {
    super();
  }

  setInput(port: number, value: number, slope: number): void {
    this.output(this.tick, this.delta, port, value, slope);
  }

  override settle(): void {
    this.initialValues.forEach((value, port) => this.setInput(port, value, 0));
    this.initialValues = [];
  }
}
