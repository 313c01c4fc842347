import type { Cell, Cells, CellVariant } from '../gates';

/** Stand-ins lie this far apart, so that what an edit adds to one, or writes in place of one, can be told from it. */
const STRIDE = 1 << 14;
/** A stand-in must fit a cell as a time. */
const MOST_STAND_INS = 1 << 13;

/**
 * What a series of edits does to any closed cell of one variant, as plain copying of numbers. It holds for edits that
 * replace values, whose choice of paths and checks does not depend on the numbers.
 */
export class Recipe {
  private constructor(
    private readonly variant: CellVariant,
    /** In pairs: a new slot, and the old one that it starts as. */
    private readonly copies: Int32Array,
    /** In threes: a slot, the place of a number or -1, and what is added to that. */
    private readonly writes: Int32Array,
  ) {}

  /**
   * Edits a cell, and learns how: `edit` runs on stand-ins for the cell's values and for `numbers`, and must leave
   * the cell closed. Undefined, with the cell as it was, if there are too many.
   */
  static trace(cells: Cells, cell: Cell, numbers: Int32Array, edit: (numbers: Int32Array) => void): Recipe | undefined {
    const before = cells.valuesOf(cell).slice();
    if (numbers.length + before.length >= MOST_STAND_INS) return undefined;
    const standIn = (place: number): number => (place + 1) * STRIDE;
    cells.valuesOf(cell).set(before.map((_, slot) => standIn(numbers.length + slot)));
    edit(numbers.map((_, place) => standIn(place)));
    const copies: number[] = [];
    const writes: number[] = [];
    cells.valuesOf(cell).forEach((value, slot) => {
      const place = Math.floor(value / STRIDE) - 1;
      if (place < numbers.length) writes.push(slot, place, value % STRIDE);
      else if (place - numbers.length !== slot) copies.push(slot, place - numbers.length);
    });
    cells.valuesOf(cell).set(before);
    const recipe = new Recipe(cells.variants[cell]!, Int32Array.from(copies), Int32Array.from(writes));
    recipe.apply(cells, cell, numbers);
    return recipe;
  }

  apply(cells: Cells, cell: Cell, numbers: Int32Array): void {
    const { variant, copies, writes } = this;
    if (variant !== cells.variants[cell]) cells.change(cell, variant);
    const start = cells.valueStarts.get(cell);
    const values = cells.values.items;
    for (let pair = 0; pair < copies.length; pair += 2) values[start + copies[pair]] = values[start + copies[pair + 1]];
    for (let write = 0; write < writes.length; write += 3) {
      const place = writes[write + 1];
      values[start + writes[write]] = (place < 0 ? 0 : numbers[place]) + writes[write + 2];
    }
  }
}
