import type { RepeatedWarnings } from '../../base/repeated-warnings';
import type { Attribute, Group } from './syntax';
import { isIdle, READ, SCALE_FACTOR } from './vocabulary';

const DELAY_MODELS = ['table_lookup', 'generic_cmos'];

/** Counts what a library has that might matter and takes no effect. */
export class Survey {
  /** The library's own additions to the format, which only its maker's tools read. */
  private readonly defined: ReadonlySet<string>;

  constructor(
    private readonly library: Group,
    private readonly warnings: RepeatedWarnings,
  ) {
    const definitions = library.attributes.filter(({ name }) => name === 'define' || name === 'define_group');
    this.defined = new Set(definitions.map(({ values }) => values[0]));
  }

  /** All but the cells, which count only if a design uses them. */
  visitLibrary(): void {
    const { library } = this;
    this.visit(library);
    const model = library.attribute('delay_model');
    if (model && !DELAY_MODELS.includes(model.values[0]))
      this.ignore(`the delay model ${model.values[0]}`, library, model);
    const selection = library.attribute('default_wire_load_selection');
    if (selection && !library.attribute('default_wire_load')) {
      this.ignore(selection.name, library, selection, 'list a SPEF file, or give the library a default_wire_load');
    }
  }

  visit(group: Group): void {
    const read = READ.get(group.kind);
    if (!read) return;
    for (const attribute of group.attributes) {
      const { name, values } = attribute;
      const isFactor = SCALE_FACTOR.test(name) && (group.kind === 'library' || group.kind === 'scaling_factors');
      // Old libraries are full of slopes and resistances that are 0.
      const isNothing = values.length === 1 && /^(?:0*\.?0*|false)$/.test(values[0]);
      if (!read.has(name) && !isFactor && !isNothing && this.matters(name)) this.ignore(name, group, attribute);
    }
    for (const child of group.groups) {
      if (!read.has(child.kind)) {
        if (this.matters(child.kind)) this.ignore(child.kind, child);
      } else if (child.kind !== 'cell') this.visit(child);
    }
  }

  ignore(what: string, group: Group, attribute?: Attribute, hint?: string): void {
    this.warnings.add(what, () => ({
      code: 'liberty-ignored',
      message: `${what.slice(0, 80)} has no effect`,
      at: group.source.locate((attribute ?? group).offset),
      hint,
    }));
  }

  /** A kind of limit that is not checked. */
  skipCheck(type: string, timing: Group, cell: string): void {
    this.warnings.add(type, () => ({
      code: 'check-not-performed',
      message: `${type} of "${cell}" is not checked`,
      at: timing.at,
    }));
  }

  private matters(name: string): boolean {
    return !this.defined.has(name) && !isIdle(name);
  }
}
