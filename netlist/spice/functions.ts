type BuiltIn = readonly [leastOperands: number, mostOperands: number, apply: (...values: number[]) => number];

const OF_ONE = 'sqrt sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh exp log log10 abs floor ceil sign';

const nominal = (value: number): number => value;
const choose = (condition: number, whenTrue: number, whenFalse: number): number => (condition ? whenTrue : whenFalse);

function roundHalfToEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

/** The functions of expressions, with ngspice's meanings. The random ones give their nominal value. */
export const BUILT_IN_FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map<string, BuiltIn>([
  ...OF_ONE.split(' ').map((name): [string, BuiltIn] => [name, [1, 1, (value): number => Math[name as 'sqrt'](value)]]),
  ['ln', [1, 1, Math.log]],
  ['arctan', [1, 1, Math.atan]],
  ['sgn', [1, 1, Math.sign]],
  ['int', [1, 1, Math.trunc]],
  ['nint', [1, 1, roundHalfToEven]],
  ['sqr', [1, 1, (value): number => value * value]],
  ['atan2', [2, 2, Math.atan2]],
  ['pow', [2, 2, Math.pow]],
  ['pwr', [2, 2, (base, exponent): number => Math.abs(base) ** exponent]],
  ['min', [2, Infinity, Math.min]],
  ['max', [2, Infinity, Math.max]],
  ['if', [3, 3, choose]],
  ['ternary_fcn', [3, 3, choose]],
  ['limit', [2, 3, (value, low, high?): number => (high === undefined ? value : Math.min(Math.max(value, low), high))]],
  ['gauss', [2, 4, nominal]],
  ['agauss', [2, 4, nominal]],
  ['unif', [2, 3, nominal]],
  ['aunif', [2, 3, nominal]],
]);
