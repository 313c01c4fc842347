import { Logic, type PartRegister } from '../../../backplane/contract';
import { Edge, Level, type Net, type Storage, type UdpTable } from '../../../netlist/gates';
import { UdpLogic } from '../udp';

type Trigger = PartRegister['trigger'];

/** What the inputs of one flip-flop or latch are for: nets, or places in a primitive's table. */
export interface Roles {
  readonly clock: number;
  readonly trigger: Trigger;
  readonly asynchronous: readonly number[];
}

const MOST_INPUTS_TRIED = 8;

/** `sourcesOf` gives the nets from which gates compute a net, itself included. */
export function storageRoles(
  { triggers, branches }: Storage,
  sourcesOf: (net: Net) => Set<Net>,
  wires: Int32Array,
): Roles | undefined {
  const conditions = branches.flatMap(({ condition }) => condition ?? []);
  if (triggers.length === 0) {
    const { condition, when = Level.One } = branches.findLast(({ data }) => data !== undefined) ?? {};
    if (condition === undefined) return undefined;
    const forcing = branches.filter((branch) => branch.condition !== condition);
    const asynchronous = forcing
      .flatMap((branch) => [branch.condition, branch.data])
      .filter((net) => net !== undefined);
    return { clock: condition, trigger: when === Level.One ? 'high' : 'low', asynchronous };
  }
  // The sets and resets are the triggers that the first branches test.
  const tested = new Set(conditions.slice(0, triggers.length - 1).flatMap((net) => [...sourcesOf(net)]));
  const [clock, ...more] = triggers.filter(({ net }) => !tested.has(wires[net]));
  if (!clock || more.length > 0 || (clock.edge !== Edge.Rising && clock.edge !== Edge.Falling)) return undefined;
  const loaded = branches.slice(0, triggers.length - 1).flatMap(({ data }) => data ?? []);
  return {
    clock: clock.net,
    trigger: clock.edge === Edge.Rising ? 'rising' : 'falling',
    asynchronous: [...triggers.filter((trigger) => trigger !== clock).map(({ net }) => net), ...loaded],
  };
}

/**
 * Tries each change of each input in each steady state. The clock's edge is the one change that can store either
 * level. An input that acts while the clock rests is asynchronous; one that acts only otherwise makes it a latch.
 */
export function primitiveRoles(table: UdpTable): Roles | undefined {
  const { inputCount } = table;
  if (inputCount > MOST_INPUTS_TRIED) return undefined;
  const logic = new UdpLogic(table);
  const packed = (bits: number): number => parseInt(bits.toString(2), 4);
  const effects: { input: number; after: number; stored: Logic }[] = [];
  for (let before = 0; before < 2 ** inputCount; before++) {
    for (const state of [Logic.Zero, Logic.One]) {
      if (logic.first(packed(before), state) !== state) continue;
      for (let input = 0; input < inputCount; input++) {
        const after = before ^ (1 << input);
        const stored = logic.next(packed(before), packed(after), state);
        if (stored === 1 - state) effects.push({ input, after, stored });
      }
    }
  }
  const levelOf = (bits: number, input: number): number => (bits >> input) & 1;
  const storesBoth = (input: number, level: number): boolean =>
    new Set(
      effects
        .filter((each) => each.input === input && levelOf(each.after, input) === level)
        .map(({ stored }) => stored),
    ).size === 2;
  const edges = Array.from({ length: 2 * inputCount }, (_, edge) => [edge >> 1, edge & 1]).filter(([input, level]) =>
    storesBoth(input, level),
  );
  if (edges.length !== 1) return undefined;
  const [[clock, active]] = edges;
  const others = effects.filter(({ input }) => input !== clock);
  const asynchronous = new Set(
    others.filter(({ after }) => levelOf(after, clock) !== active).map(({ input }) => input),
  );
  const isLatch = others.some(({ input }) => !asynchronous.has(input));
  const triggers: Trigger[] = isLatch ? ['low', 'high'] : ['falling', 'rising'];
  return { clock, trigger: triggers[active], asynchronous: [...asynchronous] };
}
