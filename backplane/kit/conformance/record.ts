import { Diagnostics, didYouMean, inputError } from '../../../base/diagnostic';
import { readConfig } from '../../config/read-config';
import type { Config } from '../../config/types';
import type { AnyAdapter, Host, Instant, Model, Simulation } from '../../contract';
import { summarise } from '../../plan/summary';
import { loadBlocks } from '../../planner/loading';
import { planBlocks } from '../../planner/planner';
import type { RunFailure } from '../../results/report';
import type { Adapters } from '../../run/prepare';
import { PlannedRun } from '../../run/run';
import { startGuarded } from '../guard';
import { type Terms, termsOf } from '../terms';

/** A block is tried on no more than this many input changes. */
const MOST_INPUTS = 20_000;

export interface InputChange extends Instant {
  readonly port: number;
  readonly value: number;
  readonly slope: number;
}

/** One simulator of a configuration, and the inputs that it gets there. */
export interface Subject {
  readonly name: string;
  readonly adapter: string;
  readonly model: Model;
  readonly terms: Terms;
  readonly host: Pick<Host, 'watchedNodes' | 'sharedPorts'>;
  readonly inputs: InputChange[];
  /** The first instant that is not tried. */
  readonly end: Instant;
  start(host: Host): Simulation;
}

export interface Recording {
  readonly config: Config;
  readonly subjects: readonly Subject[];
  readonly failure?: RunFailure;
}

/** Runs a configuration once, to learn the inputs of one block or of all. `adapters` must be without their guards. */
export async function record(
  configPath: string,
  { block, until }: { block?: string; until?: string },
  adapters: Adapters,
): Promise<Recording> {
  const diagnostics = new Diagnostics();
  const stated = readConfig(configPath, adapters, { until }, diagnostics);
  const names = stated.blocks.map(({ name }) => name.text);
  if (block !== undefined && !names.includes(block)) {
    const hint = didYouMean(block, names) ?? `the blocks are ${names.join(', ')}`;
    throw inputError('unknown-block', `the configuration has no block "${block}"`, undefined, hint);
  }
  // Without barriers, each block gets its inputs in true time.
  const blocks = stated.blocks.map((each) => ({ ...each, register: undefined }));
  const config: Config = { ...stated, blocks, onViolation: 'continue', launchChecks: false };

  const models = new Map<unknown, Model>();
  const keeping = (id: string): AnyAdapter => keepingModels(adapters.adapterOf(id), models);
  const plan = planBlocks(config, loadBlocks(config, keeping, diagnostics), keeping, diagnostics);
  const termsOfDesign = (design: unknown): Terms => termsOf(models.get(design)!, config.femtosecondsPerTick);
  const isWanted = (name: string): boolean => block === undefined || name === block || name.startsWith(`${block}.`);
  const subjects = plan.processes.flatMap(({ name, work }): Subject[] => {
    if (work.kind !== 'block' || work.barrier || !work.blocks.some(isWanted)) return [];
    const { adapter, design, watchedNodes, sharedPorts } = work;
    const model = models.get(design)!;
    const start = (host: Host): Simulation => adapters.adapterOf(adapter).start(design, host);
    const end = { tick: plan.until + 1, delta: 0 };
    return [
      {
        name,
        adapter,
        model,
        terms: termsOfDesign(design),
        host: { watchedNodes, sharedPorts },
        inputs: [],
        end,
        start,
      },
    ];
  });

  const adapterOf = (id: string): AnyAdapter => ({
    ...adapters.adapterOf(id),
    start(design, host): Simulation {
      const simulation = startGuarded(termsOfDesign(design), host, (inner) =>
        adapters.adapterOf(id).start(design, inner),
      );
      const subject = subjects.find((each) => each.host.watchedNodes === host.watchedNodes);
      return subject ? tapped(simulation, subject) : simulation;
    },
  });
  const placement = plan.processes.map(() => 0);
  const summary = summarise(plan, placement, diagnostics.all);
  const { failure } = await new PlannedRun({ plan, placement, summary, engines: { ...adapters, adapterOf } }).start();
  return { config, subjects, failure };
}

/** The plan has only designs, so the models that they came from are kept on the way. */
function keepingModels(adapter: AnyAdapter, models: Map<unknown, Model>): AnyAdapter {
  const { circuits } = adapter;
  const keep = (model: Model): Model => {
    models.set(model.design, model);
    for (const part of model.splitting?.split?.parts ?? []) keep(part.model);
    return model;
  };
  return {
    ...adapter,
    load: (request) => keep(adapter.load(request)),
    circuits: circuits && {
      load: (deck, request) => keep(circuits.load(deck, request)),
      merge: circuits.merge && ((parts) => keep(circuits.merge!(parts))),
    },
  };
}

function tapped(simulation: Simulation, { inputs, end }: Subject): Simulation {
  const give = simulation.input.bind(simulation);
  const lastPlaceOf: number[] = [];
  // Earlier starts were trials of the operating point.
  inputs.length = 0;
  simulation.input = (tick, delta, port, value, slope) => {
    const change = { tick, delta, port, value, slope };
    const last = inputs[lastPlaceOf[port]];
    if (inputs.length >= MOST_INPUTS) end.tick = Math.min(end.tick, Math.max(1, tick));
    // A loop may give a port several values while an instant settles.
    else if (last?.tick === tick && last.delta === delta) inputs[lastPlaceOf[port]] = change;
    else lastPlaceOf[port] = inputs.push(change) - 1;
    give(tick, delta, port, value, slope);
  };
  return simulation;
}
