import type { DiagnosticCode, Diagnostics, Location } from '../../base/diagnostic';
import { parseThreshold, parseTime, parseVoltage, QuantityFault } from '../../base/units';
import type { OptionSchema } from '../contract';
import type { Converter } from './conversions';
import { explainErrors, pathOf } from './explain-errors';
import type { Name } from './types';
import { validate } from './validator';
import { isBlank, type Path, type YamlNode, type YamlTree } from './yaml-tree';

/** Checks parts of a configuration against schemas, and remembers where the faults are. */
export class Checker {
  /** The paths that have a fault, or hold one, as JSON. */
  private readonly faulty = new Set<string>();

  constructor(
    readonly tree: YamlTree,
    readonly femtosecondsPerTick: number,
    readonly diagnostics: Diagnostics,
  ) {}

  /** The value at a path, converted and with its defaults. It fits the schema only where `isSound` says so. */
  check(path: Path, schema: OptionSchema): unknown {
    const data = toData(this.tree.nearest(path), schema);
    for (const fault of explainErrors(validate(data, schema, this.converterAt(path)), path, this.tree)) {
      if (!fault.leavesHolderSound) this.markFaulty(fault.path);
      this.diagnostics.error(fault.code, fault.message, fault.at, fault.hint);
    }
    return data;
  }

  /** What a mapping that is left out comes to. */
  defaultsOf(schema: OptionSchema): unknown {
    const data = {};
    validate(data, schema, this.converterAt(['']));
    return data;
  }

  isSound(path: Path): boolean {
    return !this.faulty.has(JSON.stringify(path.map(String)));
  }

  error(code: DiagnosticCode, message: string, path: Path, hint?: string): void {
    this.diagnostics.error(code, message, this.locate(path), hint);
  }

  locate(path: Path): Location {
    return this.tree.locate(path);
  }

  name(text: string, path: Path): Name {
    return { text, at: this.locate(path) };
  }

  names(texts: readonly string[], path: Path): Name[] {
    return texts.map((text, index) => this.name(text, [...path, index]));
  }

  private markFaulty(path: Path): void {
    for (let length = 0; length <= path.length; length++) {
      this.faulty.add(JSON.stringify(path.slice(0, length).map(String)));
    }
  }

  private toQuantity(text: string, schema: OptionSchema, isWritten: boolean): unknown {
    if (schema.threshold) return parseThreshold(text);
    if (schema.quantity === 'voltage') return parseVoltage(text);
    if (schema.orNever && text.toLowerCase() === 'never') return Infinity;
    // A default cannot know the resolution, so it is rounded.
    const ticks = parseTime(text, this.femtosecondsPerTick, !isWritten);
    if (typeof ticks !== 'number' || ticks >= 0 || schema.signed) return ticks;
    return new QuantityFault('out-of-range', 'is negative', 'write a time of 0 or more');
  }

  private converterAt(base: Path): Converter {
    return (conversion, schema, pointer, holder, key) => {
      const data = holder[key] as string | number | boolean | null;
      if (typeof data === 'object' && data !== null) return { keyword: 'type', params: { type: 'scalar' } };
      const node = this.tree.nearest([...base, ...pathOf(pointer)]);
      // A blank that has data is an empty mapping, and this is a default inside it.
      const isWritten = node.kind === 'scalar' && (data === null || !isBlank(node));
      const text = isWritten ? node.text : String(data);
      const result = conversion === 'verbatim' ? text : this.toQuantity(text, schema, isWritten);
      if (result instanceof QuantityFault) return { keyword: 'quantity', params: { fault: result } };
      holder[key] = result;
      return undefined;
    };
  }
}

/** Plain data for a node. Where the schema wants a collection, a blank is an empty one, and a name a list of one. */
function toData(node: YamlNode, schema: OptionSchema | undefined): unknown {
  const { type, items, properties, additionalProperties } = (schema ?? {}) as {
    type?: unknown;
    items?: OptionSchema;
    properties?: Record<string, OptionSchema>;
    additionalProperties?: OptionSchema;
  };
  if (node.kind === 'list') return node.items.map((item) => toData(item, items));
  if (node.kind === 'map') {
    return Object.fromEntries(
      [...node.entries].map(([key, { value }]) => [key, toData(value, properties?.[key] ?? additionalProperties)]),
    );
  }
  if (isBlank(node)) return type === 'array' ? [] : type === 'object' ? {} : null;
  if (type === 'array' && items?.verbatim) return [node.text];
  return type === 'string' || schema?.verbatim ? node.text : node.value;
}
