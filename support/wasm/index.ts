import { wasmMode } from './module';
import { Translator } from './translator';
import { Untranslatable } from './values';

/**
 * Translates a method that takes one number, and all that it calls, to WebAssembly that gives the same results bit for
 * bit. It is faster than the JIT's code because each object is known, so an array is an address that needs no check.
 * The arrays and numeric fields that it uses move into its memory, where the objects' own methods still find them.
 * The methods of objects that are `isOutside` stay in JavaScript.
 *
 * The code must keep to the subset in docs/design/webassembly.md. If it does not, or there is no WebAssembly, this
 * changes nothing, gives nothing and tells `onRefusal` why. With `TUTTI_WASM=off` it only gives nothing.
 */
export function translate<Name extends string>(
  owner: Record<Name, (value: number) => number>,
  name: Name,
  isOutside: (object: object) => boolean,
  onRefusal: (reason: string) => void = () => {},
): ((value: number) => number) | undefined {
  const mode = wasmMode();
  if (mode === 'off') return undefined;
  try {
    const run = new Translator(isOutside, mode === 'checked').translate(owner, name);
    if (!run) onRefusal('this process has no WebAssembly, or no room for its memory');
    return run;
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    onRefusal(`${error.method ?? name}() uses ${error.message}`);
    return undefined;
  }
}
