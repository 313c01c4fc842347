import { didYouMean, InputError } from '../../base/diagnostic';
import { MAX_GENERATE_BLOCKS, MAX_VERILOG_FLAT_SIZE } from '../../base/limits';
import { Level, type UdpTable } from '../gates';
import { NameMap } from '../name-map';
import { fromBigInt } from './arithmetic';
import { CheckIdioms, onlyAssignsX } from './check-idioms';
import { Connections } from './connections';
import { type Design, ModuleContext } from './context';
import {
  declareNewWires,
  declareParameter,
  declareSignal,
  finishSignal,
  isVariable,
  strengthsOf,
} from './declarations';
import { Evaluator } from './evaluator';
import { Execution } from './execution';
import { TooMuchLogic } from './logic';
import { PLAIN_WIRE } from './parse-declaration';
import { PlainChildren } from './plain-children';
import { addPorts } from './ports';
import { Primitives } from './primitives';
import { Processes } from './processes';
import type { Position } from './sources';
import { FIRST_DELAYED_SIGNAL, Specify } from './specify';
import { type Constant, Namespace } from './symbols';
import type {
  Declaration,
  Definition,
  Expression,
  GenerateFor,
  Instance,
  Item,
  PlainInstances,
  PlainWires,
} from './syntax';
import { indexAt, type Template, widthOf } from './template';

/** New values for parameters, by name or, for those further down, by a path such as `u1.WIDTH`. */
export type Overrides = ReadonlyMap<string, { readonly value: Constant; readonly at: Position }>;
export const NO_OVERRIDES: Overrides = new Map();

/** Where the compiler gets the things that a module instantiates. */
export interface Library {
  udp(name: string): UdpTable | undefined;
  /** The parameters that can be set, in order. */
  parametersOf(name: string): readonly string[];
  /** The template for an instance that sets no parameters, if there has been one already. */
  compiled(name: string): Template | undefined;
  /** Undefined for an instance that is skipped, or whose fault has been reported. */
  templateFor(instance: Instance, overrides: Overrides): Template | undefined;
}

/** The items of the module, or of one generate block. */
interface Section {
  readonly items: readonly Item[];
  readonly evaluator: Evaluator;
}

const MAX_FAULTS = 50;

/** Compiles one module with one set of parameters. Faults go to the design's diagnostics. */
export class ModuleCompiler {
  private readonly context: ModuleContext;
  private readonly processes: Processes;
  private readonly sections: Section[] = [];
  /** Overrides meant for instances, each removed once it has reached one. */
  private readonly defparams: Map<string, { readonly value: Constant; readonly at: Position }>;
  private readonly instanceNames = new NameMap<true>();
  private faultCount = 0;

  constructor(
    design: Design,
    private readonly definition: Definition,
    private readonly library: Library,
    overrides: Overrides,
  ) {
    this.context = new ModuleContext(design, definition);
    this.processes = new Processes(this.context);
    this.defparams = new Map(overrides);
  }

  /** Undefined if the module's declarations are faulty, so that its ports cannot be trusted. */
  compile(): Template | undefined {
    const { context, definition } = this;
    const evaluator = new Evaluator(context, new Namespace(), new Execution(context, false));
    this.declare(definition.items, evaluator);
    if (this.faultCount === 0) this.attempt(definition, () => addPorts(evaluator));
    if (this.faultCount > 0) return undefined;
    for (const { evaluator } of this.sections) {
      evaluator.namespace.names.values.forEach((named) => named.kind === 'signal' && finishSignal(evaluator, named));
    }
    this.build();
    this.processes.finish();
    if (this.faultCount === 0) this.reportStrayOverrides();
    return context.template;
  }

  /** Runs one step of the work, and keeps its fault. */
  private attempt<Subject extends { readonly at: Position }>(subject: Subject, step: (subject: Subject) => void): void {
    const { logic, sources, design, template } = this.context;
    if (this.faultCount >= MAX_FAULTS) return;
    try {
      logic.forget();
      step(subject);
      if (template.size <= MAX_VERILOG_FLAT_SIZE || this.faultCount >= MAX_FAULTS) return;
      this.faultCount = MAX_FAULTS;
      throw sources.error(
        'too-large',
        `the flattened design grows past ${MAX_VERILOG_FLAT_SIZE} nets and gates here`,
        subject.at,
      );
    } catch (error) {
      // A RangeError is a full stack: functions can nest expressions past the parser's limit.
      const isTooMuch = error instanceof TooMuchLogic || (error as Error).name === 'RangeError';
      const fault = isTooMuch ? sources.refuse('this, which makes too many gates', subject.at) : error;
      if (!(fault instanceof InputError)) throw fault;
      design.diagnostics.all.push(...fault.diagnostics);
      this.faultCount++;
    }
  }

  /** Settles parameters, declares signals and unrolls generate blocks, so that later items can use them in any order. */
  private declare(items: readonly Item[], evaluator: Evaluator): void {
    const { namespace } = evaluator;
    this.sections.push({ items, evaluator });
    for (const item of items) {
      if (item.kind === 'function')
        namespace.names.set(item.name, { kind: 'function', declaration: item, home: namespace });
    }
    for (const item of items) {
      if (item.kind !== 'parameter') continue;
      const override = item.isLocal || namespace.parent ? undefined : this.defparams.get(item.name);
      if (override) this.defparams.delete(item.name);
      this.attempt(item, () => declareParameter(evaluator, item, override?.value));
    }
    let generateCount = 0;
    const declareItem = (item: Item): void => {
      if (item.kind === 'declaration') declareSignal(evaluator, item);
      else if (item.kind === 'defparam') {
        this.defparams.set(this.pathOf(item.target, evaluator), { value: evaluator.constant(item.value), at: item.at });
      } else if (item.kind === 'generate-for') this.unroll(item, evaluator, `genblk${++generateCount}`);
      else if (item.kind === 'generate-choice') {
        const fallbackName = `genblk${++generateCount}`;
        const body = item.branches.find(({ condition }) => !condition || this.holds(condition, evaluator))?.body;
        if (body) this.declare(body.items, evaluator.within(new Namespace(namespace, body.name ?? fallbackName)));
      }
    };
    for (const item of items) {
      if (item.kind === 'plain-wires') this.declareWires(item, evaluator);
      else if (!isInstance(item)) this.attempt(item, declareItem);
    }
  }

  private declareWires(wires: PlainWires, evaluator: Evaluator): void {
    const { names, positions } = wires;
    for (let place = 0; (place = declareNewWires(evaluator, wires, place)) < names.length; place++) {
      const declaration = { kind: 'declaration', at: positions[place], name: names[place], type: PLAIN_WIRE } as const;
      this.attempt(declaration, () => declareSignal(evaluator, declaration));
    }
  }

  private holds(condition: Expression, evaluator: Evaluator): boolean {
    return evaluator.vectorOf(evaluator.constant(condition)).bits.includes(Level.One);
  }

  private unroll({ start, condition, step, body, at }: GenerateFor, outer: Evaluator, fallbackName: string): void {
    const { sources } = this.context;
    if (start.target.kind !== 'name') throw sources.error('verilog-syntax', 'a generate loop counts with a genvar', at);
    for (let index = outer.integer(start.value); this.faultCount === 0;) {
      const label = `${body.name ?? fallbackName}[${index}]`;
      if (outer.namespace.blocks.has(label) || this.sections.length > MAX_GENERATE_BLOCKS) {
        const message = `this generate loop does not end within ${MAX_GENERATE_BLOCKS} blocks`;
        throw sources.error('too-large', message, at, 'check its condition and its step');
      }
      const evaluator = outer.within(new Namespace(outer.namespace, label));
      const value = { bits: fromBigInt(BigInt(index), 32), signed: true };
      evaluator.namespace.names.set(start.target.name, { kind: 'constant', value });
      if (!this.holds(condition, evaluator)) return void outer.namespace.blocks.delete(label);
      this.declare(body.items, evaluator);
      index = evaluator.integer(step.value);
    }
  }

  private pathOf(target: Expression, evaluator: Evaluator): string {
    const labels: (string | undefined)[] = [];
    for (let part: Expression | undefined = target; part;) {
      labels.unshift(evaluator.references.labelOf(part));
      const named: Expression = part.kind === 'select' ? part.from : part;
      part = named.kind === 'member' ? named.from : undefined;
    }
    const isAbsolute = labels.length > 2 && labels[0] === this.definition.name;
    return isAbsolute ? labels.slice(1).join('.') : evaluator.namespace.prefix + labels.join('.');
  }

  /** A name that is connected or assigned to without being declared is a net of one bit. */
  private declareIfImplicit(value: Expression | undefined, evaluator: Evaluator): void {
    if (value?.kind === 'concatenation') for (const part of value.parts) this.declareIfImplicit(part, evaluator);
    if (value?.kind !== 'name' || this.definition.defaultNetType === 'none' || evaluator.namespace.find(value.name))
      return;
    const { name, at } = value;
    finishSignal(evaluator, declareSignal(evaluator, { kind: 'declaration', at, name, type: { signed: false } }));
  }

  /** Whatever can declare a net comes first, so that any expression can read it. */
  private build(): void {
    const sections = this.sections.map((section) => ({
      ...section,
      buildItem: this.builderFor(section.evaluator, section.items),
    }));
    for (const { items, evaluator, buildItem } of sections) {
      for (const item of items) {
        if (item.kind === 'assign') this.declareIfImplicit(item.target, evaluator);
        if (item.kind !== 'check') continue;
        for (const copy of item.operands.slice(FIRST_DELAYED_SIGNAL)) this.declareIfImplicit(copy?.value, evaluator);
      }
      const buildInstance = (instance: Instance): void => {
        const { values } = instance;
        for (let place = 0; place < values.length; place++) this.declareIfImplicit(values[place], evaluator);
        this.attempt(instance, buildItem);
      };
      for (const item of items) {
        if (item.kind === 'plain-instances') this.addPlainInstances(item, evaluator, buildInstance);
        else if (isInstance(item)) buildInstance(item);
      }
    }
    for (const { items, buildItem } of sections) {
      for (const item of items) if (!isInstance(item)) this.attempt(item, buildItem);
    }
  }

  private addPlainInstances(
    run: PlainInstances,
    evaluator: Evaluator,
    buildInstance: (instance: Instance) => void,
  ): void {
    const connections = new Connections(evaluator, this.processes);
    const children = new PlainChildren(run, evaluator, this.library, connections, this.instanceNames, (name) =>
      this.declareIfImplicit(name, evaluator),
    );
    while (this.faultCount < MAX_FAULTS) {
      const at = children.addSome(this.defparams.size === 0);
      if (at === undefined) return;
      this.attempt({ at }, () => buildInstance(children.parseNext()));
    }
  }

  private builderFor(evaluator: Evaluator, items: readonly Item[]): (item: Item) => void {
    const { processes } = this;
    const primitives = new Primitives(evaluator, processes);
    const connections = new Connections(evaluator, processes);
    const specify = new Specify(evaluator, processes);
    const idioms = new CheckIdioms(items);
    return (item) => {
      switch (item.kind) {
        case 'gate':
          return primitives.addGate(item);
        case 'instance': {
          const table = this.library.udp(item.type);
          return table ? primitives.addUdp(item, table) : this.addInstance(item, evaluator, connections);
        }
        case 'assign':
          return processes.assign(
            evaluator,
            item.target,
            item.value,
            evaluator.delay(item.delays),
            strengthsOf(item.strengths),
          );
        case 'declaration':
          return this.addDeclaredValue(item, evaluator);
        case 'always':
          if (!idioms.isWokenByNotifiers(item)) return processes.always(evaluator, item);
          // A notifier that nothing reads sends the cell's state to x, which is all that such a block is for.
          return onlyAssignsX(item.body) ? undefined : processes.always(evaluator, item, true);
        case 'initial':
          return processes.initial(evaluator, item.body);
        case 'ignored': {
          const message = `${item.what} has no effect: each delay applies as written, and swallows shorter pulses`;
          return this.context.warn('ignored-setting', message, item.at, undefined, 3);
        }
        case 'path':
          return specify.addPath(item);
        case 'check':
          return specify.addCheck(idioms.withClockFirst(item));
      }
    };
  }

  private addDeclaredValue({ name, type, value, at }: Declaration, evaluator: Evaluator): void {
    if (!value) return;
    const target: Expression = { kind: 'name', at, name };
    if (isVariable(type.storage))
      this.processes.initial(evaluator, { kind: 'assignment', at, blocking: true, target, value });
    else this.processes.assign(evaluator, target, value, evaluator.delay(type.delays), strengthsOf(type.strengths));
  }

  private addInstance(instance: Instance, evaluator: Evaluator, connections: Connections): void {
    const { template, sources } = this.context;
    const name = evaluator.namespace.prefix + (instance.name ?? `${instance.type}$${this.instanceNames.size}`);
    if (this.instanceNames.has(name)) {
      throw sources.error('duplicate-name', `there are two instances called "${name}"`, instance.at, 'rename one');
    }
    this.instanceNames.addSought(name, true);
    const bounds = evaluator.bounds(instance.range);
    let rows: number[][] | undefined;
    for (let row = widthOf(bounds) - 1; row >= 0; row--) {
      const label = bounds ? `${name}[${indexAt(bounds, row)}]` : name;
      const child = this.library.templateFor(instance, this.overridesFor(instance, label, evaluator));
      if (!child) return;
      rows ??= connections.connect(instance, child, widthOf(bounds));
      if (rows[row].length !== child.pinCount)
        throw sources.refuse('an array of instances of unlike widths', instance.at);
      template.addChild(label, child, instance.at, rows[row]);
    }
  }

  private overridesFor({ parameters, type, at }: Instance, label: string, evaluator: Evaluator): Overrides {
    if (!parameters && this.defparams.size === 0) return NO_OVERRIDES;
    const overrides = new Map<string, { value: Constant; at: Position }>();
    const names = parameters && (parameters.names ?? this.library.parametersOf(type));
    for (const [place, value] of parameters?.values.entries() ?? []) {
      if (value) overrides.set(names![place] ?? `number ${place + 1}`, { value: evaluator.constant(value), at });
    }
    for (const [path, override] of this.defparams) {
      if (!path.startsWith(`${label}.`)) continue;
      overrides.set(path.slice(label.length + 1), override);
      this.defparams.delete(path);
    }
    return overrides;
  }

  private reportStrayOverrides(): void {
    const { design, sources } = this.context;
    const { name } = this.definition;
    for (const [path, { at }] of this.defparams) {
      const hint = didYouMean(path, this.library.parametersOf(name));
      const message = `"${name}" has no parameter "${path}" that can be set`;
      design.diagnostics.error('unknown-parameter', message, sources.locate(at), hint);
    }
  }
}

function isInstance(item: Item): item is Instance {
  return item.kind === 'gate' || item.kind === 'instance';
}
