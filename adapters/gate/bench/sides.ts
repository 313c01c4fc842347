import { hasSpecify, renamed, withoutSpecify } from '../../../support/bench/macro';
import type { Reach } from '../../../support/bench/reach';
import { type Needs, shellOf } from '../../../support/bench/shell';
import type { ModuleText } from '../../../support/bench/source';
import { type Edit, edited } from '../../../support/bench/words';
import { type Modules, Suffix } from './modules';

/** How much of a netlist its shells show, beyond the names that the code has. */
export type Detail = 'names' | 'modules' | 'cells';

export interface Tops {
  /** As the user gave them, if any. */
  readonly stated: readonly string[];
  readonly libraryFiles: ReadonlySet<string>;
  /** One whose ports are driven from outside, so that it may itself run on gates. */
  readonly driven?: string;
  /** Whether that one runs on gates even if it is no netlist. */
  readonly isOnGates: boolean;
}

/** Which modules run where, and the Verilog that Icarus gets. */
export class Sides {
  /** Those whose code Icarus runs. */
  readonly hosted = new Set<string>();
  /** Netlists that hosted code instantiates. A shell takes the place of each. */
  readonly shells = new Set<string>();
  readonly onGates = new Set<string>();
  /** Those that a netlist instantiates and Icarus runs. */
  readonly macros = new Set<string>();
  /** By the name of each shell that has been written: those that its module declares as variables. */
  readonly variables = new Map<string, ReadonlySet<string>>();

  private readonly holders = new Map<string, boolean>();

  /** Without `splits`, all is hosted. */
  constructor(
    private readonly modules: Modules,
    private readonly tops: Tops,
    splits: boolean,
  ) {
    const walked = new Set<string>();
    const isShell = (type: string): boolean => splits && modules.isNetlist(type);
    const enterHosted = (name: string): void => {
      if (walked.has(name)) return;
      walked.add(name);
      for (const type of modules.typesIn(name)) place(type, isShell(type));
    };
    const enterGates = (name: string): void => {
      if (this.onGates.has(name)) return;
      this.onGates.add(name);
      for (const type of modules.typesIn(name)) {
        if (modules.isRunnable(type) || modules.get(type)!.isPrimitive) enterGates(type);
        else {
          this.macros.add(type);
          if (!hasSpecify(modules.get(type)!)) this.hosted.add(type);
          enterHosted(type);
        }
      }
    };
    const place = (name: string, onGates: boolean): void => {
      (onGates ? this.shells : this.hosted).add(name);
      (onGates ? enterGates : enterHosted)(name);
    };
    for (const top of this.roots()) place(top, top === tops.driven && (tops.isOnGates || isShell(top)));
    for (const name of this.shells) this.hosted.delete(name);
  }

  /** The code in which hierarchical names count. */
  hostedCode(): string[] {
    const { source } = this.modules;
    const outside = edited(
      source.code,
      source.modules.map((module) => ({ ...module, text: ' ' })),
    );
    return [outside, ...[...this.hosted, ...this.macros].map((name) => this.modules.get(name)!.text)];
  }

  /** The name of a macro's module in Icarus. */
  standInOf(macro: string): string {
    return hasSpecify(this.modules.get(macro)!) ? macro + Suffix.Macro : macro;
  }

  /** With `keepsVariables`, it only serves to find the instances whose variables are assigned. */
  write(reach: Reach, detail: Detail, keepsVariables: boolean): string {
    const { modules, hosted, shells } = this;
    const inner = new Set<string>();
    const shellText = (type: string, name: string): string => {
      const isOpen = detail !== 'names' && !modules.isCell(type);
      const needs: Needs = {
        names: reach.names,
        allNets: isOpen,
        assigned: keepsVariables ? reach.assigned : new Set(),
        keepsType: (child) =>
          this.onGates.has(child)
            ? this.holdsHosted(child) || (isOpen && (detail === 'cells' || !modules.isCell(child)))
            : this.macros.has(child),
        standIn: (child) => {
          if (this.macros.has(child)) return this.standInOf(child);
          if (!this.onGates.has(child) || modules.get(child)!.isPrimitive) return undefined;
          inner.add(child);
          return child + Suffix.Shell;
        },
      };
      const { text, variables } = shellOf(modules.get(type)!, name, needs, modules.ownAnnotationsOf(type));
      this.variables.set(name, variables);
      return text;
    };

    const placed = new Set<string>();
    const edits = modules.source.modules.flatMap((module): Edit[] => {
      const { name, isPrimitive, resumption } = module;
      const isFirst = !placed.has(name);
      placed.add(name);
      if (isPrimitive || (hosted.has(name) ? !isFirst || modules.get(name) === module : !this.isLeftOut(module)))
        return [];
      const text = !isFirst
        ? ''
        : shells.has(name)
          ? shellText(name, name)
          : hosted.has(name)
            ? modules.get(name)!.text
            : '';
      return [{ ...module, text: text + resumption }];
    });
    const more: string[] = [];
    const add = (type: string, text: string): unknown => more.push(modules.get(type)!.heading + text);
    for (const name of shells) if (!placed.has(name)) add(name, shellText(name, name));
    for (const name of hosted) if (!placed.has(name) && !modules.isSupplied(name)) add(name, modules.get(name)!.text);
    for (const name of this.macros)
      if (this.standInOf(name) !== name)
        add(name, withoutSpecify(renamed(modules.get(name)!, this.standInOf(name)).text));
    for (const name of inner) add(name, shellText(name, name + Suffix.Shell));
    return `${edited(modules.source.code, edits)}${more.join('')}\n`;
  }

  /** With no top stated, Icarus would run whatever nothing instantiates. */
  private isLeftOut({ name, at }: ModuleText): boolean {
    if (this.tops.libraryFiles.has(at.file) || this.onGates.has(name) || this.macros.has(name)) return true;
    return this.shells.size > 0 && (this.tops.stated.length > 0 || this.modules.isRunnable(name));
  }

  private holdsHosted(type: string): boolean {
    const { modules, holders } = this;
    if (!holders.has(type)) {
      holders.set(type, false);
      const holds = (child: string): boolean => this.macros.has(child) || this.holdsHosted(child);
      holders.set(type, modules.ownAnnotationsOf(type) !== '' || modules.typesIn(type).some(holds));
    }
    return holders.get(type)!;
  }

  private roots(): readonly string[] {
    const { modules, tops } = this;
    if (tops.stated.length > 0) return tops.stated.filter((name) => modules.get(name));
    const listed = modules.source.modules.filter(
      ({ at, isPrimitive }) => !isPrimitive && !tops.libraryFiles.has(at.file),
    );
    const used = new Set(listed.flatMap(({ name }) => modules.typesIn(name)));
    const unused = listed.map(({ name }) => name).filter((name) => !used.has(name));
    // The cells of a library that the design does not use would do nothing.
    const active = unused.filter(
      (name) => name === tops.driven || !modules.hasPorts(name) || !modules.isRunnable(name),
    );
    return active.length > 0 ? active : unused;
  }
}
