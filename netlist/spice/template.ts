import {
  type Diagnostic,
  Diagnostics,
  didYouMean,
  formatLocation,
  inputError,
  type Location,
} from '../../base/diagnostic';
import { MAX_SUBCIRCUIT_DEPTH, MAX_SUBCIRCUIT_VARIANTS } from '../../base/limits';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import { type Card, type Field, unquote } from './cards';
import { type Device, DeviceReader, type DeviceValues, type KnownDevices } from './devices';
import { assignments, connectionWords, type Definition, type Element, type Library } from './library';
import { parseNumber } from './number';
import { lineScope, ParameterScope } from './parameters';
import { readSettings, type Settings } from './settings';
import { Draws, statedSeed } from './variation';

/** A device or an instance, on nodes that are numbered within its template. */
export interface Part {
  readonly name: string;
  readonly at: Location;
  readonly terminals: readonly number[];
  readonly device:
    DeviceValues | { readonly kind: 'instance'; readonly template: Template; readonly multiplier: number };
}

/** One entry of `.ic` or `.nodeset`. */
export interface NamedVoltage {
  readonly path: string;
  readonly volts: number;
  readonly isGuess: boolean;
  readonly at: Location;
}

/** A subcircuit with its values worked out. Instances that have equal parameters share one. */
export class Template {
  readonly nodes: { readonly name: string; readonly key: string; readonly at: Location }[] = [];
  readonly pins: number[] = [];
  readonly pinNames: string[] = [];
  readonly parts: Part[] = [];
  voltages: readonly NamedVoltage[] = [];
  /** Devices and instances at all depths. */
  size = 0;
  private readonly nodeByKey = new Map<string, number>();

  constructor(readonly name: string) {}

  nodeFor(name: string, locate: () => Location): number {
    const key = name.toLowerCase();
    let node = this.nodeByKey.get(key);
    if (node === undefined) {
      node = this.nodes.push({ name, key, at: locate() }) - 1;
      this.nodeByKey.set(key, node);
    }
    return node;
  }

  addPin(name: string, at: Location): void {
    this.pins.push(this.nodeFor(name, () => at));
    this.pinNames.push(name);
  }

  addPart(part: Part): void {
    this.parts.push(part);
    this.size += 1 + (part.device.kind === 'instance' ? part.device.template.size : 0);
  }
}

/** Turns definitions into templates, and reports each fault once however many instances have it. */
export class TemplateBuilder {
  readonly rootScope: ParameterScope;
  readonly settings: Settings;
  /** To be reported once all is built. */
  readonly warnings = new RepeatedWarnings();
  private readonly devices: DeviceReader;
  private readonly built = new Map<ParameterScope, Map<Definition, Map<string, Template>>>();
  private readonly open: Definition[] = [];
  private readonly reported = new Set<string>();
  private readonly draws?: Draws;
  private variantCount = 0;

  constructor(
    private readonly library: Library,
    private readonly diagnostics: Diagnostics,
    private readonly known: KnownDevices,
  ) {
    this.rootScope = new ParameterScope(library.root);
    const seed = library.seed ?? statedSeed(library.settings);
    this.draws = seed === undefined ? undefined : new Draws(seed);
    this.rootScope.drawFrom(this.draws);
    this.settings = readSettings(library.settings, this.rootScope, diagnostics, library.dialect);
    this.rootScope.provide('temper', this.settings.temperatureCelsius);
    this.devices = new DeviceReader(this.settings, known, library.sectionHint, this.warnings);
  }

  findSubcircuit(name: string, from: Definition, at: Location | undefined): Definition {
    const definition = lookUp(name, from);
    if (definition) return definition;
    const known = from.outwards().flatMap(({ subcircuits }) => [...subcircuits.values()].map((each) => each.name));
    const fallback = this.known.polarityOf
      ? ', or name it under "devices" if it is a transistor, or on a "device" line of a .prm file'
      : '';
    const hint = this.library.sectionHint ?? didYouMean(name, known) ?? `add the file that defines it${fallback}`;
    throw inputError('unknown-subcircuit', `there is no subcircuit "${name}"`, at, hint);
  }

  instantiate(definition: Definition, caller: ParameterScope, given: Record<string, number> = {}): Template {
    if (!this.built.has(caller)) this.built.set(caller, new Map());
    const byDefinition = this.built.get(caller)!;
    if (!byDefinition.has(definition)) byDefinition.set(definition, new Map());
    const byValues = byDefinition.get(definition)!;
    const key = JSON.stringify(given);
    if (!byValues.has(key)) {
      // A scope that adds nothing is skipped, or a deep hierarchy would be worked out once for each path through it.
      const outer = caller.outwards().find((scope) => scope === this.rootScope || scope.hasOwnNames)!;
      const drawn = this.draws?.count;
      const template =
        outer === caller
          ? this.build(new ParameterScope(definition, caller, Object.entries(given)), definition.elements)
          : this.instantiate(definition, outer, given);
      // Each instance has its own random values.
      if (this.draws?.count !== drawn) return template;
      byValues.set(key, template);
    }
    return byValues.get(key)!;
  }

  build(scope: ParameterScope, elements: readonly Element[]): Template {
    const { definition } = scope;
    const template = new Template(definition.name);
    for (const pin of definition.pins) template.addPin(pin.text, definition.card!.locate(pin));
    const faults = new Diagnostics();
    const names = new Map<string, Card>();
    this.variantCount++;
    this.open.push(definition);
    for (const { card, conditions } of elements) {
      faults.attempt(() => {
        if (conditions.some((each) => (scope.evaluate(each.card, each.field) !== 0) !== each.holds)) return;
        const earlier = names.get(card.keyword);
        if (earlier && card.keyword !== '.connect') {
          faults.warn(
            'duplicate-name',
            `line ${earlier.locate().line} already has a "${card.keyword}"; both are kept`,
            card.locate(),
          );
        }
        names.set(card.keyword, card);
        this.addElement(template, card, scope, faults);
      });
    }
    this.open.pop();
    template.voltages = definition.nodeVoltages.flatMap(
      (card) => faults.attempt(() => readVoltages(card, scope)) ?? [],
    );
    for (const fault of faults.all) this.reportOnce(fault);
    return template;
  }

  reportOnce(fault: Diagnostic): void {
    const key = `${fault.at && formatLocation(fault.at)} ${fault.code}`;
    if (!this.reported.has(key) && !this.reported.has(fault.message)) this.diagnostics.all.push(fault);
    this.reported.add(key);
    // One missing definition, or one excess, is one fault, however many lines use it.
    if (/^(unknown-model|unknown-subcircuit|too-large)$/.test(fault.code)) this.reported.add(fault.message);
  }

  private addElement(template: Template, card: Card, scope: ParameterScope, faults: Diagnostics): void {
    const fields = card.fields();
    const { terminals, device } =
      card.keyword[0] === 'x' ? this.readInstance(card, fields, scope, faults) : this.devices.read(card, fields, scope);
    const nodes = terminals.map((terminal) => template.nodeFor(terminal.text, () => card.locate(terminal)));
    template.addPart({ name: fields[0].text, at: card.locate(), terminals: nodes, device });
  }

  private readInstance(
    card: Card,
    fields: readonly Field[],
    scope: ParameterScope,
    faults: Diagnostics,
  ): Pick<Device, 'terminals'> & Pick<Part, 'device'> {
    const words = connectionWords(fields);
    const last = words.at(-1);
    if (!last) throw inputError('spice-syntax', `"${fields[0].text}" names no subcircuit`, card.locate());
    const [name, at] = [last.text.replace(/^\//, ''), card.locate(last)];
    const found = lookUp(name, scope.definition);
    const isDefined = Boolean(found?.elements.length);
    const polarity = this.known.polarityOf?.(name, isDefined);
    if (polarity) return this.devices.readWrappedMosfet(card, fields, words, polarity, scope);
    const passive = found ? undefined : this.devices.readWrappedPassive(card, fields, words, scope);
    if (passive) return passive;

    const definition = this.findSubcircuit(name, scope.definition, at);
    if (this.open.includes(definition))
      throw inputError('recursive-subcircuit', `subcircuit "${name}" contains itself`, at);
    if (this.open.length > MAX_SUBCIRCUIT_DEPTH)
      throw inputError('too-deep', `subcircuits nest more than ${MAX_SUBCIRCUIT_DEPTH} deep`, at);
    if (this.variantCount > MAX_SUBCIRCUIT_VARIANTS) {
      const message = `subcircuits are used with more than ${MAX_SUBCIRCUIT_VARIANTS} different sets of parameters`;
      throw inputError('too-large', message, this.open.at(-1)?.card?.locate() ?? at);
    }
    const terminals = words.slice(0, -1);
    if (terminals.length !== definition.pins.length) {
      const message = `"${fields[0].text}" connects ${terminals.length} nodes, but "${name}" has ${definition.pins.length} pins`;
      throw inputError(
        'pin-count',
        message,
        card.locate(),
        `its pins are ${definition.pins.map(({ text }) => text).join(' ')}`,
      );
    }
    if (definition.elements.length === 0)
      faults.warn('empty-subcircuit', `subcircuit "${name}" is empty`, definition.card!.locate());

    const given = this.valuesOnLine(card, fields, scope, definition);
    // A subcircuit that declares `m` uses it in its own way.
    const multiplier = definition.parameters.has('m') ? 1 : (given.m ?? 1);
    if (multiplier <= 0) throw inputError('bad-value', '"m" must be above 0', card.locate());
    if (!definition.parameters.has('m')) delete given.m;
    for (const key of Object.keys(given).filter((each) => !definition.parameters.has(each))) {
      // xschem writes these on every device of sky130, also on those that have no use for them.
      if (given[key] === 1 && /^(mult|mf)$/.test(key)) continue;
      const hint = didYouMean(key, definition.parameters.keys());
      faults.warn('undeclared-parameter', `subcircuit "${name}" declares no parameter "${key}"`, card.locate(), hint);
    }
    return {
      terminals,
      device: { kind: 'instance', template: this.instantiate(definition, scope, given), multiplier },
    };
  }

  private valuesOnLine(
    card: Card,
    fields: readonly Field[],
    caller: ParameterScope,
    callee: Definition,
  ): Record<string, number> {
    const given = assignments(fields);
    const values = Object.fromEntries(given.map(([name, { text }]) => [name, parseNumber(text) ?? NaN]));
    if (!Object.values(values).includes(NaN)) return values;
    const scope = lineScope(card, fields, caller, callee);
    // Where values use each other in a circle, this order breaks it as ngspice does.
    for (const [name] of given.toReversed()) {
      values[name] = scope.evaluateNamed(name, card, given.findLast(([each]) => each === name)![1]);
    }
    for (const name of callee.parameters.keys()) {
      if (name in values || !scope.hasUsed(name) || !caller.knows(name)) continue;
      const at = card.locate();
      if (new Diagnostics().attempt(() => caller.valueOf(name, at)) === scope.valueOf(name, at)) continue;
      const message = `"${name}" on this line is the default of "${callee.name}", as in ngspice, and not the outer "${name}"`;
      this.warnings.warn('shadowed-parameter', message, at, `for the outer one, add ${name}={${name}} to the line`);
    }
    return values;
  }
}

function lookUp(name: string, from: Definition): Definition | undefined {
  const key = name.toLowerCase();
  return from
    .outwards()
    .find(({ subcircuits }) => subcircuits.has(key))
    ?.subcircuits.get(key);
}

function readVoltages(card: Card, scope: ParameterScope): NamedVoltage[] {
  const { text, keyword } = card;
  const voltages: NamedVoltage[] = [];
  const entry = /(?:v\s*\(\s*([^\s=,]+)\s*\)|([^\s=,]+))\s*=?\s*/iy;
  const gap = /[\s,]*/y;
  for (gap.lastIndex = keyword.length; gap.test(text) && gap.lastIndex < text.length;) {
    const at = card.locate({ offset: (entry.lastIndex = gap.lastIndex) });
    const match = entry.exec(text);
    const offset = entry.lastIndex;
    gap.lastIndex = match ? card.skipValue(offset, false) : offset;
    if (!match || gap.lastIndex === offset) throw inputError('spice-syntax', 'expected "v(node)=value"', at);
    const volts = scope.evaluate(card, { text: text.slice(offset, gap.lastIndex), offset });
    voltages.push({ path: unquote(match[1] ?? match[2]), volts, isGuess: keyword === '.nodeset', at });
  }
  return voltages;
}
