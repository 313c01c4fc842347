import { Diagnostics, didYouMean, inputError } from '../../../base/diagnostic';
import { supplyOf } from '../../../netlist/names';
import { type Circuit, flatten, flattenInstances, GROUND, type Library, type Mosfet } from '../../../netlist/spice';
import type { Definition } from '../../../netlist/spice/library';

export type Polarity = 'n' | 'p';

export interface Size {
  readonly widthMicrons: number;
  readonly lengthMicrons: number;
}

/** A model card, a family of bins, or a subcircuit around one transistor, as PDKs have them. */
export interface TransistorType {
  /** In lower case. */
  readonly name: string;
  readonly polarity: Polarity;
  /** Undefined for a model card. */
  readonly subcircuit?: Definition;
}

/** One type in one size. */
export interface Specimen extends Size {
  readonly type: TransistorType;
  /** What the switch engine calls it: for a binned model, the bin. */
  readonly device: string;
  /** How many of the deck's transistors are like it. */
  readonly uses: number;
}

export interface Choice {
  /** The only one to measure. By default all that the deck uses. */
  readonly model?: string;
  readonly sizes?: readonly Size[];
}

/** Other sizes are interpolated. */
const MOST_SIZES = 8;

/** What a deck says about its process: the transistors that it defines and uses, and its supply. */
export class Survey {
  readonly types = new Map<string, TransistorType>();
  /** Metres to a unit of `w` and `l`. */
  readonly scale: number;
  /** The highest DC source to ground, of those on a supply's name if there are any. */
  readonly supplyVolts?: number;
  private readonly used: Specimen[];

  constructor(
    private readonly library: Library,
    private readonly diagnostics: Diagnostics,
  ) {
    const { root } = library;
    for (const [name, { type }] of [...root.models, ...[...root.bins].map(([name, [bin]]) => [name, bin] as const)]) {
      const isBin = root.bins.get(familyOf(name))?.includes(root.models.get(name)!);
      if (/^[np]mos$/.test(type) && !isBin) this.types.set(name, { name, polarity: type[0] as Polarity });
    }
    for (const [name, subcircuit] of root.subcircuits) {
      const polarity = wrappedPolarity(subcircuit);
      if (polarity) this.types.set(name, { name, polarity, subcircuit });
    }
    const circuits = this.flattenDeck();
    this.scale = circuits[0].options.scale ?? 1;
    this.supplyVolts = supplyVoltsOf(circuits[0]);
    this.used = this.tally(circuits.flatMap(({ mosfets }) => mosfets));
  }

  /** Lets a subcircuit around a transistor stand as that transistor. */
  readonly polarityOf = (name: string): Polarity | undefined => {
    const type = this.types.get(name.toLowerCase());
    return type?.subcircuit && type.polarity;
  };

  /** The transistors to measure. The first is the one that stands for its polarity. Throws an InputError. */
  specimens(polarity: Polarity, { model, sizes = [] }: Choice = {}): Specimen[] {
    const used = this.used.filter(({ type }) => type.polarity === polarity);
    const main = model === undefined ? (used[0]?.type ?? this.onlyType(polarity)) : this.namedType(polarity, model);
    const ofType = (wanted: TransistorType): Specimen[] =>
      used.filter(({ type }) => type === wanted).slice(0, MOST_SIZES);
    const stated = new Map(sizes.map((size) => [`${size.widthMicrons} ${size.lengthMicrons}`, size]));
    const mains =
      stated.size > 0
        ? [...stated.values()].map((size) => ({ ...size, type: main, device: main.name, uses: 0 }))
        : ofType(main);
    if (mains.length === 0) {
      const message = `the deck has no transistor of "${main.name}" to take a size from`;
      const hint = `give a width and a length, as in --${polarity}-size 1um/0.35um, or add a netlist`;
      throw inputError('no-transistor-size', message, undefined, hint);
    }
    if (model !== undefined) return mains;
    const others = new Set(used.map(({ type }) => type).filter((type) => type !== main));
    return [...mains, ...[...others].flatMap(ofType)];
  }

  private namesOf(polarity: Polarity): string[] {
    return [...this.types.values()].filter((type) => type.polarity === polarity).map(({ name }) => name);
  }

  private namedType(polarity: Polarity, name: string): TransistorType {
    const type = this.types.get(name.toLowerCase());
    if (type?.polarity === polarity) return type;
    const names = this.namesOf(polarity);
    const hint = didYouMean(name, names) ?? (names.length > 0 ? `it has ${listOf(names)}` : this.library.sectionHint);
    throw inputError('unknown-model', `the deck has no ${polarity} model "${name}"`, undefined, hint);
  }

  private onlyType(polarity: Polarity): TransistorType {
    const names = this.namesOf(polarity);
    const wrappers = names.filter((name) => this.types.get(name)!.subcircuit);
    if (wrappers.length === 1 || names.length === 1) return this.types.get(wrappers[0] ?? names[0])!;
    if (names.length === 0) {
      const hint = this.library.sectionHint ?? 'add the file with its ".model" cards; calibration needs both n and p';
      throw inputError('unknown-model', `the deck has no ${polarity} model`, undefined, hint);
    }
    const hint = `choose with --${polarity}-model among ${listOf(names)}`;
    throw inputError(
      'ambiguous-model',
      `the deck has ${names.length} ${polarity} models, and uses none`,
      undefined,
      hint,
    );
  }

  /** The top level, and if that has no transistors, each subcircuit too. */
  private flattenDeck(): Circuit[] {
    const { library, diagnostics, polarityOf } = this;
    const { elements, subcircuits } = library.root;
    const hasDevices = elements.some(({ card }) => card.keyword[0] !== 'v');
    // Sources alone would make the reader look for a top subcircuit.
    const bare = {
      ...library,
      root: Object.assign(Object.create(library.root) as Definition, { subcircuits: new Map() }),
    };
    const top = hasDevices
      ? flatten(library, diagnostics, { polarityOf })
      : elements.length > 0
        ? flatten(bare, diagnostics)
        : flattenInstances(library, [], [], diagnostics);
    if (top.mosfets.length > 0) return [top];
    const faults = new Diagnostics();
    const cells = [...subcircuits.values()].flatMap(({ name, card }) => {
      if (polarityOf(name)) return [];
      const instance = { name: 'x', subcircuit: name, nets: {}, at: card!.locate() };
      return faults.attempt(() => flattenInstances(library, [instance], [], new Diagnostics(), { polarityOf })) ?? [];
    });
    // A library often has cells whose devices are defined elsewhere, and the rest are still of use.
    const fault = faults.all.find(({ severity }) => severity === 'error');
    if (fault) {
      const message = `subcircuits that cannot be read are not searched for sizes: ${fault.message}`;
      diagnostics.warn('cells-skipped', message, fault.at, fault.hint);
    }
    return [top, ...cells];
  }

  /** The commonest type comes first, and within a type the commonest size. */
  private tally(mosfets: readonly Mosfet[]): Specimen[] {
    const specimens = new Map<string, Specimen>();
    const usesOfType = new Map<TransistorType, number>();
    const skipped = new Set<string>();
    for (const { model, widthMetres, lengthMetres } of mosfets) {
      const device = model.name.toLowerCase();
      const type = this.types.get(device) ?? this.types.get(familyOf(device));
      const isDepletion = model.polarity === 'n' && (model.parameters.vto ?? model.parameters.vt0) < 0;
      if (!type || isDepletion) {
        const why = isDepletion ? 'is a depletion model' : 'is defined inside a subcircuit';
        const message = `"${model.name}" ${why}, and is not measured; it will take the ${model.polarity}-channel resistances`;
        if (!skipped.has(device)) this.diagnostics.warn('model-skipped', message, model.at);
        skipped.add(device);
        continue;
      }
      const [widthMicrons, lengthMicrons] = [widthMetres, lengthMetres].map(micronsOf);
      const key = `${type.name} ${widthMicrons} ${lengthMicrons}`;
      specimens.set(key, { type, device, widthMicrons, lengthMicrons, uses: (specimens.get(key)?.uses ?? 0) + 1 });
      usesOfType.set(type, (usesOfType.get(type) ?? 0) + 1);
    }
    return [...specimens.values()].sort(
      (one, other) => usesOfType.get(other.type)! - usesOfType.get(one.type)! || other.uses - one.uses,
    );
  }
}

function micronsOf(metres: number): number {
  return Number((metres * 1e6).toPrecision(6));
}

function familyOf(model: string): string {
  return model.replace(/\.\d+$/, '');
}

function listOf(names: readonly string[]): string {
  return names.slice(0, 10).join(', ') + (names.length > 10 ? ', ...' : '');
}

/** For a subcircuit that is one transistor, with a drain, gate, source and perhaps bulk, and its size as parameters. */
function wrappedPolarity(subcircuit: Definition): Polarity | undefined {
  const { pins, parameters, elements } = subcircuit;
  if (pins.length < 3 || pins.length > 4 || !parameters.has('w') || !parameters.has('l')) return undefined;
  const transistors = elements.filter(({ card }) => card.keyword[0] === 'm');
  // Several may stand in the branches of an `.if`.
  if (transistors.length === 0 || transistors.filter(({ conditions }) => conditions.length === 0).length > 1)
    return undefined;
  const name = transistors[0].card.fields()[5]?.text.toLowerCase();
  const owner = subcircuit.outwards().find(({ models, bins }) => models.has(name) || bins.has(name));
  const type = (owner?.models.get(name) ?? owner?.bins.get(name)?.[0])?.type;
  return type === 'nmos' ? 'n' : type === 'pmos' ? 'p' : undefined;
}

function supplyVoltsOf({ voltageSources, nodes }: Circuit): number | undefined {
  const levels = voltageSources.flatMap(({ positive, negative, waveform }) =>
    negative === GROUND && waveform.kind === 'dc' && waveform.level > 0
      ? { volts: waveform.level, isNamed: supplyOf(nodes[positive].name) === 'power' }
      : [],
  );
  const named = levels.filter(({ isNamed }) => isNamed);
  const candidates = (named.length > 0 ? named : levels).map(({ volts }) => volts);
  return candidates.length > 0 ? Math.max(...candidates) : undefined;
}
