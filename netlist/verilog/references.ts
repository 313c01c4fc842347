import { didYouMean, type InputError } from '../../base/diagnostic';
import { Level, NO_NET } from '../gates';
import { fromBigInt, toBigInt } from './arithmetic';
import type { ModuleContext } from './context';
import { type Bit, type Bits, filled, isConstant, isKnown, resize } from './logic';
import type { Position } from './sources';
import type { Named, NamedConstant, Namespace, Signal, Vector } from './symbols';
import type { Expression, Member, Name, Select } from './syntax';
import { type Bounds, type LocalNet, offsetOf, widthOf } from './template';

/** One step of selection: `count` elements of `stride` bits each, of which the lowest index is `index + shift`. */
interface Selection {
  readonly bounds: Bounds;
  readonly stride: number;
  readonly count: number;
  readonly index: Vector | number;
  readonly shift: number;
}

/** A name with its selects. */
export interface Reference {
  readonly named: Signal | NamedConstant;
  readonly selections: readonly Selection[];
  readonly width: number;
  readonly signed: boolean;
}

/** Nets that an assignment writes if `guard` is 1. Those out of range are NO_NET. */
export interface Target {
  readonly guard: Bit;
  readonly nets: readonly LocalNet[];
  /** Of the first of them, in the whole left-hand side. */
  readonly offset: number;
}

/** What is asked of the Evaluator, since an index is an expression too. */
interface Evaluating {
  readonly context: ModuleContext;
  readonly namespace: Namespace;
  current(net: LocalNet): Bit;
  vector(expression: Expression): Vector;
  integer(expression: Expression): number;
  typeOf(expression: Expression): { readonly width: number };
  checkWidth(width: number, at: Position): number;
}

export function isReference(expression: Expression): expression is Name | Member | Select {
  return expression.kind === 'name' || expression.kind === 'select' || expression.kind === 'member';
}

/** Finds what names, bit-selects, part-selects and array words stand for, to read them or to assign to them. */
export class References {
  constructor(private readonly evaluator: Evaluating) {}

  find(expression: Name | Member): Named {
    const { namespace, context } = this.evaluator;
    const { name, at } = expression;
    if (expression.kind === 'member') {
      const named = this.blockOf(expression.from)?.names.get(name);
      if (named) return named;
      throw context.sources.refuse('a name that reaches into another module', at);
    }
    const named = namespace.find(name);
    if (named) return named;
    const hint = didYouMean(name, namespace.visibleNames()) ?? `declare it, as in "wire ${name};"`;
    throw context.sources.error('undeclared-name', `"${name}" is not declared`, at, hint);
  }

  /** `lane[2]` as text, for a name with at most one constant index. */
  labelOf(expression: Expression): string | undefined {
    if (expression.kind === 'name' || expression.kind === 'member') return expression.name;
    if (expression.kind !== 'select' || expression.operator) return undefined;
    return `${this.labelOf(expression.from)}[${this.evaluator.integer(expression.first)}]`;
  }

  resolve(expression: Name | Member | Select): Reference {
    const selects: Select[] = [];
    let root: Expression = expression;
    for (; root.kind === 'select'; root = root.from) selects.unshift(root);
    const named = this.find(root as Name | Member);
    const { name } = root as Name | Member;
    if (named.kind === 'function') throw this.fault(`the function "${name}" needs its arguments`, expression);
    const value = named.kind === 'constant' ? named.value : undefined;
    if (typeof value === 'number') throw this.evaluator.context.sources.refuse('logic on real numbers', expression.at);
    const bounds = named.bounds ?? (value && { left: value.bits.length - 1, right: 0 });
    let width = widthOf(bounds);
    let signed = value?.signed ?? (named as Signal).signed;
    const selections: Selection[] = [];
    if (named.kind === 'signal' && named.words) {
      const word = selects.shift();
      if (!word || word.operator) throw this.fault(`the array "${name}" needs the address of one word`, expression);
      selections.push(this.selection(word, named.words, width));
    }
    if (selects.length > 0) {
      if (selects.length > 1 || !bounds) throw this.fault(`"${name}" has no bits to select here`, expression);
      selections.push(this.selection(selects[0], bounds, 1));
      [width, signed] = [selections.at(-1)!.count, false];
    }
    return { named, selections, width, signed };
  }

  read({ named, selections, width }: Reference): Bits {
    const { evaluator } = this;
    const constant = named.kind === 'constant' ? (named.value as Vector).bits : undefined;
    const bitAt = (place: number): Bit => constant?.[place] ?? evaluator.current((named as Signal).base + place);
    const descend = (depth: number, start: number): Bits => {
      if (depth === selections.length) return filled(width, 0).map((_, place) => bitAt(start + place));
      const selection = selections[depth];
      const wordAt = (index: number): Bits => {
        const places = placesOf(selection, index, start);
        if (depth + 1 === selections.length) return places.map((place) => (place < 0 ? Level.X : bitAt(place)));
        return places[0] < 0 ? filled(width, Level.X) : descend(depth + 1, places[0]);
      };
      const { index } = selection;
      if (typeof index === 'number') return wordAt(index);
      return evaluator.context.arithmetic.lookUp(index.bits, index.signed, ...reachOf(selection), wordAt);
    };
    return descend(0, 0);
  }

  /** What a left-hand side may write. With a variable index, there is one target for each value of it. */
  targets(expression: Expression, offset = 0): Target[] {
    if (expression.kind === 'concatenation' && !expression.count) {
      return expression.parts.toReversed().flatMap((part) => {
        const targets = this.targets(part, offset);
        offset += this.evaluator.typeOf(part).width;
        return targets;
      });
    }
    const reference = isReference(expression) ? this.resolve(expression) : undefined;
    if (reference?.named.kind !== 'signal') {
      const message = 'this is driven, so it must be a net, a part of one or a concatenation';
      throw this.evaluator.context.sources.error('bad-target', message, expression.at);
    }
    const { named, selections, width } = reference;
    const { logic, arithmetic } = this.evaluator.context;
    let found = [{ guard: Level.One as Bit, places: filled(width, 0).map((_, place) => place) }];
    for (const selection of selections) {
      const { index } = selection;
      found = found.flatMap(({ guard, places: [start] }) => {
        if (start < 0) return { guard, places: filled(width, NO_NET) as number[] };
        if (typeof index === 'number') return { guard, places: placesOf(selection, index, start) };
        const [least, most] = reachOf(selection);
        const wide = resize(index.bits, Math.max(index.bits.length + 1, 34), index.signed);
        return Array.from({ length: most - least + 1 }, (_, step) => ({
          guard: logic.and(guard, arithmetic.equal(wide, fromBigInt(BigInt(least + step), wide.length))),
          places: placesOf(selection, least + step, start),
        }));
      });
    }
    return found.map(({ guard, places }) => ({
      guard,
      offset,
      nets: places.map((place) => (place < 0 ? NO_NET : named.driven + place)),
    }));
  }

  /** The nets that a continuous assignment or an output drives. */
  drivenNets(expression: Expression): readonly LocalNet[] {
    const net = this.plainNet(expression);
    if (net !== undefined) return [net];
    const targets = this.targets(expression);
    if (targets.some(({ guard }) => guard !== Level.One)) {
      throw this.fault('the index of a driven net must be constant', expression);
    }
    return targets.length === 1 ? targets[0].nets : targets.flatMap(({ nets }) => nets);
  }

  /** The net of `name` or `name[3]`, as `plainNetOf` gives it: a short cut for nearly every connection. */
  plainNet(expression: Expression): LocalNet | undefined {
    const root = expression.kind === 'select' ? expression.from : expression;
    const named = root.kind === 'name' ? this.evaluator.namespace.find(root.name) : undefined;
    if (expression.kind !== 'select') return plainNetOf(named, undefined);
    const index = expression.first.kind === 'literal' && !expression.operator ? expression.first.value : undefined;
    return index === undefined ? undefined : plainNetOf(named, index);
  }

  private blockOf(expression: Expression): Namespace | undefined {
    const label = this.labelOf(expression) ?? '';
    const last = expression.kind === 'select' ? expression.from : expression;
    return last.kind === 'member'
      ? this.blockOf(last.from)?.blocks.get(label)
      : this.evaluator.namespace.findBlock(label);
  }

  private selection(select: Select, bounds: Bounds, stride: number): Selection {
    const { evaluator } = this;
    const { first, operator, second } = select;
    let [count, shift] = [1, 0];
    let index: Vector | number;
    if (operator === ':') {
      const [left, right] = [evaluator.integer(first), evaluator.integer(second!)];
      if (left !== right && left > right !== bounds.left >= bounds.right) {
        const hint = `write [${right}:${left}]`;
        throw this.fault(`[${left}:${right}] runs against the declared [${bounds.left}:${bounds.right}]`, select, hint);
      }
      [index, count] = [Math.min(left, right), evaluator.checkWidth(Math.abs(left - right) + 1, select.at)];
    } else {
      index = this.indexOf(first);
      if (second) count = evaluator.checkWidth(evaluator.integer(second), second.at);
      if (operator === '-:') shift = 1 - count;
    }
    const selection = { bounds, stride, count, index, shift };
    const ends = typeof index === 'number' ? [index + shift, index + shift + count - 1] : [];
    if (ends.some((end) => offsetOf(bounds, end) < 0 || offsetOf(bounds, end) >= widthOf(bounds))) {
      const message = `this reaches outside [${bounds.left}:${bounds.right}], where it reads x and drives nothing`;
      evaluator.context.warn('index-out-of-range', message, select.at);
    }
    return selection;
  }

  /** A constant index that is unknown becomes NaN, which is in no range. */
  private indexOf(expression: Expression): Vector | number {
    if (expression.kind === 'literal' && expression.value !== undefined) return expression.value;
    const index = this.evaluator.vector(expression);
    if (!index.bits.every(isConstant)) return index;
    return index.bits.every(isKnown) ? Number(toBigInt(index.bits, index.signed)) : NaN;
  }

  private fault(message: string, { at }: Expression, hint?: string): InputError {
    return this.evaluator.context.sources.error('bad-select', message, at, hint);
  }
}

/** The net of a scalar or of a bit of a bus, if that is one unsigned bit with no delay of its own. */
export function plainNetOf(named: Named | undefined, index: number | undefined): LocalNet | undefined {
  if (named?.kind !== 'signal' || named.words || named.driven !== named.base) return undefined;
  const { bounds, base, signed } = named;
  if (index === undefined) return bounds || signed ? undefined : base;
  const offset = bounds ? offsetOf(bounds, index) : -1;
  return offset >= 0 && offset < widthOf(bounds) ? base + offset : undefined;
}

/** Where each selected bit lies in the whole signal, or -1. */
function placesOf({ bounds, stride, count, shift }: Selection, index: number, start: number): number[] {
  const lowest = Math.min(offsetOf(bounds, index + shift), offsetOf(bounds, index + shift + count - 1));
  const places: number[] = [];
  for (let step = 0; step < count; step++) {
    const element = lowest + step;
    const isInside = element >= 0 && element < widthOf(bounds);
    for (let bit = 0; bit < stride; bit++) places.push(isInside ? start + element * stride + bit : -1);
  }
  return places;
}

/** The least and the greatest index at which a selection takes in any bit. */
function reachOf({ bounds: { left, right }, count, shift }: Selection): [number, number] {
  return [Math.min(left, right) - shift - count + 1, Math.max(left, right) - shift];
}
