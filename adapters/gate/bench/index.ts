import type { HostedScope, LoadRequest, Model, Part, Port } from '../../../backplane/contract';
import { type Diagnostic, Diagnostics, InputError, inputError } from '../../../base/diagnostic';
import { displayPath } from '../../../base/text';
import { formatBitName } from '../../../netlist/names';
import { hasChecks } from '../../../support/bench/macro';
import type { BlockDesign } from '../cell-design';
import type { GateOptions } from '../declaration';
import { delayFilesOf, mayBeVerilog, type ReadCircuit, readSettings } from '../read';
import { type Context, Division, type GateSide } from './division';
import { hostedOf } from './hosted';
import { instanceOf, type Layout, pathOf } from './layout';
import { Modules, originalName } from './modules';
import { folderOf, readSources } from './sources';

/** From so many netlists in one hosted module on, that module is itself a netlist that the gate adapter has refused. */
const MANY_ROOTS = 20;
const MOST_NAMES = 3;
/** Up to here, all paths are traced, whatever the clock. */
const FEW_NODES = 3000;

type LoadGates = (read: ReadCircuit, request: LoadRequest<GateOptions>) => Model<BlockDesign>;

/** Which instances run where, for the plan and the report. */
export interface BenchFacts {
  readonly onGates: readonly string[];
  readonly macros: readonly string[];
}

/** Loads a design of which Icarus runs a part: a test bench round its netlists, or the macros in one. */
export function loadWithIcarus(request: LoadRequest<GateOptions>, loadGates: LoadGates): Model<BlockDesign> {
  const context = contextOf(request);
  const { hosting } = context;
  const { division, gates } = divide(context);
  const { layout, code, precisionFs } = division;
  const { bench, levels } = request.options;
  request.diagnostics.all.push(...division.diagnostics.all);
  warnOfUnchecked(layout, context.modules, request.diagnostics);
  for (const { path, at } of gates ? [] : request.files.filter((file) => !mayBeVerilog(file)))
    request.diagnostics.warn(
      'timing-unchecked',
      `"${displayPath(path)}" has no effect, since nothing runs on gates`,
      at,
    );
  const facts: BenchFacts = { onGates: layout.roots.map(pathOf), macros: layout.macros.map(pathOf) };
  const icarusPart = (measures: boolean): Part => {
    const crossings = gates?.crossings.all ?? [];
    const model = hosting.load(code, crossings, { precisionFs, endsRun: bench !== undefined });
    const hosted = hostedOf(crossings, layout, bench !== undefined, code, measures ? hosting : undefined);
    return {
      name: layout.isTopOnGates ? nameOf(layout.macros, layout) || 'icarus' : '',
      adapter: 'icarus',
      model: { ...model, hosted, facts: { ...facts } },
      nets: gates?.crossings.ports ?? [],
    };
  };
  // Only the parts run.
  const whole = { design: undefined as never, cost: 0, nodes: () => [], naming: { declaresBuses: true } };
  if (!gates)
    return {
      ...whole,
      ports: [],
      splitting: { split: { parts: [icarusPart(false)], privateNets: [], netNodes: () => [] } },
    };

  const others = Object.entries(levels ?? {}).filter(([, adapter]) => adapter !== 'icarus');
  const options = { ...request.options, levels: others.length > 0 ? Object.fromEntries(others) : undefined };
  const model = loadGates({ ...gates, format: 'verilog' }, { ...request, options });
  const { portCount } = gates;
  const design = {
    ...model.design,
    ports: model.design.ports.map((port, index) => ({ ...port, isCut: index >= portCount })),
  };
  const name = layout.isTopOnGates ? '' : nameOf(layout.roots, layout);
  const { hasChecks, nodeCount } = model.timing!;
  const measures =
    bench !== undefined && !bench.traceAll && !hosting.isDrivenFromOutside && hasChecks && nodeCount > FEW_NODES;
  const netsOfNodes = (): Int32Array => {
    const nets = Int32Array.from(model.netsOfNodes!());
    for (const { id } of gates.circuit.ports().slice(gates.ownPortCount)) nets[gates.circuit.pinRows.get(id)] = -1;
    return nets;
  };
  const parts = [
    { name, model: { ...model, design, netsOfNodes }, nets: [...model.ports.keys()] },
    icarusPart(measures),
  ];
  const shown = (port: Port): Port => (bench ? { ...port, direction: 'output', readsBack: undefined } : port);
  return {
    ...whole,
    ports: model.ports.slice(0, portCount).map(shown),
    timing: model.timing,
    splitting: { split: { parts, privateNets: model.ports.slice(portCount).map(formatBitName), netNodes: () => [] } },
  };
}

/** For a netlist that the gate adapter has refused. Gives nothing if Icarus does not help, or is not there. */
export function tryWithMacros(request: LoadRequest<GateOptions>, loadGates: LoadGates): Model<BlockDesign> | undefined {
  const diagnostics = new Diagnostics();
  const model = diagnostics.attempt(() => loadWithIcarus({ ...request, diagnostics }, loadGates));
  if (model) request.diagnostics.all.push(...diagnostics.all);
  return model;
}

function contextOf(request: LoadRequest<GateOptions>): Context {
  const { options, diagnostics } = request;
  const { bench } = options;
  const hosting = request.hosting!('icarus', request.locate(bench ? 'bench' : 'levels'), folderOf(request));
  const settings = readSettings(request, true);
  const { source, libraryFiles, warnings } = readSources(request);
  diagnostics.all.push(...warnings);
  const isAnnotated = settings.cells !== undefined || delayFilesOf(request).length > 0 || options.levels !== undefined;
  const modules = new Modules(source, settings.cells, isAnnotated || source.code.includes('$sdf_annotate'));
  const top = options.top ?? (bench ? undefined : onlyTopOf(modules, request));
  const stated = [...(top === undefined ? [] : [top]), ...(bench?.tops ?? [])];
  const topName = top ?? request.block;
  const driven = !bench || hosting.isDrivenFromOutside ? topName : undefined;
  return { request, settings, modules, hosting, topName, tops: { stated, libraryFiles, driven, isOnGates: !bench } };
}

function onlyTopOf(modules: Modules, request: LoadRequest<GateOptions>): string {
  const names = modules.source.modules.filter(({ isPrimitive }) => !isPrimitive).map(({ name }) => name);
  const used = new Set(names.flatMap((name) => modules.typesIn(name)));
  const tops = names.filter((name) => !used.has(name) && !modules.isCell(name) && modules.typesIn(name).length > 0);
  if (tops.length === 1) return tops[0];
  throw inputError(
    'ambiguous-top',
    'more than one module could be the top',
    request.locate('top'),
    'name one with `top:`',
  );
}

/** Tries until all that is on gates can run there. If Icarus refuses the shells, it gets the whole design. */
function divide(context: Context): { division: Division; gates?: GateSide } {
  const { request, modules, topName } = context;
  for (;;) {
    const refusal = !request.options.bench && modules.get(topName) && modules.faultOf(topName);
    if (refusal) throw new InputError([{ ...refusal, severity: 'error' }]);
    const division = new Division(context, true);
    try {
      if (!division.elaborate()) continue;
    } catch (error) {
      if (!(error instanceof InputError) || !request.options.bench || division.sides.shells.size === 0) throw error;
      return { division: undivided(context, error) };
    }
    if (division.layout.roots.length === 0) return { division };
    const gates = division.readGates();
    if (gates) return { division, gates };
  }
}

function undivided(context: Context, cause: InputError): Division {
  const division = new Division(context, false);
  try {
    division.elaborate();
  } catch (error) {
    throw error instanceof InputError ? cause : error;
  }
  const { message, at } = cause.diagnostics.find(({ severity }) => severity === 'error')!;
  const hint = 'a bench can name the nets, parameters and functions of a netlist, but nothing within its blocks';
  division.diagnostics.warn(
    'not-split',
    `the whole design runs in Icarus, with its timing unchecked: ${message}`,
    at,
    hint,
  );
  return division;
}

function warnOfUnchecked(layout: Layout, modules: Modules, diagnostics: Diagnostics): void {
  const because = (fault?: Diagnostic): string => (fault ? `: ${fault.message}` : '');
  const byType = new Map<string, HostedScope[]>();
  // An unused cell of a library is a top too, and checks nothing.
  const isUsed = (scope: HostedScope): boolean =>
    scope.parent ? isUsed(scope.parent) : scope === layout.top || scope.ports.length === 0;
  for (const scope of layout.hosted.filter(isUsed))
    if (!byType.get(scope.type!)?.push(scope)) byType.set(scope.type!, [scope]);
  for (const [type, scopes] of byType) {
    const module = modules.get(type);
    if (!module) continue;
    const fault = modules.faultOf(type);
    const what = `${scopes.length > 1 ? `${scopes.length} instances of ` : ''}"${originalName(type)}" (${pathOf(scopes[0])})`;
    if (hasChecks(module))
      diagnostics.warn(
        'timing-unchecked',
        `the timing of ${what} is unchecked, since Icarus runs it${because(fault)}`,
        fault?.at ?? module.at,
      );
    else if (
      scopes[0].parent &&
      layout.roots.filter(({ parent }) => parent && instanceOf(parent) === scopes[0]).length >= MANY_ROOTS
    ) {
      const message = `the wires of ${what} run in Icarus, so that its cells are slow and only their pins are checked${because(fault)}`;
      diagnostics.warn(
        'timing-unchecked',
        message,
        fault?.at ?? module.at,
        'move what is behavioural to a module of its own',
      );
    }
  }
}

function nameOf(scopes: readonly HostedScope[], layout: Layout): string {
  const paths = scopes.map((scope) => layout.nameOf(scope));
  return paths.length <= MOST_NAMES ? paths.join('+') : `${paths[0]}+${paths.length - 1} more`;
}
