import { type Diagnostics, didYouMean } from '../../../base/diagnostic';
import { UnionFind } from '../../../base/union-find';
import {
  type AnalogDevice,
  type Bipolar,
  type Circuit,
  type ControlledSource,
  type Coupling,
  type Named,
  pathOf,
  type Source,
} from '../../../netlist/spice/circuit';
import { JunctionLibrary } from '../devices/junction-models';
import { End, type FlowModel } from '../devices/sources';
import { type Design, type Element, GROUND, type Passive } from './design';
import { NONE, type Wiring } from './wiring';

const keyOf = (named: Pick<Named, 'scope' | 'name'>): string => pathOf(named).toLowerCase();

/** Makes the elements of a circuit. It adds to the lists of nodes and of passives that it is given. */
export class ElementBuilder {
  readonly elements: Element[] = [];
  /** The voltage sources that have become branches, since their current controls something. */
  readonly sensed = new Set<Source>();
  /** They set the voltages of those branches. */
  readonly levels: Source[] = [];
  /** The `ic=` of inductors, by the node of their current. */
  readonly initialAmperes = new Map<number, number>();
  private readonly branches = new Map<string, { readonly node: number; readonly henries: number }>();

  constructor(
    private readonly circuit: Circuit,
    private readonly nodeNames: string[],
    private readonly passives: Passive[],
    private readonly diagnostics: Diagnostics,
  ) {}

  addJunctions(): void {
    const { circuit } = this;
    const library = new JunctionLibrary(circuit.options, this.diagnostics);
    for (const diode of circuit.diodes) {
      const { model, ohms } = library.diodeOf(diode);
      this.elements.push({ model, nodes: [this.inside(diode, 'anode', diode.positive, ohms), diode.negative] });
    }
    for (const device of circuit.analogDevices) if (device.kind === 'bipolar') this.addBipolar(device, library);
    library.warnings.report(this.diagnostics);
  }

  addBranches(): void {
    const { analogDevices, voltageSources, resistors } = this.circuit;
    const wanted = new Set<string>();
    for (const device of analogDevices) {
      if (device.kind === 'controlled') for (const name of device.sensed) wanted.add(keyOf({ ...device, name }));
      if (device.kind === 'controlled' && device.gives === 'voltage') this.addBranch(device, device.terminals, 0);
      if (device.kind !== 'inductor') continue;
      const node = this.addBranch(device, device.terminals, device.henries / device.multiplier);
      if (device.initialAmperes) this.initialAmperes.set(node, device.initialAmperes * device.multiplier);
    }
    for (const source of wanted.size > 0 ? voltageSources : []) {
      if (!wanted.has(keyOf(source))) continue;
      this.sensed.add(source);
      const positive = this.addBranch(source, [source.positive, source.negative], 0);
      this.levels.push({ ...source, positive, negative: GROUND });
    }
    for (const device of analogDevices) {
      if (device.kind === 'controlled') this.addControlled(device);
      if (device.kind === 'coupling') this.addCoupling(device);
    }
    for (const { positive, negative, ohms } of resistors) {
      if (ohms < 0)
        this.addFlow([positive, negative, positive, negative], { coefficients: [1 / ohms], factors: [[0]] });
    }
  }

  private addBipolar(device: AnalogDevice<Bipolar>, library: JunctionLibrary): void {
    const { model, collectorOhms, emitterOhms } = library.bipolarOf(device);
    const [collector, base, emitter, substrate] = device.terminals;
    const nodes = [
      this.inside(device, 'collector', collector, collectorOhms),
      model.baseOhms > 0 ? this.addNode(device, 'base') : base,
      this.inside(device, 'emitter', emitter, emitterOhms),
    ];
    this.elements.push({ model, nodes: [...nodes, substrate, base] });
  }

  private addBranch(device: Named, [positive, negative]: readonly number[], henries: number): number {
    const node = this.addNode(device, 'branch');
    this.branches.set(keyOf(device), { node, henries });
    const source = { name: pathOf(device), at: device.at };
    this.elements.push({ model: { kind: 'branch', henries }, nodes: [positive, negative, node], source });
    return node;
  }

  private addControlled(device: AnalogDevice<ControlledSource>): void {
    const { terminals, sensed, gives, multiplier } = device;
    const currents = sensed.flatMap((name) => [this.branchOf(device, name, 'voltage source')?.node ?? GROUND, GROUND]);
    const controls = [...terminals.slice(2), ...currents];
    const ends = gives === 'voltage' ? [this.branches.get(keyOf(device))!.node, GROUND] : terminals.slice(0, 2);
    const all = productsOf(controls.length / 2, device.coefficients.length);
    const terms = [...all.keys()].filter((term) => device.coefficients[term] !== 0);
    // Copies in parallel share a sensed current, and add up their own.
    const [outer, inner] = [gives === 'current' ? multiplier : 1, sensed.length > 0 ? 1 / multiplier : 1];
    this.addFlow([...ends, ...controls], {
      coefficients: terms.map((term) => outer * device.coefficients[term] * inner ** all[term].length),
      factors: terms.map((term) => all[term]),
    });
  }

  private addCoupling(device: AnalogDevice<Coupling>): void {
    const coils = device.inductors.flatMap((name) => this.branchOf(device, name, 'inductor') ?? []);
    for (const one of coils) {
      for (const other of coils) {
        const henries = device.coefficient * Math.sqrt(Math.abs(one.henries * other.henries));
        if (one !== other) this.addFlow([one.node, GROUND, other.node], { henries });
      }
    }
  }

  private addFlow(nodes: readonly number[], parts: Partial<FlowModel>): void {
    this.elements.push({ model: { kind: 'flow', coefficients: [], factors: [], henries: 0, ...parts }, nodes });
  }

  private branchOf(user: Named, name: string, kind: string): { node: number; henries: number } | undefined {
    const branch = this.branches.get(keyOf({ ...user, name }));
    if (branch && (kind !== 'inductor' || /(^|\.)l[^.]*$/i.test(name))) return branch;
    const { voltageSources, analogDevices } = this.circuit;
    const beside = [...voltageSources, ...analogDevices].filter(({ scope }) => scope === user.scope);
    const hint = didYouMean(
      name,
      beside.map((each) => each.name),
    );
    this.diagnostics.error('unknown-branch', `there is no ${kind} "${name}" beside "${pathOf(user)}"`, user.at, hint);
    return undefined;
  }

  private inside(device: Named, part: string, outer: number, ohms: number): number {
    if (!(ohms > 0)) return outer;
    const node = this.addNode(device, part);
    this.passives.push({ positive: outer, negative: node, siemens: 1 / ohms, farads: 0, initialVolts: undefined });
    return node;
  }

  private addNode(device: Named, part: string): number {
    return this.nodeNames.push(`${pathOf(device)}#${part}`) - 1;
  }
}

/** The first terms of a polynomial in SPICE's order, each as the controls that it multiplies. */
function productsOf(controlCount: number, termCount: number): number[][] {
  const terms: number[][] = [[]];
  for (let stem = 0; terms.length < termCount; stem++) {
    for (let control = terms[stem].at(-1) ?? 0; control < controlCount; control++)
      terms.push([...terms[stem], control]);
  }
  return terms.slice(0, termCount);
}

/** A loop of branches that only set voltages leaves its current open. */
export function refuseSourceLoops({ elements, nodeNames }: Design, { leader }: Wiring, diagnostics: Diagnostics): void {
  const held = new UnionFind(elements.length > 0 ? leader.length : 0);
  for (const { model, nodes, source } of elements) {
    if (model.kind !== 'branch' || model.henries !== 0) continue;
    const [one, other] = nodes.map((node) => held.find(leader[node] === NONE ? GROUND : leader[node]));
    if (one !== other) held.join(one, other);
    else {
      const message = `"${source?.name}" closes a loop of voltage sources at node "${nodeNames[nodes[End.Positive]]}"`;
      diagnostics.error('source-loop', message, source?.at, 'remove one of them, or put a resistor in the loop');
    }
  }
}

/** A diode on a supply, which in logic is only a load. */
export function isClamp(model: Element['model'], nodes: readonly number[], isConstant: Uint8Array): boolean {
  return model.kind === 'diode' && nodes.some((node) => isConstant[node] === 1);
}
