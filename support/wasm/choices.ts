type Fields = Record<string, unknown>;
type Column = Float64Array | Int32Array | unknown[];

export interface Classes {
  /** Each class's prototype, and the array with holes in place of the objects of other classes. */
  readonly groups: readonly { readonly methods: Fields; readonly objects: readonly unknown[] }[];
  readonly groupOf: Int32Array;
}

/** Turns arrays of objects into arrays of their properties, which is how memory can hold them. */
export class Choices {
  private readonly columns = new Map<readonly unknown[], Map<string, Column>>();
  private readonly classes = new Map<readonly unknown[], Classes>();

  /** One property of each object. Numbers are reals, but for the lengths of typed arrays. */
  column(objects: readonly unknown[], name: string): Column {
    const byName = this.columns.get(objects) ?? new Map<string, Column>();
    this.columns.set(objects, byName);
    let column = byName.get(name);
    if (!column) {
      const values = objects.map((object) => (object as Fields | undefined)?.[name]);
      const Numbers = objects.some((object) => ArrayBuffer.isView(object)) ? Int32Array : Float64Array;
      column = values.some((value) => typeof value === 'object') ? values : new Numbers(values as number[]);
      byName.set(name, column);
    }
    return column;
  }

  byClass(objects: readonly unknown[]): Classes {
    let classes = this.classes.get(objects);
    if (!classes) {
      const classOf = (object: unknown): Fields => (object && Object.getPrototypeOf(object)) as Fields;
      const prototypes = [...new Set(objects.filter(Boolean).map(classOf))];
      const groups = prototypes.map((methods) => ({
        methods,
        objects: objects.map((object) => (classOf(object) === methods ? object : undefined)),
      }));
      classes = { groups, groupOf: Int32Array.from(objects, (object) => prototypes.indexOf(classOf(object))) };
      this.classes.set(objects, classes);
    }
    return classes;
  }
}
