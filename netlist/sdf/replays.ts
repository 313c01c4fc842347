import { Recipe } from '../annotation/recipe';
import { type Cells, type CellVariant, NO_CELL, type Scope } from '../gates';
import type { Entry } from './entries';
import type { Mould } from './mould';
import { reconcile } from './repeats';

/** What is known of one mould on one variant. */
interface Trial {
  /** Whether its entries have been applied in full, and have left the cell closed. */
  isSafe: boolean;
  recipe?: Recipe;
  /** The CELLs that were applied here and not entry by entry. */
  count: number;
}

/** Applies the CELLs of a mould to closed cells without looking for their pins, paths and checks each time. */
export class Replays {
  private readonly trials = new Map<Mould, Map<CellVariant, Trial>>();

  constructor(
    private readonly cells: Cells,
    private readonly applyEntry: (entry: Entry, scope: Scope) => void,
  ) {}

  /** Undefined unless the instance is a closed cell. */
  trialOf(mould: Mould, scope: Scope): Trial | undefined {
    const cell = this.cells.at(scope);
    if (cell === NO_CELL) return undefined;
    const variant = this.cells.variants[cell]!;
    let byVariant = this.trials.get(mould);
    if (!byVariant) this.trials.set(mould, (byVariant = new Map<CellVariant, Trial>()));
    let trial = byVariant.get(variant);
    if (!trial) byVariant.set(variant, (trial = { isSafe: false, recipe: undefined, count: 0 }));
    return trial;
  }

  /** Call once the mould's entries have all been applied to the instance, one by one. */
  approve(trial: Trial, mould: Mould, scope: Scope): void {
    trial.isSafe = this.cells.at(scope) !== NO_CELL && mould.models.every(onlyReplaces);
  }

  /** Returns false if the entries must be applied one by one. */
  apply(trial: Trial, mould: Mould, scope: Scope): boolean {
    if (trial.recipe) trial.recipe.apply(this.cells, this.cells.at(scope), mould.numbers);
    else if (!trial.isSafe || !(trial.recipe = this.trace(mould, scope))) return false;
    trial.count++;
    return true;
  }

  /** The keyword of each entry of each mould, with how often it was applied here. */
  *counts(): Generator<readonly [string, number], void> {
    for (const [{ models }, byVariant] of this.trials) {
      for (const { count } of byVariant.values()) for (const { keyword } of models) if (count) yield [keyword, count];
    }
  }

  private trace(mould: Mould, scope: Scope): Recipe | undefined {
    return Recipe.trace(this.cells, this.cells.at(scope), mould.numbers, (numbers) => {
      for (const entry of reconcile(mould.entries(numbers), false)) this.applyEntry(entry, scope);
    });
  }
}

/** Whether three delays or more come down to a rise and a fall depends on what they are. */
function onlyReplaces({ body }: Entry): boolean {
  return body.kind !== 'path' || (!body.isIncrement && body.values.length <= 2);
}
