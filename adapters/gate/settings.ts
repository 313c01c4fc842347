import { Logic } from '../../backplane/contract';
import type { GateCircuit } from '../../netlist/gates';
import type { Constraints } from '../../netlist/sdc/constraints';
import type { BuildSettings } from './build';
import { mutingOf } from './muting';
import type { ReadRequest } from './read';

const INITIAL_VALUES = { 0: Logic.Zero, 1: Logic.One, x: Logic.X, random: Logic.X };

export function settingsOf(request: ReadRequest, circuit: GateCircuit, constraints?: Constraints): BuildSettings {
  const { delay = 0, initial = 'x', seed = 1, violatedGoesToX = false } = request.options;
  return {
    delay,
    initial: INITIAL_VALUES[initial],
    seed: initial === 'random' ? seed : undefined,
    violatedGoesToX,
    muting: mutingOf(circuit, constraints, request),
  };
}
