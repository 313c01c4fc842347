import type { HostedCode, HostedNet, HostedScope, Hosting, LoadRequest } from '../../../backplane/contract';
import { type Diagnostic, Diagnostics, InputError, inputError } from '../../../base/diagnostic';
import { type GateCircuit, TOP_SCOPE } from '../../../netlist/gates';
import { addPythonNames } from '../../../support/bench/python';
import { Reach } from '../../../support/bench/reach';
import { rehearse, type Requests, withoutCalls } from '../../../support/bench/rehearsal';
import type { GateOptions } from '../declaration';
import { selectLevels } from '../levels/select';
import { annotate, delayFilesOf, type ReadCircuit, type ReadSettings } from '../read';
import { Crossings, Uncrossable, type Wish } from './crossings';
import { instanceOf, Layout } from './layout';
import { type Modules, originalName, Suffix } from './modules';
import { Netlists } from './netlists';
import { Annotations, dumpedShells } from './requests';
import { type Detail, Sides, type Tops } from './sides';

/** In characters of netlist. Up to here, cocotb gets a handle for every net and pin. */
const SMALL_NETLIST = 100_000;

export interface Context {
  readonly request: LoadRequest<GateOptions>;
  readonly settings: ReadSettings;
  readonly modules: Modules;
  readonly hosting: Hosting;
  readonly tops: Tops;
  readonly topName: string;
}

/** The netlists, ready to run. */
export interface GateSide extends Omit<ReadCircuit, 'format'> {
  readonly crossings: Crossings;
  /** The first ports of the circuit are those of the block. */
  readonly portCount: number;
  /** The first of those are the design's own. The others were added to cross to Icarus. */
  readonly ownPortCount: number;
}

/** One try at dividing a design. Where something cannot run on gates, it tells `modules` so for the next try. */
export class Division {
  readonly sides: Sides;
  readonly diagnostics = new Diagnostics();
  layout!: Layout;
  code!: HostedCode;
  precisionFs!: number;

  private readonly reach = new Reach();
  private requests: Requests = { annotations: [], dumps: [], unknown: [] };
  private shown: ReadonlySet<HostedScope> = new Set();

  constructor(
    private readonly context: Context,
    splits: boolean,
  ) {
    this.sides = new Sides(context.modules, context.tops, splits);
  }

  /** Has Icarus elaborate its side. Returns false if another try is needed. Throws an InputError. */
  elaborate(): boolean {
    const { sides, reach } = this;
    const { hosting, modules, request } = this.context;
    const { folder } = modules.source;
    const wanted = request.options.bench?.reach ?? [];
    if (sides.shells.size > 0) for (const code of sides.hostedCode()) reach.addCode(code);
    if (hosting.isDrivenFromOutside) addPythonNames(reach, folder);
    for (const name of wanted.flatMap((path) => [path, ...path.split('.')])) reach.addName(name, true);
    const size = [...sides.onGates].reduce(
      (sum, name) => sum + (modules.isCell(name) ? 0 : modules.get(name)!.text.length),
      0,
    );
    const showsAll = wanted.includes('*') || (hosting.isDrivenFromOutside && size <= SMALL_NETLIST);
    if (reach.assigned.size > 0) {
      this.compile('names', true);
      if (this.keepAssigned()) return false;
    }
    this.compile(showsAll ? 'cells' : 'names');
    if (this.layout.roots.length === 0) return true;
    this.requests = rehearse(this.code, folder, hosting);
    if (!showsAll && dumpedShells(this.requests, this.layout).size > 0) this.compile('modules');
    this.shown = showsAll ? this.layout.shells : dumpedShells(this.requests, this.layout);
    return true;
  }

  /** Gives nothing if another try is needed. Throws an InputError. */
  readGates(): GateSide | undefined {
    const { modules, settings } = this.context;
    const netlists = new Netlists(modules, this.sides, this.layout, this.reach);
    const annotations = new Annotations(this.requests, this.layout);
    annotations.refuseRivals();
    const closedCells = annotations.taken.length > 0 ? 'all' : settings.closedCells;
    try {
      const circuit = netlists.read({ ...settings, closedCells }, this.diagnostics);
      return this.moveLevels(circuit) ? undefined : this.cross(circuit, netlists, annotations);
    } catch (error) {
      if (error instanceof Uncrossable && this.refuse(error.instance, error.message)) return undefined;
      if (error instanceof Uncrossable) throw inputError('unsupported-verilog', error.message, error.instance.at);
      if (error instanceof InputError && this.refuseModules(error.diagnostics, netlists)) return undefined;
      throw error;
    }
  }

  private compile(detail: Detail, keepsVariables = false): void {
    const { hosting, modules, tops, topName, settings } = this.context;
    const { timescale } = modules.source;
    this.code = {
      text: this.sides.write(this.reach, detail, keepsVariables),
      tops: tops.stated,
      corner: settings.corner,
      timescale,
    };
    const { roots, precisionFs } = hosting.elaborate(this.code);
    this.layout = new Layout(roots, this.sides, topName);
    this.precisionFs = Math.min(precisionFs, ...[...this.sides.onGates].map((name) => modules.get(name)!.precisionFs));
  }

  private cross(circuit: GateCircuit, netlists: Netlists, annotations: Annotations): GateSide {
    const { layout, reach, diagnostics } = this;
    const { request, settings, modules } = this.context;
    const crossings = new Crossings(circuit, layout);
    const roots = layout.roots.filter((root) => root !== layout.top || request.options.bench);
    const ownPortCount = circuit.ports().length;
    roots.sort((one, other) => Number(other === layout.top) - Number(one === layout.top));
    const portCount = crossings.addRoots(roots, (net) => reach.isWritten(ownersOf(net), net.name));
    const delayFiles = [
      ...annotations.delayFiles(crossings.finder, modules.source.folder, diagnostics),
      ...delayFilesOf(request),
    ];
    const design = layout.isTopOnGates ? TOP_SCOPE : this.largestRoot(circuit, crossings);
    const read = annotate(circuit, { ...request, diagnostics }, settings, delayFiles, design);
    const wishes = this.wishes();
    crossings.prepare(wishes);
    for (const macro of layout.macros) {
      const type = macro.type!.replace(Suffix.Macro, '');
      const isSoft = /\b(pull|weak|tri[01]|r[npc]mos|r?tran\b)/.test(modules.get(type)!.text);
      for (const pin of crossings.addMacro(macro, netlists.conditionNets.get(type)!, isSoft)) {
        const message = `the paths to the inout "${pin}" of "${originalName(type)}" keep the delays of its model, and not those of a file`;
        const { at } = modules.get(type)!;
        if (!diagnostics.all.some((one) => one.message === message)) diagnostics.warn('timing-unchecked', message, at);
      }
    }
    crossings.addWishes(wishes);
    this.code = {
      ...this.code,
      text: withoutCalls(this.code.text, modules.source.folder, annotations.taken, annotations.unknown),
    };
    return { ...read, crossings, ownPortCount, portCount: request.options.bench ? portCount : ownPortCount };
  }

  /** An SDC file names no design, and is taken to be for this one. */
  private largestRoot(circuit: GateCircuit, { finder }: Crossings): number {
    const sizes = new Int32Array(circuit.scopeCount);
    for (let scope = circuit.scopeCount - 1; scope > TOP_SCOPE; scope--)
      sizes[circuit.scopeParents.get(scope)] += sizes[scope] + 1;
    const scopes = this.layout.roots.map((root) => finder.find(root)!);
    const largest = scopes.reduce((best, scope) => (sizes[scope] > sizes[best] ? scope : best));
    const sdc = this.context.request.files.find(({ path }) => /\.sdc(\.gz)?$/i.test(path));
    if (sdc && scopes.some((scope) => scope !== largest && sizes[scope] > 1))
      this.diagnostics.warn(
        'sdc-design',
        `of several netlists, the SDC files apply to "${circuit.pathOf(largest).join('.')}" alone`,
        sdc.at,
      );
    return largest;
  }

  private wishes(): Wish[] {
    const { reach, shown, sides } = this;
    return [...this.layout.shells].flatMap((scope) => {
      const variables = sides.variables.get(instanceOf(scope).type!)!;
      return scope.nets.flatMap((net): Wish | [] => {
        const owners = ownersOf(net);
        if (!reach.isNamed(owners, net.name) && !shown.has(scope)) return [];
        const isWritten = reach.isWritten(owners, net.name) && !variables.has(net.name);
        return { net, isWritten, isOptional: !reach.isNamed(owners, net.name) };
      });
    });
  }

  /** A variable keeps what the bench assigns until its own module assigns it, which only one simulator can do. */
  private keepAssigned(): boolean {
    const { reach, sides } = this;
    const isAssigned = (net: HostedNet): boolean =>
      sides.variables.get(instanceOf(net.scope).type!)!.has(net.name) && reach.isAssigned(ownersOf(net), net.name);
    const nets = [...this.layout.shells].flatMap((scope) => scope.nets.find(isAssigned) ?? []);
    const kept = nets.filter(({ scope, name }) =>
      this.refuse(instanceOf(scope), `the bench assigns to its variable "${name}"`),
    );
    return kept.length > 0;
  }

  /** Returns whether any instance that `levels` gives to Icarus was on gates. */
  private moveLevels(circuit: GateCircuit): boolean {
    const { request, modules } = this.context;
    const levels = Object.fromEntries(
      Object.entries(request.options.levels ?? {}).filter(([, adapter]) => adapter === 'icarus'),
    );
    const hosted = new Set([...this.layout.macros, ...this.layout.hosted].map((scope) => this.layout.nameOf(scope)));
    for (const path of hosted) delete levels[path];
    if (Object.keys(levels).length === 0) return false;
    const { moves } = selectLevels(circuit, { ...request, options: { levels }, diagnostics: new Diagnostics() });
    const moved = moves.filter(({ scope, at }) => {
      const path = circuit.pathOf(scope).join('.');
      if (hosted.has(path)) return false;
      const [parent, type] = [circuit.scopeCells[circuit.scopeParents.get(scope)], circuit.scopeCells[scope]];
      const written = circuit.scopeNames[scope];
      const names = [written, written.replace(/^.*\.|\[\d+\]$/g, '')];
      const reason: Diagnostic = {
        severity: 'warning',
        code: 'timing-unchecked',
        message: '"levels" puts it there',
        at,
      };
      if (modules.isSupplied(type))
        throw inputError('not-a-level', `"${type}" has no Verilog model for Icarus to run`, at);
      return names.some((name) => modules.refuseInstance(parent, name, type, true, reason));
    });
    return moved.length > 0;
  }

  private refuse(instance: HostedScope, message: string): boolean {
    const { modules } = this.context;
    const { parent, name, at } = instance;
    const type = instance.type!.replace(Suffix.Shell, '');
    const reason: Diagnostic = { severity: 'warning', code: 'timing-unchecked', message, at };
    const owner = parent && instanceOf(parent).type!.replace(Suffix.Shell, '').replace(Suffix.Macro, '');
    if (owner && this.layout.macros.includes(instance)) return modules.refuse(owner, reason);
    if (owner && [name, stemOf(name)].some((own) => modules.refuseInstance(owner, own, type, false, reason)))
      return true;
    return modules.refuse(type, reason);
  }

  /** Keeps in Icarus the modules that have these faults. Those of the user's making are left to be reported. */
  private refuseModules(faults: readonly Diagnostic[], { stubs }: Netlists): boolean {
    const { modules, request } = this.context;
    const { onGates } = this.sides;
    const errors = faults.filter(({ severity }) => severity === 'error');
    if (errors.some(({ code }) => code === 'unknown-module')) return false;
    const refused = errors.flatMap((fault) => {
      const { at, code } = fault;
      if (!at || !(request.options.bench || code === 'unsupported-verilog')) return [];
      const macros = [...stubs].filter(([, text]) => text.holds(at)).map(([name]) => name);
      const isAtFault = (name: string): boolean =>
        modules.sourceOf(name).holds(at) || modules.typesIn(name).some((type) => macros.includes(type));
      return [...onGates].filter((name) => isAtFault(name) && modules.refuse(name, fault));
    });
    return refused.length > 0;
  }
}

const stemOf = (name: string): string => name.replace(/\[-?\d+\]$/, '');

function ownersOf({ scope }: HostedNet): string[] {
  return [scope.name, stemOf(scope.name), originalName(scope.type ?? '')];
}
