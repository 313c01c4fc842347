import fc from 'fast-check';
import { translate } from '../../../support/wasm';

/** An object with some state, whose method `run(value)` has this body. */
function machine(body: string) {
  const source = `({
    ints: Int32Array.of(0, -1, 7, -(2 ** 31)), bytes: Uint8Array.of(0, 1, 128, 255), shorts: Int16Array.of(0, -1, 9, 300),
    reals: Float64Array.of(0, -1.5, 2 ** 40 + 3, 1e300), count: 3, limit: 5,
    outside: { log: [], mix(a, b) { this.log.push(a, b); return (a ^ b) * 2.5; } },
    low(bits) { return bits & 7; },
    again(bits) { return this.again(bits); },
    run(value) { ${body} },
  })`;
  return new Function(`return ${source}`)();
}

function translated(owner, mode = 'on') {
  process.env.TUTTI_WASM = mode;
  return translate(
    owner,
    'run',
    (object) => object === owner.outside,
    (reason) => {
      throw new Error(reason);
    },
  );
}

afterEach(() => delete process.env.TUTTI_WASM);

/** An integer has no negative zero, so the sign of a zero is not compared. */
const stateOf = ({ ints, bytes, shorts, reals, count, outside }, results) =>
  [...results, ...ints, ...bytes, ...shorts, ...reals, count, ...outside.log].map((value) => value + 0);

function expectSame(body: string, inputs: number[]) {
  const plain = machine(body);
  const expected = stateOf(
    plain,
    inputs.map((value) => plain.run(value)),
  );
  for (const mode of ['on', 'checked']) {
    const fast = machine(body);
    const run = translated(fast, mode);
    expect(
      stateOf(
        fast,
        inputs.map((value) => run(value)),
      ),
    ).toEqual(expected);
  }
}

const EDGES = [0, 1, -1, 2, 5, 31, 32, 33, 255, 256, 2 ** 31 - 1, -(2 ** 31)];
const REALS = [0.5, -2.5, 2 ** 31, 2 ** 32 + 5, -(2 ** 31) - 1, 2 ** 53 - 1, 2 ** 63 + 2 ** 11, 1e300, Infinity, NaN];
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const either = (words: string) => fc.constantFrom(...words.split(' '));
const literal = (values) => values.map((value) => `(${value})`);

const grammar = fc.letrec((tie) => {
  const [integer, number, statement] = ['integer', 'number', 'statement'].map(tie);
  const deep = (name, ...choices) => fc.oneof({ maxDepth: 3, depthSize: 'max', depthIdentifier: name }, ...choices);
  const element = (arrays) => join('this.', either(arrays), '[', number, ' & 3]');
  const place = fc.oneof(either('a b this.count'), element('ints bytes shorts'));
  const block = fc.array(statement, { maxLength: 3 }).map((parts) => parts.join('\n'));
  const jump = (words) => join('if (', number, ') ', fc.constantFrom(...words), ';');
  const turn = join('{', block, jump(['break', 'continue', 'break outer', 'continue outer']), block, '}');
  const label = fc.oneof(fc.integer({ min: -2, max: 7 }), fc.constantFrom(...EDGES));
  const clause = join('case ', label, ': ', block, fc.constantFrom('', 'break;', 'break;', 'continue outer;'));
  const clauses = fc.array(clause, { maxLength: 3 }).map((parts) => parts.join('\n'));
  return {
    integer: deep(
      'expression',
      fc.oneof(either('a b this.count'), literal(fc.constantFrom(...EDGES)), literal(fc.integer())),
      element('ints bytes shorts'),
      join('(', number, either('& | ^ << >>'), number, ')'),
      join('(', number, '>>>', either('1 7 31 33'), ')'),
      join('((', integer, either('+ -'), integer, ') | 0)'),
      join('(~', number, ')'),
      join('(', integer, ' % ', either('1 3 8'), ')'),
      join('(', integer, either('|| &&'), integer, ')'),
      join('(', number, either('< <= === !== > >='), number, ' ? ', integer, ' : ', integer, ')'),
      join('Math.clz32(', number, ')'),
      join('Math.imul(', number, ', ', number, ')'),
      join('Math.', either('min max'), '(', integer, ', ', integer, ')'),
      join('this.low(', number, ')'),
      join('(this.outside.mix(', integer, ', ', integer, ') | 0)'),
      join('(', place, either('&= |= ^= <<= >>='), number, ')'),
      join('this.bytes[', number, ' & 3]', either('++ --')),
    ),
    number: deep(
      'expression',
      fc.oneof(either('a b r value'), literal(fc.constantFrom(...EDGES, ...REALS))),
      { arbitrary: integer, weight: 4 },
      element('reals'),
      join('(', number, '>>>', number, ')'),
      join('(', number, either('|| &&'), number, ')'),
      join('(r', either('+ - * /'), number, ')'),
      join('this.outside.mix(', integer, ', ', integer, ')'),
      join('(', element('ints bytes shorts'), either('= >>>='), number, ')'),
    ),
    statement: deep(
      'statement',
      join(place, ' = ', integer, ';'),
      join(fc.oneof(fc.constant('r'), element('reals ints bytes')), either('= ^= >>>='), number, ';'),
      join('this.outside.mix(', number, ', ', number, ');'),
      join('if (', either('! !!'), number, ') {', block, '} else {', block, '}'),
      join('for (let turn = 0; turn < 3; turn++) ', turn),
      join('{ let turns = 0; do ', turn, ' while (++turns < 3 && ', number, '); }'),
      join('switch (', integer, either('&7 |0'), ') {', clauses, fc.constantFrom('', 'default: b ^= 5;'), clauses, '}'),
    ),
  };
});
const inputs = fc.array(fc.oneof(fc.integer(), fc.constantFrom(...EDGES, ...REALS)), { minLength: 4 });
// Using `a` and `b` as indices would be refused if they had not stayed integers.
const START = 'let a = value | 0, b = this.count, r = value; if (a === 0 && b === 0) r = this.reals[a] + this.ints[b];';

describe('translated code gives the results of JavaScript', () => {
  test('in random expressions', () => {
    const property = fc.property(grammar.number, inputs, (text, values) =>
      expectSame(`${START} return ${text};`, values),
    );
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test('in random statements', () => {
    const property = fc.property(fc.array(grammar.statement, { maxLength: 4 }), inputs, (parts, values) => {
      const loop = `outer: for (let round = 0; round < 2; round++) { ${parts.join('\n')} }`;
      expectSame(`${START} ${loop} this.outside.mix(a, b); return r;`, values);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('with const enums, as tsc leaves them', () => {
    expectSame('switch (value | 0) { case -1 /* Kind.None */: return ~4 /* Kind.Rise */; } return 9;', [-1, 4]);
  });

  test('with an index that is a negative number plus a constant', () => {
    expectSame('return this.ints[(value | 0) + 2];', [-2, -1, 1]);
  });

  test('with more arguments than the method takes', () => {
    expectSame('return this.low(value, this.count++);', [1, 9]);
  });

  test('with a switch of hundreds of cases', () => {
    const cases = Array.from({ length: 300 }, (_, value) => `case ${value}: this.count = ${value * value}; break;`);
    expectSame(`switch (value | 0) { ${cases.join('')} } return this.count;`, [0, 127, 128, 299, 300, -1]);
  });
});

test.each([
  ['return value % 3;', 'run() uses a % that is not of an integer by a positive constant'],
  ['return this.ints[value];', 'run() uses a real where an integer is needed (add `| 0`)'],
  ['return this.ints[this.count >>> this.limit];', 'run() uses a real where an integer is needed'],
  ['switch (this.count) { case this.limit: return 1; } return 0;', 'run() uses a case that is no constant integer'],
  ['return this.again(1);', 'again() uses recursion'],
  ['return this.low();', 'low() uses a parameter that is given no value'],
  ['coverage.count++; return 0;', 'run() uses the outer name coverage'],
  ['return (this.ints[0] = this.alias[0]);', 'run() uses two arrays that share their bytes'],
])('refuses %s, and says why', (body, reason) => {
  const owner = machine(body);
  owner.alias = owner.ints.subarray(0, 2);
  expect(() => translated(owner)).toThrow(reason);
});

test('TUTTI_WASM=off translates nothing', () => {
  expect(translated(machine('return value;'), 'off')).toBeUndefined();
});

test('a field that was translated as an integer takes no real', () => {
  const owner = machine('return this.count++;');
  translated(owner);
  expect(() => (owner.count = 0.5)).toThrow('the integer field "count" was given 0.5');
});

describe('TUTTI_WASM=checked throws', () => {
  test.each([
    ['this.ints[value | 0] = 1; return 0;', 'run() uses index 4 of an array of length 4'],
    ['return this.reals[3 - (value | 0)];', 'run() uses index -1 of an array of length 4'],
    ['return this.lists[value & 1][2];', 'run() uses index 2 of an array of length 2'],
    ['return (value | 0) + 2147483647;', 'run() makes the integer 2147483651, which does not fit in 32 bits'],
    ['return ((value | 0) * 2147483647) | 0;', 'which does not fit in 32 bits'],
  ])('at %s', (body, message) => {
    const owner = { ...machine(body), lists: [new Int32Array(2), new Int32Array(8)] };
    expect(() => translated(owner, 'checked')(4)).toThrow(message);
  });

  test.each([
    ['limit', 6],
    ['ints', new Int32Array(8)],
  ])('if other code replaces the field %s', (name, value) => {
    const owner = machine('return this.limit + this.ints[0];');
    const run = translated(owner, 'checked');
    owner[name] = value;
    expect(() => run(0)).toThrow(`the field "${name}" changed`);
  });
});
