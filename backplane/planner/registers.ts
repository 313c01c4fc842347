import type { Diagnostics } from '../../base/diagnostic';
import { cyclesOf, graphOf } from '../../base/strong-components';
import { formatBitName, supplyOf } from '../../netlist/names';
import type { Name, RegisterConfig } from '../config/types';
import { type Block, drives, leavesOf, reads } from './blocks';
import { portFinder } from './connections';
import type { Nets } from './nets';

/** A block with a `register` key, or a part that is a register. Its pins are ports of its model. */
export interface Register {
  readonly config: Omit<RegisterConfig, 'clock' | 'asynchronous'>;
  readonly clock: number;
  readonly asynchronous: readonly number[];
  readonly data: readonly number[];
  readonly isBarrier: boolean;
  /** As in PartRegister. */
  readonly isIdeal?: boolean;
}

/** Finds each register's pins, and decides which registers are barriers. */
export function planRegisters(blocks: readonly Block[], nets: Nets, diagnostics: Diagnostics): Map<Block, Register> {
  const leaves = blocks.flatMap(leavesOf);
  const onLoop = new Set(
    cyclesOf(blockGraph(leaves, nets)).flatMap((members) => members.map((index) => leaves[index])),
  );
  const registers = new Map<Block, Register>();
  for (const part of leaves) {
    if (!part.partRegister) continue;
    const { clock, asynchronous, trigger, barrier = 'auto', isIdeal } = part.partRegister;
    const pins = pinsOf(part, clock, asynchronous);
    const isBarrier = (barrier === 'always' || onLoop.has(part)) && !findObstacle(part, pins, nets);
    registers.set(part, { config: { trigger, barrier, shadow: !isIdeal }, ...pins, isBarrier, isIdeal });
  }
  blocks.forEach((block) => {
    const config = block.config.register;
    const declared = config && findPins(block, config, diagnostics);
    if (!config || !declared) return;
    const pins = withUndeclaredTriggers(block, declared, diagnostics);
    const isAsked = config.barrier === 'always' || (config.barrier === 'auto' && onLoop.has(block));
    const isWanted = isAsked && !takesLateData(block, config, diagnostics);
    const obstacle = isWanted ? findObstacle(block, pins, nets) : undefined;
    if (obstacle) {
      const message = `block "${block.name}" cannot be a barrier, since ${obstacle}`;
      const hint = 'move that part to another block, or set "barrier: never"';
      const at = block.config.locate('register', 'barrier');
      if (config.barrier === 'always') diagnostics.error('not-a-register', message, at, hint);
      else diagnostics.warn('not-a-register', `${message}; it runs as an ordinary block`, at, hint);
    }
    registers.set(block, { config, ...pins, isBarrier: isWanted && !obstacle });
  });
  return registers;
}

type Pins = Pick<Register, 'clock' | 'asynchronous' | 'data'>;

export function blockGraph(blocks: readonly Block[], nets: Nets): number[][] {
  const indexOf = new Map(blocks.map((block, index) => [block, index]));
  const edges = nets.all.flatMap(({ pins }) =>
    pins.flatMap((driver) =>
      drives(driver.port)
        ? pins.flatMap((reader) =>
            reader !== driver && reads(reader.port)
              ? { from: indexOf.get(driver.block)!, to: indexOf.get(reader.block)! }
              : [],
          )
        : [],
    ),
  );
  return graphOf(blocks.length, edges);
}

function findPins(block: Block, config: RegisterConfig, diagnostics: Diagnostics): Pins | undefined {
  const { ports } = block.model;
  const findPorts = portFinder(block, diagnostics);
  const findInputs = (name: Name): readonly number[] => {
    const found = findPorts(name);
    if (found.every((port) => ports[port].direction !== 'output')) return found;
    diagnostics.error(
      'not-an-input',
      `port "${name.text}" of block "${block.name}" is an output`,
      name.at,
      'name an input',
    );
    return [];
  };
  const [clock, ...more] = findInputs(config.clock);
  const asynchronous = [...new Set(config.asynchronous.flatMap(findInputs))];
  if (more.length > 0) {
    diagnostics.error(
      'clock-is-bus',
      `the clock "${config.clock.text}" has several bits`,
      config.clock.at,
      'name one of them',
    );
  } else if (asynchronous.includes(clock)) {
    diagnostics.error(
      'clock-is-asynchronous',
      'the clock is also listed as asynchronous',
      config.clock.at,
      'list only set and reset pins there',
    );
  }
  return clock === undefined ? undefined : pinsOf(block, clock, asynchronous);
}

/** A pin on whose edges a flip-flop acts is no data, whatever the configuration says. */
function withUndeclaredTriggers(block: Block, declared: Pins, diagnostics: Diagnostics): Pins {
  const triggers = new Set(block.model.registerAnalysis?.triggers?.());
  const undeclared = declared.data.filter((port) => triggers.has(port));
  if (undeclared.length === 0) return declared;
  const names = undeclared.map((port) => `"${formatBitName(block.model.ports[port])}"`).join(', ');
  const message = `flip-flops of block "${block.name}" act on ${names} with no clock edge, so that is taken as asynchronous`;
  const hint = 'list each set and reset under "asynchronous"';
  diagnostics.warn('undeclared-asynchronous', message, block.config.locate('register'), hint);
  return pinsOf(block, declared.clock, [...declared.asynchronous, ...undeclared]);
}

/** A barrier freezes its data at the edge, but with a negative setup limit that edge still takes later data. */
function takesLateData(block: Block, { setup, barrier }: RegisterConfig, diagnostics: Diagnostics): boolean {
  if (!setup || setup.ticks >= 0) return false;
  const message = `block "${block.name}" cannot be a barrier, since its setup limit is negative; it runs as an ordinary block`;
  if (barrier === 'always') diagnostics.warn('not-a-register', message, setup.at, 'remove "barrier: always"');
  return true;
}

function pinsOf({ model: { ports } }: Block, clock: number, asynchronous: readonly number[]): Pins {
  // A supply that is listed as a pin has to be live from the start, like a reset.
  const supplies = ports.flatMap((port, index) =>
    port.direction !== 'output' && supplyOf(port.name) && port.name !== '0' ? index : [],
  );
  const live = [...new Set([...asynchronous, ...supplies])].filter((port) => port !== clock);
  const data = ports.flatMap((port, index) => (reads(port) && index !== clock && !live.includes(index) ? index : []));
  return { clock, asynchronous: live, data };
}

/** A barrier's outputs must not follow its data, nor anything else within an instant. */
function findObstacle(block: Block, { clock, asynchronous, data }: Pins, nets: Nets): string | undefined {
  const { model } = block;
  const { ports } = model;
  if (block.parts) return 'it runs as several processes';
  if (model.registerAnalysis?.passesThrough(data.filter((port) => ports[port].direction !== 'output')))
    return 'its data reaches an output without a clock';
  const controls = [clock, ...asynchronous];
  if (model.registerAnalysis?.passesThrough(controls)) {
    const delays = model.lookahead?.leastDelays?.(controls);
    if (ports.some((port, index) => drives(port) && (delays?.[index] ?? 0) === 0)) {
      return 'its clock or an asynchronous pin reaches an output with no delay';
    }
  }
  const sharesVoltage = nets.of(block).some((net, index) => {
    const voltageDrivers = nets.all[net].pins.filter(({ port }) => drives(port) && port.kind === 'voltage');
    return drives(ports[index]) && voltageDrivers.some((pin) => pin.block !== block);
  });
  return sharesVoltage ? 'another block drives the voltage of one of its outputs' : undefined;
}
