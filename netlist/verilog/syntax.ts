import type { InputError } from '../../base/diagnostic';
import type { Direction, Level } from '../gates';
import type { Attribute } from './attributes';
import type { Position } from './sources';

export interface Timescale {
  readonly unitFs: number;
  readonly precisionFs: number;
}

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly at: Position;
}

export interface Name extends Node<'name'> {
  readonly name: string;
}

export interface Literal extends Node<'literal'> {
  /** For a small decimal number without a size, in place of `digits`. */
  readonly value?: number;
  /** One of `01xz` a bit, the most significant first. */
  readonly digits?: string;
  readonly signed: boolean;
  /** Whether the first digit fills any wider context, as in `'bx` and `'1`. */
  readonly fills: boolean;
}

export interface Real extends Node<'real'> {
  readonly value: number;
}

export interface Select extends Node<'select'> {
  readonly from: Expression;
  readonly first: Expression;
  /** With `second`, absent for a single index. */
  readonly operator?: ':' | '+:' | '-:';
  readonly second?: Expression;
}

/** `from.name`, a name in another scope. */
export interface Member extends Node<'member'> {
  readonly from: Expression;
  readonly name: string;
}

export interface Concatenation extends Node<'concatenation'> {
  readonly parts: readonly Expression[];
  readonly count?: Expression;
}

export interface Unary extends Node<'unary'> {
  readonly operator: string;
  readonly operand: Expression;
}

export interface Binary extends Node<'binary'> {
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Conditional extends Node<'conditional'> {
  readonly condition: Expression;
  readonly then: Expression;
  readonly otherwise: Expression;
}

export interface Call extends Node<'call'> {
  readonly name: string;
  readonly operands: readonly Expression[];
}

export interface Corners extends Node<'corners'> {
  readonly min: Expression;
  readonly typ: Expression;
  readonly max: Expression;
}

export type Expression =
  Name | Literal | Real | Select | Member | Concatenation | Unary | Binary | Conditional | Call | Corners;

export interface Range {
  readonly left: Expression;
  readonly right: Expression;
}

export interface Block extends Node<'block'> {
  readonly name?: string;
  readonly declarations: readonly Declaration[];
  readonly body: readonly Statement[];
}

export interface If extends Node<'if'> {
  readonly condition: Expression;
  readonly then: Statement;
  readonly otherwise?: Statement;
}

export interface Case extends Node<'case'> {
  /** The digits that match anything: none for `case`, `z` for `casez`, `xz` for `casex`. */
  readonly wildcards: string;
  readonly subject: Expression;
  readonly arms: readonly { readonly labels: readonly Expression[]; readonly body: Statement }[];
  readonly otherwise?: Statement;
}

export interface Assignment extends Node<'assignment'> {
  readonly blocking: boolean;
  readonly target: Expression;
  readonly value: Expression;
  readonly delay?: Expression;
}

export interface LoopHeader {
  readonly start: Assignment;
  readonly condition: Expression;
  readonly step: Assignment;
}

export interface For extends Node<'for'>, LoopHeader {
  readonly body: Statement;
}

export type Statement = Block | If | Case | Assignment | For;

/** What the names of one declaration share. */
export interface DeclaredType {
  readonly direction?: Direction;
  /** `wire`, `reg`, `integer`, `supply1` and so on; absent where only a direction is given. */
  readonly storage?: string;
  readonly signed: boolean;
  readonly range?: Range;
  readonly strengths?: readonly string[];
  readonly delays?: readonly Expression[];
}

export interface Declaration extends Node<'declaration'> {
  readonly name: string;
  readonly type: DeclaredType;
  /** The addresses of an array. */
  readonly words?: Range;
  readonly value?: Expression;
  /** From an `init` attribute. */
  readonly init?: Expression;
}

export interface Parameter extends Node<'parameter'> {
  readonly name: string;
  readonly type: DeclaredType;
  readonly isLocal: boolean;
  readonly value: Expression;
}

export interface Defparam extends Node<'defparam'> {
  readonly target: Expression;
  readonly value: Expression;
}

export interface ContinuousAssignment extends Node<'assign'> {
  readonly target: Expression;
  readonly value: Expression;
  readonly strengths?: readonly string[];
  readonly delays?: readonly Expression[];
}

/** Port connections or parameter values: by position, or by name if `names` is there. Open ones are undefined. */
export interface Arguments {
  readonly values: readonly (Expression | undefined)[];
  readonly names?: readonly string[];
}

/** Of a module, a user-defined primitive, or (as kind `gate`) a built-in primitive. */
export interface Instance extends Node<'instance' | 'gate'>, Arguments {
  readonly type: string;
  readonly name?: string;
  readonly range?: Range;
  readonly strengths?: readonly string[];
  /** What follows `#`: delays for a primitive. */
  readonly parameters?: Arguments;
}

/** Declarations of scalar wires, one after another. */
export interface PlainWires extends Node<'plain-wires'> {
  readonly names: readonly string[];
  readonly positions: readonly Position[];
}

/** Instances with simple connections by name, one after another. They are kept as their text, up to `end`. */
export interface PlainInstances extends Node<'plain-instances'> {
  /** Of the whole file, which starts at `origin`. */
  readonly text: string;
  readonly origin: Position;
  readonly end: number;
  readonly reader: InstanceReader;
}

/** What the parser of a module can still be asked once its file has been read. */
export interface InstanceReader {
  isKeyword(word: string): boolean;
  /** `text` is one instance, which starts at `start`. Throws an InputError. */
  parseInstance(text: string, start: Position): Instance;
}

export interface Trigger {
  readonly edge?: 'posedge' | 'negedge';
  readonly signal: Expression;
}

export interface Always extends Node<'always'> {
  /** Absent for `@*`. */
  readonly triggers?: readonly Trigger[];
  readonly body: Statement;
}

export interface Initial extends Node<'initial'> {
  readonly body: Statement;
}

export interface FunctionDeclaration extends Node<'function'> {
  readonly name: string;
  readonly type: DeclaredType;
  readonly declarations: readonly Declaration[];
  readonly body: Statement;
}

export interface GenerateBlock {
  readonly name?: string;
  readonly items: readonly Item[];
}

export interface GenerateFor extends Node<'generate-for'>, LoopHeader {
  readonly body: GenerateBlock;
}

/** A generate `if` or `case`: the first branch whose condition holds, or that has none, is built. */
export interface GenerateChoice extends Node<'generate-choice'> {
  readonly branches: readonly { readonly condition?: Expression; readonly body: GenerateBlock }[];
}

export interface WrittenCondition {
  readonly value: Expression;
  /** Without white space. */
  readonly text: string;
}

export interface ModulePath extends Node<'path'> {
  readonly edge?: 'posedge' | 'negedge';
  readonly sources: readonly Expression[];
  readonly destinations: readonly Expression[];
  /** `*>` joins each source bit to each destination bit; `=>` joins them in pairs. */
  readonly isFull: boolean;
  readonly condition?: WrittenCondition | 'ifnone';
  readonly delays: readonly Expression[];
}

/** An argument of a timing check. Only an event has transitions or a condition. */
export interface CheckArgument extends WrittenCondition {
  /** Pairs of `01x`, such as `0x`. */
  readonly transitions?: readonly string[];
  readonly condition?: WrittenCondition;
}

export interface TimingCheck extends Node<'check'> {
  readonly name: string;
  readonly operands: readonly (CheckArgument | undefined)[];
}

/** Something that tunes a simulator and has no effect here, of which the user is warned. */
export interface Ignored extends Node<'ignored'> {
  readonly what: string;
}

export type Item =
  | Ignored
  | Declaration
  | Parameter
  | Defparam
  | ContinuousAssignment
  | Instance
  | PlainWires
  | PlainInstances
  | Always
  | Initial
  | FunctionDeclaration
  | GenerateFor
  | GenerateChoice
  | ModulePath
  | TimingCheck;

/** A port as the header lists it: `a`, or `.a({b, c})`. */
export interface HeaderPort {
  readonly name?: string;
  readonly value?: Expression;
  readonly at: Position;
}

export interface TableRow {
  readonly at: Position;
  /** One entry an input: a symbol such as `0`, `?` or `r`, or two for an edge such as `(0x)`. */
  readonly inputs: readonly string[];
  readonly state?: string;
  readonly output: string;
}

export interface Definition extends Node<'module' | 'primitive'> {
  readonly name: string;
  readonly timescale: Timescale;
  readonly defaultNetType: string;
  readonly openInputLevel?: Level;
  /** Whether it stands between `celldefine and `endcelldefine. */
  readonly isCell: boolean;
  /** For a format without buses, where the scalar `q[3]` does stand for bit 3 of `q`. */
  readonly namesAreBits?: boolean;
  readonly ports: HeaderPort[];
  readonly items: Item[];
  readonly table: TableRow[];
  /** The types that it instantiates. */
  readonly uses: Set<string>;
  /** Those in it and before it that are not known to be idle. */
  attributes?: readonly Attribute[];
  /** Why it could not be read. This matters only if the design uses it. */
  fault?: InputError;
  /** While it is known only by its name: fills in its ports, items, table, uses and fault. */
  readBody?: () => void;
}
