import { Logic, type PartRegister } from '../../../backplane/contract';
import {
  type GateCircuit,
  GateKind,
  groupByKey,
  type Groups,
  type Net,
  rowsOf,
  type UdpTable,
} from '../../../netlist/gates';
import { netsReadBy, type Wire } from '../../../netlist/gates/wires';
import { UdpLogic } from '../udp';
import { primitiveRoles, type Roles, storageRoles } from './holder-roles';

const OPPOSITES = { rising: 'falling', falling: 'rising', high: 'low', low: 'high' } as const;

/** Tells, from their gates, which sets of instances are registers. */
export class RegisterFinder {
  private readonly drivers: Groups;
  private readonly gatesBySet: Groups;
  /** The sources of the delayed nets of `$setuphold`, which no gate drives. */
  private readonly delayedSources: ReadonlyMap<Wire, Net>;
  private readonly rolesOfTable = new Map<UdpTable, Roles | undefined>();

  /** `wires` run through the pins of the sets' instances. A gate in no set has -1. */
  constructor(
    private readonly circuit: GateCircuit,
    private readonly wires: Int32Array,
    private readonly setOfGate: Int32Array,
    setCount: number,
  ) {
    const driven = circuit.gateOutputs.view().map((net, gate) => (setOfGate[gate] < 0 ? -1 : wires[net]));
    this.drivers = groupByKey(driven, circuit.netCount);
    this.gatesBySet = groupByKey(setOfGate, setCount);
    this.delayedSources = new Map(circuit.delayedSignals.map(({ source, delayed }) => [wires[delayed], source]));
  }

  /** Its clock and asynchronous wires, if all its storage is on one input and no other reaches an output past that. */
  find(set: number, inputs: ReadonlySet<Wire>, outputs: readonly Wire[]): Roles | undefined {
    const asynchronous = new Set<Wire>();
    let found: Pick<PartRegister, 'clock' | 'trigger'> | undefined;
    for (const gate of rowsOf(this.gatesBySet, set)) {
      if (!this.holdsState(gate)) continue;
      const roles = this.rolesOf(gate, set);
      const own = roles && this.traceClock(roles, set);
      found ??= own;
      if (!own || own.clock !== found!.clock || own.trigger !== found!.trigger) return undefined;
      for (const wire of this.sourcesOf(roles.asynchronous, set)) if (inputs.has(wire)) asynchronous.add(wire);
    }
    if (!found || !inputs.has(found.clock) || asynchronous.has(found.clock)) return undefined;
    const passesThrough = [...this.sourcesOf(outputs, set)].some((wire) => inputs.has(wire) && !asynchronous.has(wire));
    return passesThrough ? undefined : { ...found, asynchronous: [...asynchronous] };
  }

  private tableOf(gate: number): UdpTable | undefined {
    const { circuit } = this;
    return circuit.gateKinds.get(gate) === GateKind.Udp ? circuit.udpTables[circuit.gateDetails.get(gate)] : undefined;
  }

  private holdsState(gate: number): boolean {
    return this.circuit.gateKinds.get(gate) === GateKind.Storage || this.tableOf(gate)?.sequential === true;
  }

  private rolesOf(gate: number, set: number): Roles | undefined {
    const { circuit, rolesOfTable } = this;
    const table = this.tableOf(gate);
    if (!table)
      return storageRoles(
        circuit.storages[circuit.gateDetails.get(gate)],
        (net) => this.sourcesOf([net], set),
        this.wires,
      );
    if (!rolesOfTable.has(table)) rolesOfTable.set(table, primitiveRoles(table));
    const roles = rolesOfTable.get(table);
    const nets = circuit.inputsOf(gate);
    return (
      roles && { ...roles, clock: nets[roles.clock], asynchronous: roles.asynchronous.map((input) => nets[input]) }
    );
  }

  private driversOf(wire: Wire, set: number): Int32Array {
    return rowsOf(this.drivers, wire).filter((gate) => this.setOfGate[gate] === set);
  }

  /** The wires that reach some nets through the set's plain gates. */
  private sourcesOf(nets: readonly Net[], set: number): Set<Wire> {
    const sources = new Set(nets.map((net) => this.wires[net]));
    for (const wire of sources) {
      sources.add(this.wires[this.delayedSources.get(wire) ?? wire]);
      for (const gate of this.driversOf(wire, set)) {
        if (!this.holdsState(gate)) for (const net of netsReadBy(this.circuit, gate)) sources.add(this.wires[net]);
      }
    }
    return sources;
  }

  /** Follows a clock back through buffers and inverters. */
  private traceClock({ clock, trigger }: Roles, set: number): Pick<PartRegister, 'clock' | 'trigger'> | undefined {
    const seen = new Set<Wire>();
    for (let wire = this.wires[clock]; !seen.has(wire);) {
      seen.add(wire);
      const [gate, rival] = this.driversOf(wire, set);
      const source = this.delayedSources.get(wire);
      if (gate === undefined && source === undefined) return { clock: wire, trigger };
      if (rival !== undefined) break;
      const inverts = gate === undefined ? false : this.inverts(gate);
      if (inverts === undefined) break;
      if (inverts) trigger = OPPOSITES[trigger];
      wire = this.wires[source ?? this.circuit.inputsOf(gate)[0]];
    }
    return undefined;
  }

  /** Undefined for a gate that is neither a buffer nor an inverter. */
  private inverts(gate: number): boolean | undefined {
    if (this.circuit.inputsOf(gate).length !== 1 || this.holdsState(gate)) return undefined;
    const table = this.tableOf(gate);
    if (table) return new UdpLogic(table).output(Logic.Zero) === Logic.One;
    return [GateKind.Not, GateKind.Nand, GateKind.Nor, GateKind.Xnor].includes(this.circuit.gateKinds.get(gate));
  }
}
