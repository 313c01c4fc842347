import type { Surroundings } from '../liberty';
import type { Constraints, SdcObjects, SdcPortDelay } from './constraints';

interface Read {
  readonly constraints: Constraints;
  readonly surroundings: Surroundings;
}

/** What was read for an instance, by the names of the block that holds it. */
export function within(instance: string, { constraints, surroundings }: Read): Read {
  const { clocks, inputDelays, outputDelays, exceptions } = constraints;
  const path = (name: string): string => `${instance}.${name}`;
  const delay = (own: SdcPortDelay): SdcPortDelay => ({ ...own, port: path(own.port) });
  const objects = (own: SdcObjects): SdcObjects => ({
    ...own,
    ports: own.ports.map(path),
    cells: own.cells.map(path),
    pins: own.pins.map(path),
    nets: own.nets.map(path),
  });
  return {
    constraints: {
      ...constraints,
      clocks: clocks.map((clock) => ({ ...clock, sources: clock.sources.map(path) })),
      inputDelays: inputDelays.map(delay),
      outputDelays: outputDelays.map(delay),
      exceptions: exceptions.map(({ from, through, to, ...rest }) => ({
        ...rest,
        from: from && objects(from),
        through: through.map(objects),
        to: to && objects(to),
      })),
    },
    surroundings: new Map(Array.from(surroundings, ([port, outside]) => [path(port), outside])),
  };
}
