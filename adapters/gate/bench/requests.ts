import { resolve } from 'node:path';
import type { HostedScope } from '../../../backplane/contract';
import { type Diagnostics, inputError } from '../../../base/diagnostic';
import { displayPath } from '../../../base/text';
import type { Corner } from '../../../netlist/verilog';
import type { Request, Requests } from '../../../support/bench/rehearsal';
import type { DelayFile } from '../read';
import { instanceOf, type Layout, pathOf, type ScopeFinder } from './layout';

type ScopedRequest = Request & { readonly scope: HostedScope };

const CORNERS: Readonly<Record<string, Corner>> = { minimum: 'min', typical: 'typ', maximum: 'max' };

/** A named block or a task stands for the instance that holds it. */
function scopeAt(path: string, { byPath }: Layout): HostedScope | undefined {
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) {
    const scope = byPath.get(path.slice(0, end));
    if (scope) return scope;
  }
  return undefined;
}

/** The shells whose nets `$dumpvars` takes in. */
export function dumpedShells({ dumps }: Requests, layout: Layout): Set<HostedScope> {
  const dumped = new Set<HostedScope>();
  const visit = (scope: HostedScope, levels: number): void => {
    if (layout.shells.has(scope)) dumped.add(scope);
    // Icarus counts a generate block as a level.
    if (levels > 1) for (const child of scope.children) visit(child, levels - 1);
  };
  for (const { operands } of dumps) {
    const [levels, ...named] = operands;
    const scopes = named.flatMap((one) => (typeof one === 'string' ? [] : (layout.byPath.get(one.scope) ?? [])));
    for (const scope of named.length > 0 ? scopes : layout.tops) visit(scope, Number(levels) || Infinity);
  }
  return dumped;
}

/** The calls of `$sdf_annotate` that concern the netlists. The others are left to Icarus. */
export class Annotations {
  readonly taken: readonly ScopedRequest[];
  readonly unknown: readonly Request[];

  constructor({ annotations, unknown }: Requests, layout: Layout) {
    const holdsShell = (scope: HostedScope): boolean => layout.shells.has(scope) || scope.children.some(holdsShell);
    const scoped = (request: Request): ScopedRequest | [] => {
      const [, named] = request.operands;
      const found = scopeAt(typeof named === 'object' ? named.scope : request.caller, layout);
      const scope = found && instanceOf(found);
      return scope && (holdsShell(scope) || layout.macros.includes(scope)) ? { ...request, scope } : [];
    };
    this.taken = annotations.flatMap(scoped);
    this.unknown = unknown.flatMap(scoped);
  }

  /** All files hold from time 0, so a bench can neither choose between two later, nor change over. */
  refuseRivals(): void {
    const choiceOf = ({ operands: [file, , , , corner] }: Request): string => JSON.stringify([file, corner]);
    for (const late of this.taken.filter(({ isLate }) => isLate)) {
      const rival = this.taken.find((one) => one.scope === late.scope && choiceOf(one) !== choiceOf(late));
      if (!rival) continue;
      const other = `${displayPath(rival.at.file)}:${rival.at.line}`;
      const message = `this call is not made at time 0, and another (${other}) gives "${pathOf(late.scope)}" other delays, so it is not known which hold`;
      throw inputError('sdf-call', message, late.at, 'make the calls at the start of an initial block');
    }
  }

  delayFiles(finder: ScopeFinder, folder: string, diagnostics: Diagnostics): DelayFile[] {
    return this.taken.map(({ operands, at, isLate, scope }): DelayFile => {
      const [file, , configuration, , corner = '', ...scaling] = operands.map((one) =>
        typeof one === 'string' ? one.trim() : '',
      );
      if (isLate) diagnostics.warn('sdf-call', 'this call comes later, but its file holds from time 0', at);
      if (configuration || (scaling[0] && !/^1(\.0*)?(:1(\.0*)?){2}$/.test(scaling[0])))
        diagnostics.warn('sdf-call', 'the configuration file and the scale factors of this call have no effect', at);
      return {
        file: { path: resolve(folder, file), at },
        scope: finder.find(scope),
        corner: CORNERS[corner.toLowerCase()],
      };
    });
  }
}
