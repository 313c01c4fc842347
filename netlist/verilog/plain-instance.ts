import type { Position } from './sources';
import type { Arguments, Expression, Instance, Name } from './syntax';

/** The connections of many instances: for each a name, then its position. */
export type ConnectionList = (string | Position)[];

export function areAllNames(values: Arguments['values']): values is readonly Name[] {
  return values.every((value) => value?.kind === 'name');
}

/** An instance whose connections are all lone names. A netlist has millions of those, so none is kept as an object. */
export class PlainInstance implements Instance {
  private readonly start: number;
  private readonly end: number;

  constructor(
    readonly kind: Instance['kind'],
    readonly at: Position,
    readonly type: string,
    readonly name: string | undefined,
    readonly parameters: Arguments | undefined,
    readonly names: readonly string[] | undefined,
    values: readonly Name[],
    private readonly connections: ConnectionList,
  ) {
    this.start = connections.length;
    for (let place = 0; place < values.length; place++) connections.push(values[place].name, values[place].at);
    this.end = connections.length;
  }

  get values(): Expression[] {
    const { connections } = this;
    const values: Expression[] = [];
    for (let index = this.start; index < this.end; index += 2) {
      values.push({ kind: 'name', at: connections[index + 1] as Position, name: connections[index] as string });
    }
    return values;
  }
}
