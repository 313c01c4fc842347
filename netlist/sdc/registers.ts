import { type GateCircuit, GateKind, type Net } from '../gates';
import { rolesOfUdp } from '../gates/udp-roles';
import { netsReadBy } from '../gates/wires';
import { Instance, type SdcObject } from './design';
import { reachedWithin, reaches } from './reach';

export type PinRole = 'clock' | 'async' | 'data' | 'output';

interface HolderNets extends Readonly<Record<Exclude<PinRole, 'output'>, readonly Net[]>> {
  readonly isLatch: boolean;
}

/** What the instances of a library cell that holds a state share. */
interface RegisterType {
  readonly isLatch: boolean;
  /** By the place of the pin. */
  readonly roles: readonly (PinRole | undefined)[];
}

function netsOfHolder(circuit: GateCircuit, gate: number): HolderNets {
  const data = [...netsReadBy(circuit, gate)];
  if (circuit.gateKinds.get(gate) === GateKind.Udp) {
    const roles = rolesOfUdp(circuit.udpTables[circuit.gateDetails.get(gate)]);
    const having = (kind: string): Net[] => data.filter((_, input) => roles[input]?.kind === kind);
    const isLatch = roles.some((role) => role?.kind === 'clock' && role.isLevelSensitive);
    return { isLatch, clock: having('clock'), async: having('reset'), data };
  }
  const { triggers, branches } = circuit.storages[circuit.gateDetails.get(gate)];
  const conditions = branches.flatMap(({ condition }) => condition ?? []);
  if (triggers.length === 0)
    return { isLatch: true, clock: conditions.slice(-1), async: conditions.slice(0, -1), data };
  const nets = triggers.map(({ net }) => net);
  const clock = nets.find((net) => nets.length === 1 || !conditions.includes(net)) ?? nets[0];
  return { isLatch: false, clock: [clock], async: nets.filter((net) => net !== clock), data };
}

/** Finds flip-flops and latches by their logic, since the checks of a Liberty file are not yet there. */
export class Registers {
  private readonly types = new Map<string, RegisterType | undefined>();

  /** Library cells and `reg`s, at any depth. */
  within(top: Instance): SdcObject[] {
    return top.modules().flatMap(({ cells }) => cells.all.filter((cell) => this.has(cell)));
  }

  has(cell: SdcObject): boolean {
    return cell instanceof Instance ? cell.isLeaf && this.typeOf(cell) !== undefined : cell.holder !== undefined;
  }

  isLatch(register: SdcObject): boolean {
    if (register instanceof Instance) return this.typeOf(register)!.isLatch;
    return netsOfHolder(register.parent!.circuit, register.holder!).isLatch;
  }

  /** A `reg` has no pins, and stands for them itself. */
  pinsOf(register: SdcObject, role: PinRole): SdcObject[] {
    if (!(register instanceof Instance)) return role === 'async' ? [] : [register];
    const { roles } = this.typeOf(register)!;
    return register.pins.all.filter((_, place) => roles[place] === role);
  }

  isClockedFrom(register: SdcObject, source: SdcObject): boolean {
    if (register instanceof Instance) {
      return this.pinsOf(register, 'clock').some(({ net }) => reaches(source, register, net!));
    }
    const { clock } = netsOfHolder(register.parent!.circuit, register.holder!);
    return clock.some((net) => reaches(source, register.parent!, net));
  }

  private typeOf(cell: Instance): RegisterType | undefined {
    if (!this.types.has(cell.type)) this.types.set(cell.type, describe(cell));
    return this.types.get(cell.type);
  }
}

function holdersIn({ holders, children, circuit }: Instance): HolderNets[] {
  const inner = children.all.filter((child) => child.circuit === circuit);
  return [...Array.from(holders, (gate) => netsOfHolder(circuit, gate)), ...inner.flatMap(holdersIn)];
}

function describe(cell: Instance): RegisterType | undefined {
  const holders = holdersIn(cell);
  if (holders.length === 0) return undefined;
  const roles = cell.pins.all.map((pin): PinRole | undefined => {
    if (pin.direction === 'output') return 'output';
    if (cell.parent!.circuit.supplies.of(pin.name)) return undefined;
    const reached = reachedWithin(cell, pin);
    const isIn = (nets: readonly Net[]): boolean => nets.some((net) => reached.has(net));
    return (['clock', 'async', 'data'] as const).find((role) => holders.some((holder) => isIn(holder[role])));
  });
  // A master and a slave make a flip-flop.
  return { isLatch: holders.length === 1 && holders[0].isLatch, roles };
}
