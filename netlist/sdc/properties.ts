import { matchesGlob } from '../../base/glob';
import { MAX_TCL_DEPTH } from '../../base/limits';
import { Instance, pathOf, type SdcObject } from './design';
import { type Clock, type Session, Unsupported } from './session';
import { shown, TclError } from './tcl/values';

type Test = (object: SdcObject) => boolean;

const FILTER_TOKEN = /&&|\|\||[=!][=~]|[!()]|"[^"]*"|[^\s&|=!()"]+|\S/g;
/** Timers differ in how they spell these. */
const SYNONYMS = new Map(Object.entries({ in: 'input', out: 'output', bidirect: 'inout', 1: 'true', 0: 'false' }));

export function propertyOf(session: Session, object: SdcObject, property: string): string {
  switch (property) {
    case 'name':
    case 'lib_pin_name':
      return object.name;
    case 'full_name':
      return pathOf(object, session.divider);
    case 'ref_name':
      return object instanceof Instance ? object.type : '';
    case 'direction':
    case 'pin_direction':
    case 'port_direction':
      return object.direction ?? '';
    case 'is_hierarchical':
      return String(object instanceof Instance && !object.isLeaf);
    case 'is_sequential':
      return String(session.registers.has(object));
    case 'period':
      if ((object as Clock).period === undefined) break;
      return session.inUnits((object as Clock).period!);
  }
  throw new Unsupported(`with the property ${shown(property)}`);
}

/** Reads a filter such as `direction == input && name !~ clk*`. */
export function filterOf(session: Session, text: string): Test {
  const tokens: string[] = text.match(FILTER_TOKEN) ?? [];
  const malformed = new TclError(`${shown(text)} is not a filter`, 'write it as in "direction == input"');
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const series = (operator: string, read: () => Test): Test[] => {
    const tests = [read()];
    while (accept(operator)) tests.push(read());
    return tests;
  };
  const either = (depth: number): Test => {
    const choices = series('||', () => {
      const terms = series('&&', () => term(depth));
      return (object) => terms.every((test) => test(object));
    });
    return (object) => choices.some((test) => test(object));
  };
  const term = (depth: number): Test => {
    if (depth > MAX_TCL_DEPTH || tokens.length === 0) throw malformed;
    if (accept('!')) {
      const inner = term(depth + 1);
      return (object) => !inner(object);
    }
    if (accept('(')) {
      const inner = either(depth + 1);
      if (!accept(')')) throw malformed;
      return inner;
    }
    const property = tokens.shift()!.replace(/^@/, '');
    const [operator, written] = /^[=!][=~]$/.test(tokens[0]) ? tokens.splice(0, 2) : ['==', 'true'];
    if (written === undefined) throw malformed;
    const plain = written.replace(/["\\]/g, '');
    const wanted = property.endsWith('name') ? plain : (SYNONYMS.get(plain) ?? plain);
    return (object) => {
      const value = propertyOf(session, object, property);
      const isSame = property === 'period' ? Number(value) === Number(plain) : value === wanted;
      return (operator[1] === '~' ? matchesGlob(wanted, value) : isSame) === (operator[0] === '=');
    };
  };
  const test = either(0);
  if (tokens.length > 0) throw malformed;
  return test;
}
