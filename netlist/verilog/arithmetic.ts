import { MAX_OPERATIONS } from '../../base/limits';
import { Level } from '../gates';
import { type Bit, type Bits, filled, isConstant, isKnown, type Logic, TooMuchLogic } from './logic';

/** Of bits that are all known. */
export function toBigInt(bits: Bits, signed: boolean): bigint {
  const value = BigInt(`0b0${(bits as readonly Level[]).toReversed().join('')}`);
  return signed ? BigInt.asIntN(bits.length, value) : value;
}

export function fromBigInt(value: bigint, width: number): Bits {
  return Array.from(BigInt.asUintN(width, value).toString(2).padStart(width, '0'), Number).reverse();
}

/** Verilog's operators on whole words, as gates. The two operands have one width, unless one is a count or an index. */
export class Arithmetic {
  constructor(private readonly logic: Logic) {}

  /** `+ - * / %`. One unknown bit in an operand makes the whole result unknown. */
  calculate(operator: string, left: Bits, right: Bits, signed: boolean): Bits {
    const operands = left.concat(right);
    if (operator === '+') return this.spoil(this.add(left, right, Level.Zero).slice(0, -1), operands);
    if (operator === '-') return this.spoil(this.subtract(left, right).slice(0, -1), operands);
    // Each pair of bits costs gates, so a hopeless product is refused before they take the memory.
    const [leftCount, rightCount] = [left, right].map((bits) => bits.filter((bit) => !isConstant(bit)).length);
    if (leftCount * rightCount > 2 * MAX_OPERATIONS) throw new TooMuchLogic();
    if (operator === '*') return this.spoil(this.multiply(left, right), operands);
    const [leftSign, rightSign] = signed ? [left.at(-1)!, right.at(-1)!] : [Level.Zero, Level.Zero];
    const { quotient, remainder } = this.divide(this.negateIf(leftSign, left), this.negateIf(rightSign, right));
    const result =
      operator === '/'
        ? this.negateIf(this.logic.xor(leftSign, rightSign), quotient)
        : this.negateIf(leftSign, remainder);
    return this.choose(this.logic.any(right), this.spoil(result, operands), filled(left.length, Level.X));
  }

  power(base: Bits, exponent: Bits, isBaseSigned: boolean, isExponentSigned: boolean): Bits {
    const { logic } = this;
    const one = fromBigInt(1n, base.length);
    let [result, square] = [one, base];
    const used = exponent.slice(0, exponent.findLastIndex((bit) => bit !== Level.Zero) + 1);
    for (const [place, bit] of used.entries()) {
      if (place > 0) square = this.multiply(square, square);
      if (bit !== Level.Zero) result = this.choose(bit, this.multiply(result, square), result);
    }
    if (isExponentSigned) {
      // A negative power is 0, but for the bases 1 and -1, and 0, where it is unknown.
      const isUnit = logic.or(this.equal(base, one), isBaseSigned ? logic.all(base) : Level.Zero);
      const fraction = filled(base.length, logic.mux(logic.any(base), Level.Zero, Level.X));
      result = this.choose(logic.and(exponent.at(-1)!, logic.not(isUnit)), fraction, result);
    }
    return this.spoil(result, base.concat(exponent));
  }

  equal(left: Bits, right: Bits): Bit {
    return this.logic.all(left.map((bit, place) => this.logic.not(this.logic.xor(bit, right[place]))));
  }

  /** `===`, or with `wildcards` the match of `casez` and `casex`. */
  identical(left: Bits, right: Bits, wildcards: readonly Level[] = []): Bit {
    const { logic } = this;
    return logic.all(
      left.map((bit, place) => {
        const wild = wildcards.flatMap((level) => [logic.identical(bit, level), logic.identical(right[place], level)]);
        return logic.or(logic.identical(bit, right[place]), ...wild);
      }),
    );
  }

  less(left: Bits, right: Bits, signed: boolean): Bit {
    const borrow = this.logic.not(this.subtract(left, right).at(-1)!);
    return this.spoil([signed ? this.logic.xor(borrow, left.at(-1)!, right.at(-1)!) : borrow], left.concat(right))[0];
  }

  shift(bits: Bits, amount: Bits, isLeft: boolean, fill: Bit): Bits {
    const { logic } = this;
    const stages = Math.ceil(Math.log2(bits.length + 1));
    let result = bits;
    for (const [place, select] of amount.slice(0, stages).entries()) {
      const distance = isLeft ? -(2 ** place) : 2 ** place;
      result = result.map((bit, index, all) => logic.mux(select, all[index + distance] ?? fill, bit));
    }
    return this.unlessUnknown(amount, this.choose(logic.any(amount.slice(stages)), filled(bits.length, fill), result));
  }

  /** The word at a variable index: unknown if the index is, or if it is not from `least` to `most`. */
  lookUp(index: Bits, signed: boolean, least: number, most: number, wordAt: (index: number) => Bits): Bits {
    const unknown = filled(wordAt(least).length, Level.X);
    const among = (first: number, places: number): Bits => {
      if (first > most || first + 2 ** places <= least) return unknown;
      if (places === 0) return wordAt(first);
      const select = index[places - 1];
      const half = 2 ** (places - 1);
      const [ifOne, ifZero] = signed && places === index.length ? [first, first + half] : [first + half, first];
      if (isKnown(select)) return among(select === Level.One ? ifOne : ifZero, places - 1);
      return this.choose(select, among(ifOne, places - 1), among(ifZero, places - 1));
    };
    return this.unlessUnknown(index, among(signed ? -(2 ** (index.length - 1)) : 0, index.length));
  }

  choose(select: Bit, ifOne: Bits, ifZero: Bits): Bits {
    this.logic.spend(ifOne.length);
    return ifOne.map((bit, place) => this.logic.mux(select, bit, ifZero[place]));
  }

  private unlessUnknown(control: Bits, bits: Bits): Bits {
    const isUnknown = this.logic.identical(this.logic.parity(control), Level.X);
    return bits.map((bit) => this.logic.ifElse(isUnknown, Level.X, bit));
  }

  private spoil(result: Bits, operands: Bits): Bits {
    const parity = this.logic.parity(operands);
    const zeroOrUnknown = this.logic.xor(parity, parity);
    return result.map((bit) => this.logic.xor(bit, zeroOrUnknown));
  }

  /** The sum, and then the carry. */
  private add(left: Bits, right: Bits, carry: Bit): Bits {
    const { logic } = this;
    logic.spend(left.length);
    const sum = left.map((bit, place) => {
      const differ = logic.xor(bit, right[place]);
      const digit = logic.xor(differ, carry);
      carry = logic.or(logic.and(bit, right[place]), logic.and(differ, carry));
      return digit;
    });
    return [...sum, carry];
  }

  /** The difference, and then 1 if nothing was borrowed. */
  private subtract(left: Bits, right: Bits): Bits {
    const inverted = right.map((bit) => this.logic.not(bit));
    return this.add(left, inverted, Level.One);
  }

  private negateIf(condition: Bit, bits: Bits): Bits {
    if (condition === Level.Zero) return bits;
    const inverted = bits.map((bit) => this.logic.xor(bit, condition));
    return this.add(inverted, filled(bits.length, Level.Zero), condition).slice(0, -1);
  }

  private multiply(left: Bits, right: Bits): Bits {
    let product: Bits = filled(left.length, Level.Zero);
    for (const [shift, factor] of right.entries()) {
      if (factor === Level.Zero) continue;
      const row = left.slice(0, left.length - shift).map((bit) => this.logic.and(bit, factor));
      product = product.slice(0, shift).concat(this.add(product.slice(shift), row, Level.Zero).slice(0, -1));
    }
    return product;
  }

  private divide(dividend: Bits, divisor: Bits): { quotient: Bits; remainder: Bits } {
    const quotient: Bit[] = [];
    let remainder: Bits = filled(dividend.length, Level.Zero);
    for (const bit of dividend.toReversed()) {
      const shifted = [bit, ...remainder.slice(0, -1)];
      const difference = this.subtract(shifted, divisor);
      const fits = difference.at(-1)!;
      quotient.push(fits);
      remainder = this.choose(fits, difference.slice(0, -1), shifted);
    }
    return { quotient: quotient.reverse(), remainder };
  }
}
