import { type ReadRequest, readCircuit } from '../../adapters/gate/read';
import { UnionFind } from '../../base/union-find';
import { Edge, type GateCircuit, GateKind, type Net, NO_NET, type Storage } from '../../netlist/gates';
import { rolesOfUdp } from '../../netlist/gates/udp-roles';
import { formatBitName } from '../../netlist/names';
import type { Constraints } from '../../netlist/sdc/constraints';
import { type Input, type Role, roleByName, type Survey } from './survey';

const DATA: Role = { kind: 'data' };
const FEMTOSECONDS_PER_TICK = 1000;

export function surveyGates(request: Omit<ReadRequest, 'femtosecondsPerTick'>): Survey {
  const { circuit, format, constraints } = readCircuit({ ...request, femtosecondsPerTick: FEMTOSECONDS_PER_TICK });
  const tracer = new Tracer(circuit);
  const ports = circuit.ports();
  const buses = new Map<string, Input[]>();
  const outputs = new Set<string>();
  for (const port of ports) {
    const named = port.index === undefined ? roleByName(port.name) : DATA;
    const isSupply = named.kind === 'power' || named.kind === 'ground';
    if (port.direction === 'output' || (port.direction === 'inout' && !isSupply)) {
      outputs.add(port.name);
      continue;
    }
    const name = formatBitName(port);
    const stated = constraints && statedRole(name, constraints);
    const traced = stated ?? (isSupply ? undefined : tracer.roleOf(port.net));
    if (!buses.has(port.name)) buses.set(port.name, []);
    buses.get(port.name)!.push({ name, role: traced ?? named, isTraced: traced !== undefined });
  }
  return {
    adapter: 'gate',
    top: format === 'bench' ? undefined : circuit.scopeCells[0],
    inputs: [...buses].flatMap(([name, bits]) => (bits.some(({ isTraced }) => isTraced) ? bits : { ...bits[0], name })),
    outputs: [...outputs],
    probes: [...new Set(ports.map(({ name }) => name))],
    hasStorage: circuit.storages.length > 0 || circuit.udpTables.some(({ sequential }) => sequential),
  };
}

/** Follows the clock, set and reset pins of all storage back through buffers and inverters. */
class Tracer {
  private readonly wires: UnionFind;
  /** By wire: the buffer or inverter that drives it, or -1. */
  private readonly buffers: Int32Array;
  private readonly roles = new Map<Net, Role>();

  constructor(private readonly circuit: GateCircuit) {
    const { pinInnerNets, pinOuterNets, joinedNets, gateKinds, gateOutputs, gateDetails, gateCount } = circuit;
    this.wires = new UnionFind(circuit.netCount);
    pinOuterNets.view().forEach((outer, pin) => outer !== NO_NET && this.wires.join(outer, pinInnerNets.get(pin)));
    for (let at = 0; at < joinedNets.length; at += 2) this.wires.join(joinedNets.get(at), joinedNets.get(at + 1));
    for (const { delayed, source } of circuit.delayedSignals) this.wires.join(delayed, source);

    this.buffers = new Int32Array(circuit.netCount).fill(-1);
    for (let gate = 0; gate < gateCount; gate++) {
      if (this.inverts(gate) !== undefined) this.buffers[this.wires.find(gateOutputs.get(gate))] = gate;
    }

    for (const storage of circuit.storages) this.markStorage(storage);
    const udpRoles = circuit.udpTables.map(rolesOfUdp);
    for (let gate = 0; gate < gateCount; gate++) {
      if (gateKinds.get(gate) !== GateKind.Udp) continue;
      udpRoles[gateDetails.get(gate)].forEach((role, input) => role && this.mark(circuit.inputsOf(gate)[input], role));
    }
  }

  roleOf(net: Net): Role | undefined {
    return this.roles.get(this.wires.find(net));
  }

  private markStorage({ triggers, branches }: Storage): void {
    const tested = branches.flatMap(({ condition }) => (condition === undefined ? [] : this.sourceOf(condition).wire));
    const clocks = triggers.filter(({ net }) => triggers.length === 1 || !tested.includes(this.sourceOf(net).wire));
    for (const trigger of triggers) {
      const activeLevel = trigger.edge === Edge.Falling ? 0 : 1;
      if (!clocks.includes(trigger)) this.mark(trigger.net, { kind: 'reset', activeLevel });
      else if (clocks.length === 1) this.mark(trigger.net, { kind: 'clock' });
    }
  }

  private mark(net: Net, role: Role): void {
    const { wire, isInverted } = this.sourceOf(net);
    if (this.roles.get(wire)?.kind === 'clock') return;
    const flips = role.kind === 'reset' && isInverted;
    this.roles.set(wire, flips ? { kind: 'reset', activeLevel: role.activeLevel ? 0 : 1 } : role);
  }

  /** Undefined for a gate that is neither a buffer nor an inverter. */
  private inverts(gate: number): boolean | undefined {
    const kind = this.circuit.gateKinds.get(gate);
    if (kind === GateKind.Buf || kind === GateKind.Copy || kind === GateKind.Not) return kind === GateKind.Not;
    const table = kind === GateKind.Udp ? this.circuit.udpTables[this.circuit.gateDetails.get(gate)] : undefined;
    if (table?.inputCount !== 1 || table.sequential) return undefined;
    return table.rows.some(({ inputs, output }) => inputs[0] === '0' && output === '1');
  }

  private sourceOf(net: Net): { wire: Net; isInverted: boolean } {
    let wire = this.wires.find(net);
    let isInverted = false;
    for (const seen = new Set<Net>(); this.buffers[wire] >= 0 && !seen.has(wire);) {
      const gate = this.buffers[wire];
      seen.add(wire);
      if (this.inverts(gate)) isInverted = !isInverted;
      wire = this.wires.find(this.circuit.inputsOf(gate)[0]);
    }
    return { wire, isInverted };
  }
}

function statedRole(port: string, { clocks, inputDelays }: Constraints): Role | undefined {
  const { name, period } = clocks.find(({ sources }) => sources.includes(port)) ?? {};
  if (!period) return undefined;
  const toNs = (ticks: number): number => (ticks * FEMTOSECONDS_PER_TICK) / 1e6;
  const delays = inputDelays.flatMap(({ clock, max = 0 }) => (clock === name && max > 0 && max < period ? max : []));
  const inputDelayNs = delays.length > 0 ? toNs(delays.reduce((least, one) => Math.min(least, one))) : undefined;
  return { kind: 'clock', periodNs: toNs(period), inputDelayNs };
}
