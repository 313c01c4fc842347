import { boundaryOf } from './boundary';
import { type Circuit, GROUND, type NodeIndex } from './circuit';
import { unbiasedFarads } from './diodes';
import { gateFaradsOf } from './pin-load';

/** A resistor up to this size that leads to no supply is wiring. */
const MOST_WIRING_OHMS = 200;
/** A capacitor to another signal is a stray one up to this size, and counts as if it led to ground. */
const MOST_STRAY_FARADS = 5e-15;

/** What a circuit does to the net on one of its pins. It draws `siemens` times the voltage, less `amperes`. */
export interface PortLoad {
  readonly farads: number;
  readonly siemens: number;
  readonly amperes: number;
  /** The circuit can move the net, or draws more from it than a capacitor does. */
  readonly conducts: boolean;
  /** The three figures are all that it does. */
  readonly isWhole: boolean;
}

/** Finds the loads on a circuit's nodes. `tied` are the supplies that the circuit does not drive itself. */
export class PortLoads {
  /** The nodes that voltage sources hold, whatever is drawn from them. */
  readonly held: ReadonlySet<NodeIndex>;
  private readonly rails: Map<NodeIndex, number>;
  /** The nodes on which something conducts, other than a resistor or a diode. */
  private readonly active = new Set<NodeIndex>();
  private readonly gateFarads = new Map<NodeIndex, number>();
  private readonly branches = new Map<NodeIndex, Branch[]>();

  constructor(circuit: Circuit, tied: ReadonlyMap<NodeIndex, number>) {
    const { mosfets, resistors, capacitors, diodes, voltageSources, others } = circuit;
    this.rails = new Map([[GROUND, 0], ...tied]);
    for (const { positive, negative, waveform } of voltageSources)
      if (negative === GROUND && waveform.kind === 'dc') this.rails.set(positive, waveform.level);
    const analogDevices = circuit.analogDevices.filter(({ kind }) => kind === 'controlled');
    const { drivenNodes, conduction } = boundaryOf({ ...circuit, resistors: [], diodes: [], analogDevices });
    const { links } = conduction();
    this.held = drivenNodes;
    for (const { one, other, bulk = one } of links) this.active.add(one).add(other).add(bulk);
    for (const { terminals } of others) for (const node of terminals) this.active.add(node);
    for (const { kind, terminals } of circuit.analogDevices)
      if (kind !== 'controlled') for (const node of terminals) this.active.add(node);
    for (const mosfet of mosfets)
      this.gateFarads.set(mosfet.gate, (this.gateFarads.get(mosfet.gate) ?? 0) + gateFaradsOf(mosfet));
    for (const { positive, negative, ohms } of resistors) this.addBranch(positive, negative, { ohms });
    for (const { positive, negative, farads } of capacitors) this.addBranch(positive, negative, { farads });
    for (const diode of diodes) {
      const { positive, negative } = diode;
      const isClamp = this.rails.get(positive) === 0 || (this.rails.get(negative) ?? 0) > 0;
      if (isClamp) this.addBranch(positive, negative, { farads: unbiasedFarads(diode) });
      else this.active.add(positive).add(negative);
    }
  }

  at(pin: NodeIndex): PortLoad {
    const wire = new Set([pin]);
    for (const node of wire) {
      for (const { to, ohms = Infinity } of this.branches.get(node) ?? [])
        if (ohms <= MOST_WIRING_OHMS && !this.rails.has(to)) wire.add(to);
    }
    const load = { farads: 0, siemens: 0, amperes: 0, isWhole: true };
    for (const node of wire) {
      load.farads += this.gateFarads.get(node) ?? 0;
      load.isWhole &&= !this.active.has(node);
      for (const { to, ohms, farads = 0 } of this.branches.get(node) ?? []) {
        if (wire.has(to)) continue;
        const volts = this.rails.get(to);
        load.farads += farads;
        if (volts === undefined || ohms === 0) load.isWhole &&= farads > 0 && farads <= MOST_STRAY_FARADS;
        else if (ohms !== undefined) {
          load.siemens += 1 / ohms;
          load.amperes += volts / ohms;
        }
      }
    }
    return { ...load, conducts: !load.isWhole || load.siemens > 0 };
  }

  private addBranch(one: NodeIndex, other: NodeIndex, value: Omit<Branch, 'to'>): void {
    for (const [from, to] of [
      [one, other],
      [other, one],
    ]) {
      if (!this.branches.has(from)) this.branches.set(from, []);
      this.branches.get(from)!.push({ to, ...value });
    }
  }
}

/** A resistor or a capacitor, as one of its ends sees it. */
interface Branch {
  readonly to: NodeIndex;
  readonly ohms?: number;
  readonly farads?: number;
}

/** The voltage of each supply that is tied by name. */
export function tiedVolts(
  tied: ReadonlyMap<NodeIndex, 'power' | 'ground'>,
  supplyVolts: number,
): Map<NodeIndex, number> {
  return new Map(Array.from(tied, ([node, supply]) => [node, supply === 'power' ? supplyVolts : 0]));
}
