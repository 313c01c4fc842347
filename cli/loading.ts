import { setFlagsFromString } from 'node:v8';

const INLINED_BYTES = { usual: 460, whileLoading: 30 };

/**
 * Runs code that reads and plans. Its loops are many and soon over, so inlining large functions into them would take
 * V8 longer than they run: a third of all the time that ten thousand cells take to load.
 */
export function whileLoading<Result>(load: () => Result): Result {
  setFlagsFromString(`--max-inlined-bytecode-size=${INLINED_BYTES.whileLoading}`);
  try {
    return load();
  } finally {
    setFlagsFromString(`--max-inlined-bytecode-size=${INLINED_BYTES.usual}`);
  }
}
