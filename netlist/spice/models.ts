import { inputError, type Location } from '../../base/diagnostic';
import type { Field } from './cards';
import type { JunctionModel, MosModel, Parameters } from './circuit';
import type { ModelDefinition } from './library';
import type { ParameterScope } from './parameters';

/** The cards that a model's name stands for, and the parameters that they see. */
export interface FoundModel {
  /** One card, or the bins. */
  readonly cards: readonly ModelDefinition[];
  readonly isBinned: boolean;
  readonly scope: ParameterScope;
}

const BIN_LIMITS = ['lmin', 'lmax', 'wmin', 'wmax'];
/** A size that is on the edge of a bin must not miss it by rounding. */
const BIN_TOLERANCE = 1 + 1e-9;

export function findModel(name: string, from: ParameterScope): FoundModel | undefined {
  const key = name.toLowerCase();
  for (const owner of from.definition.outwards()) {
    const single = owner.models.get(key);
    const cards = single ? [single] : owner.bins.get(key);
    if (cards) return { cards, isBinned: !single, scope: from.outwards().find((each) => each.definition === owner)! };
  }
  return undefined;
}

/** Works out model cards, each once for each set of parameters. */
export class ModelTable {
  private readonly fields = new Map<ModelDefinition, Map<string, Field>>();
  private readonly byScope = new Map<ParameterScope, Map<ModelDefinition, MosModel>>();
  private readonly junctions = new Map<string, JunctionModel>();
  private readonly byValue = new Map<string, MosModel>();

  /** The bin for a size, if there is one. On the edge of two, the later card wins, as in ngspice. */
  binFor(
    { cards, isBinned, scope }: FoundModel,
    lengthMetres: number,
    widthMetres: number,
  ): ModelDefinition | undefined {
    if (!isBinned) return cards[0];
    const limitsOf = (model: ModelDefinition): number[] =>
      BIN_LIMITS.map((name) => {
        const field = this.fieldsOf(model).get(name);
        return field ? scope.evaluate(model.card, field) : name.endsWith('min') ? 0 : Infinity;
      });
    const within = (size: number, least: number, most: number): boolean =>
      size * BIN_TOLERANCE >= least && size <= most * BIN_TOLERANCE;
    return cards.findLast((model) => {
      const [shortest, longest, narrowest, widest] = limitsOf(model);
      return within(lengthMetres, shortest, longest) && within(widthMetres, narrowest, widest);
    });
  }

  chooseBin(found: FoundModel, lengthMetres: number, widthMetres: number, at: Location): ModelDefinition {
    const { cards } = found;
    const bin = this.binFor(found, lengthMetres, widthMetres);
    if (bin) return bin;
    const size = `l=${Number(lengthMetres.toPrecision(6))} w=${Number(widthMetres.toPrecision(6))}`;
    const hint = lengthMetres > 1e-3 ? 'sizes in micrometres need ".option scale=1u"' : undefined;
    throw inputError('no-model-bin', `model "${cards[0].name.replace(/\.\d+$/, '')}" has no bin for ${size}`, at, hint);
  }

  parametersOf(model: ModelDefinition, scope: ParameterScope): Parameters {
    const parameters: Record<string, number> = {};
    for (const [name, field] of this.fieldsOf(model))
      if (name !== 'version') parameters[name] = scope.evaluate(model.card, field);
    return parameters;
  }

  mosModel(model: ModelDefinition, scope: ParameterScope): MosModel {
    if (!this.byScope.has(scope)) this.byScope.set(scope, new Map());
    const known = this.byScope.get(scope)!;
    if (!known.has(model)) {
      const { level = 1, ...parameters } = this.parametersOf(model, scope);
      const polarity = model.type === 'nmos' ? 'n' : 'p';
      const version = this.versionOf(model, scope);
      known.set(model, this.share({ name: model.name, polarity, level, version, parameters, at: model.card.locate() }));
    }
    return known.get(model)!;
  }

  /** `respell` gives each parameter one name. */
  junctionModel({ cards: [model], scope }: FoundModel, respell: (written: Parameters) => Parameters): JunctionModel {
    const parameters = respell(this.parametersOf(model, scope));
    const made = { name: model.name, parameters, at: model.card.locate() };
    const key = JSON.stringify(made);
    if (!this.junctions.has(key)) this.junctions.set(key, made);
    return this.junctions.get(key)!;
  }

  /** For a transistor that is known by its name alone. */
  bareModel(name: string, polarity: 'n' | 'p', at: Location): MosModel {
    return this.share({ name, polarity, level: 0, parameters: {}, at }, name.toLowerCase());
  }

  private versionOf(model: ModelDefinition, scope: ParameterScope): string | undefined {
    const field = this.fieldsOf(model).get('version');
    if (!field) return undefined;
    return /^["'{]?(\d[\d.]*)/.exec(field.text)?.[1] ?? String(scope.evaluate(model.card, field));
  }

  private share(model: MosModel, key = JSON.stringify(model)): MosModel {
    if (!this.byValue.has(key)) this.byValue.set(key, model);
    return this.byValue.get(key)!;
  }

  private fieldsOf(model: ModelDefinition): Map<string, Field> {
    let fields = this.fields.get(model);
    if (fields) return fields;
    fields = new Map();
    const all = model.card.fields();
    for (let position = 3; position < all.length; position++) {
      const field = all[position];
      // The "=" may be left out.
      const value = field.name === undefined ? all[++position] : field;
      if (value !== field && (!value || value.name !== undefined || !/^[a-z]/i.test(field.text))) {
        throw inputError('spice-syntax', `expected "name=value", but found "${field.text}"`, model.card.locate(field));
      }
      fields.set(field.name ?? field.text.toLowerCase(), value);
    }
    this.fields.set(model, fields);
    return fields;
  }
}
