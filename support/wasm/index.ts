import { Translator } from './translator';
import { Untranslatable } from './values';

/**
 * Translates a method that takes one number, and all that it calls, to WebAssembly that gives the same results bit for
 * bit. It is faster than the JIT's code because each object is known, so an array is an address that needs no check.
 * The arrays and numeric fields that it uses move into its memory, where the objects' own methods still find them.
 *
 * The code must keep to a subset:
 * - It uses `this`, its parameters, its locals, Math and const enums, and no other name. It allocates nothing.
 * - Parameters are not assigned to. A field that it does not assign to never changes; those of frozen objects are
 *   built into the code.
 * - What begins as a whole number is an integer of 32 bits, unless it is ever given a real.
 * - Objects that are held in an array are copied, so other code must not change them or read what this changes.
 * - The methods of objects that are `isOutside` stay in JavaScript, take numbers, and give no value.
 *
 * Gives nothing, and changes nothing, if there is no WebAssembly or a tool has rewritten the source out of the subset.
 */
export function translate<Name extends string>(
  owner: Record<Name, (value: number) => number>,
  name: Name,
  isOutside: (object: object) => boolean,
): ((value: number) => number) | undefined {
  try {
    return new Translator(isOutside).translate(owner, name);
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}
