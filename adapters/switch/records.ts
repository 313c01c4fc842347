import { type Components, NO_SHAPE } from './network';

// What an event needs of one node or one component lies together, since a large circuit mostly waits for memory.

export const enum NodeField {
  /** A Place: where its value lies in its own component. */
  Home,
  /** Its range of `readers`. */
  FirstReader,
  EndReader,
  /** Its number among the shared nodes, or NOT_SHARED. */
  Shared,
  Count,
}

export const enum ComponentField {
  /** The values of its members and controls. */
  State,
  /** A bit for each control that changed in this instant. */
  Triggers,
  /** Above 0 while it has no solved cases: it is too large, holds a shared node, or touches an undriven input. */
  Irregularities,
  Shape,
  FirstMember,
  Count = 8,
}

/** A component's record as doubles. */
export const enum RealField {
  /** The slowest swing among its triggers. */
  GateTicks = 3,
  Count,
}

/** A component, above half the shift of a value within its state. */
export const enum Place {
  Bits = 4,
  Mask = (1 << Bits) - 1,
}

export const NOT_SHARED = -1;

export class Records {
  readonly nodes: Int32Array;
  readonly components: Int32Array;
  readonly reals: Float64Array;
  /** The Places of the components that each node controls. */
  readonly readers: Int32Array;

  constructor(
    { shapes, members, componentOf, shiftOf, readers, readerShifts }: Components,
    values: Uint8Array,
    sharedNodes: readonly number[],
  ) {
    const nodes = (this.nodes = new Int32Array(values.length * NodeField.Count));
    const components = (this.components = new Int32Array(shapes.length * ComponentField.Count));
    this.reals = new Float64Array(components.buffer);
    this.readers = new Int32Array(readers.items.length);
    const put = (value: number, component: number, shift: number): number => {
      components[component * ComponentField.Count + ComponentField.State] |= value << shift;
      return (component << Place.Bits) | (shift >> 1);
    };
    values.forEach((value, node) => {
      const at = node * NodeField.Count;
      nodes[at + NodeField.Home] = put(value, componentOf[node], shiftOf[node]);
      nodes[at + NodeField.FirstReader] = readers.start[node];
      nodes[at + NodeField.EndReader] = readers.start[node + 1];
      nodes[at + NodeField.Shared] = NOT_SHARED;
      for (let entry = readers.start[node]; entry < readers.start[node + 1]; entry++) {
        this.readers[entry] = put(value, readers.items[entry], readerShifts[entry]);
      }
    });
    shapes.forEach((shape, component) => {
      const at = component * ComponentField.Count;
      components[at + ComponentField.Irregularities] = Number(shape === NO_SHAPE);
      components[at + ComponentField.Shape] = shape;
      components[at + ComponentField.FirstMember] = members.start[component];
    });
    sharedNodes.forEach((node, shared) => {
      nodes[node * NodeField.Count + NodeField.Shared] = shared;
      this.addIrregularities(node, 1);
    });
  }

  componentOf(node: number): number {
    return this.nodes[node * NodeField.Count + NodeField.Home] >> Place.Bits;
  }

  sharedIndexOf(node: number): number {
    return this.nodes[node * NodeField.Count + NodeField.Shared];
  }

  isIrregular(node: number): boolean {
    return this.components[this.componentOf(node) * ComponentField.Count + ComponentField.Irregularities] > 0;
  }

  addIrregularities(node: number, count: number): void {
    this.components[this.componentOf(node) * ComponentField.Count + ComponentField.Irregularities] += count;
  }

  gateTicks(component: number): number {
    return this.reals[component * RealField.Count + RealField.GateTicks];
  }
}
