import { formatBitName } from '../../netlist/names';
import type { Config } from '../config/types';
import type { MismatchWork } from '../plan/checks';
import { append } from './bit-finder';
import { type Block, leavesOf } from './blocks';
import { NO_COUNTERPART } from './twins';
import type { UnitProcess, WiringContext } from './unit-wiring';
import type { Source } from './wiring';

/** Adds the process that compares a block's outputs with its twin's. */
export function addComparison(
  block: Block,
  config: Config,
  unitOf: ReadonlyMap<Block, UnitProcess>,
  context: WiringContext,
): void {
  const { nets, sources, wiring } = context;
  const { block: twin, counterparts } = block.twin!;
  const { name, adapter, tolerance, edge } = block.config.compare!;
  const { ports } = block.model;
  const processes = new Set(leavesOf(block).map((leaf) => unitOf.get(leaf)!.process));
  // On a shared net, only the block's own drive is compared.
  const ownOutput = (net: number): Source => {
    const own = sources.driversOf(net).filter(({ process }) => processes.has(process));
    return sources.asLogic(own.length === 1 ? own[0] : sources.valueOf(net));
  };
  const levelOf = (net: number): Source => sources.asLogic(sources.valueOf(net));

  const inputs: Source[] = [];
  const buses = new Map<string, number[]>();
  counterparts.forEach((port, own) => {
    if (port === NO_COUNTERPART || ports[port].direction !== 'output') return;
    append(buses, ports[port].name, inputs.length / 2);
    inputs.push(levelOf(nets.of(twin)[own]), ownOutput(nets.of(block)[port]));
  });
  const inputNets = nets.of(block).filter((_, port) => ports[port].direction === 'input');
  const clock = findClock(block, inputNets, config, context);
  const samplers = clock !== undefined ? [clock] : tolerance === undefined ? inputNets : [];
  const trigger = block.config.register?.trigger;
  const work: MismatchWork = {
    kind: 'mismatch',
    block: block.name,
    sides:
      adapter === block.config.adapter
        ? ['in the block', 'in the second copy']
        : [`on ${block.config.adapter}`, `on ${name.text}`],
    buses: Array.from(buses, ([bus, bits]) => ({ name: bus, bits })),
    samplerCount: samplers.length,
    clock:
      clock === undefined
        ? undefined
        : {
            name: nets.names[clock],
            edge: edge ?? (trigger === 'falling' || trigger === 'low' ? 'falling' : 'rising'),
          },
    tolerance,
    // Only transistor-level netlists ignore case.
    twinKeepsCharge: leavesOf(twin).some(
      ({ model }) => model.ports.some(({ kind }) => kind === 'voltage') || model.naming?.ignoresCase,
    ),
  };
  const process = wiring.add(`comparison with ${twin.name}`, work);
  [...inputs, ...samplers.map(levelOf)].forEach((source, port) => wiring.connect(source, process, port));
}

/** The one that is named. Without that or a tolerance: the register's, or the only clock of the block or of the run. */
function findClock(
  block: Block,
  inputNets: readonly number[],
  config: Config,
  { nets, diagnostics }: WiringContext,
): number | undefined {
  const { compare, register } = block.config;
  const named = compare!.clock ?? (compare!.tolerance === undefined || compare!.edge ? register?.clock : undefined);
  if (named) {
    const port = block.model.ports.findIndex((each) => formatBitName(each) === named.text);
    const found = port >= 0 ? [nets.of(block)[port]] : nets.find(named.text);
    if (found?.length === 1) return found[0];
    const message = `"${named.text}" is neither a port of block "${block.name}" nor a net, of one bit`;
    diagnostics.error('unknown-clock', message, named.at, 'name the clock at whose edges the outputs must agree');
    return undefined;
  }
  if (compare!.tolerance !== undefined && !compare!.edge) return undefined;
  const all = config.stimulus.flatMap((entry) =>
    entry.kind === 'clock' ? entry.nets.flatMap(({ text }) => nets.find(text) ?? []) : [],
  );
  const own = all.filter((net) => inputNets.includes(net));
  const clocks = own.length > 0 ? own : all;
  if (clocks.length === 1) return clocks[0];
  if (compare!.edge)
    diagnostics.error('unknown-clock', '"edge" needs a clock', compare!.locate('edge'), 'name it with "clock"');
  return undefined;
}
