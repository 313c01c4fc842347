import { type Partition } from '../../../backplane/contract';
import { groupByKey, type Groups, rowsOf } from '../../../netlist/gates/int-list';
import { type Design, GROUND, type Passive, type Transistor } from '../circuit/design';
import { NONE } from '../circuit/wiring';
import { gateFarads } from '../devices/device';
import type { SwecElements } from './elements';

/** As the gate of a copied transistor: a source at the full swing. */
export const HIGH = -2;

/** At the coarser accuracies, the feeders of a part's copies may add this share of its transistors, or this number. */
const MOST_FEEDER_SHARE = 0.05;
const FEEDERS_ALWAYS_ALLOWED = 500;
const COARSE_TOLERANCE_SHARE = 0.005;

/** What one part simulates, on the nodes of the whole. */
export interface Contents {
  /** By region: 1 for its own, and for those of which it has a copy. */
  readonly hasRegion: Uint8Array;
  readonly transistors: Transistor[];
  readonly passives: Passive[];
  /** Its own nodes whose load is only estimated. */
  readonly estimated: ReadonlySet<number>;
}

/**
 * A gate's load on its driver depends on how its own drain moves. So a part runs a copy of each region of a later part
 * that it drives, which is there only to be that load, and if it can, of the regions that feed the copy's other inputs.
 * A region that the part also reads, as it may around a flip-flop, is not copied, and loads it as a plain capacitance.
 */
export class Overlap {
  private readonly transistorsOfRegion: Groups;
  private readonly partOfRegion: Int32Array;

  constructor(
    private readonly elements: SwecElements,
    private readonly partition: Partition,
  ) {
    const { partOf } = partition;
    const { design, regionOf } = elements;
    const regions = Int32Array.from(design.transistors, (transistor) => this.regionOf(transistor));
    this.transistorsOfRegion = groupByKey(regions, regionOf.length);
    this.partOfRegion = new Int32Array(regionOf.length).fill(NONE);
    regionOf.forEach((region, node) => region === NONE || (this.partOfRegion[region] = partOf[node]));
  }

  contentsOf(part: number): Contents {
    const { elements, partOfRegion } = this;
    const { design, regionOf } = elements;
    const { partOf, parts } = this.partition;
    const isTrue = Uint8Array.from(partOfRegion, (owner) => Number(owner === part));
    for (const node of parts[part].register?.copies ?? []) isTrue[regionOf[node]] = 1;
    const isRead = new Set(design.transistors.flatMap((each) => (isTrue[this.regionOf(each)] ? each.gate : [])));
    const readRegions = new Set([...isRead].map((node) => regionOf[node]));
    const hasRegion = isTrue.slice();
    for (const transistor of design.transistors) {
      const region = this.regionOf(transistor);
      if (isTrue[regionOf[transistor.gate]] && !readRegions.has(region)) hasRegion[region] = 1;
    }
    const isKnown = (node: number): boolean =>
      regionOf[node] === NONE ||
      isRead.has(node) ||
      hasRegion[regionOf[node]] === 1 ||
      this.precedes(partOf[node], part);

    const feeders = part < this.partition.stageCount ? this.feedersOf(hasRegion, isKnown) : [];
    const canCopy = feeders.every((region) => !readRegions.has(region) && !elements.sharedRegions.has(region));
    if (canCopy && this.isAffordable(feeders, isTrue)) for (const region of feeders) hasRegion[region] = 1;

    const estimated = new Set<number>();
    const transistors: Transistor[] = [];
    const passives = design.passives.filter((passive) => hasRegion[regionOf[elements.ownerOfBranch(passive)]]);
    for (const transistor of design.transistors) {
      const { gate, device } = transistor;
      const region = this.regionOf(transistor);
      if (hasRegion[region]) {
        transistors.push(isKnown(gate) ? transistor : { ...transistor, gate: this.restingLevelOf(gate, region) });
      }
      if (hasRegion[region] && !isKnown(gate)) {
        for (const other of this.transistorsOf(region)) if (isTrue[regionOf[other.gate]]) estimated.add(other.gate);
      }
      if (hasRegion[regionOf[gate]] && !hasRegion[region]) {
        if (isTrue[regionOf[gate]]) estimated.add(gate);
        passives.push({
          positive: gate,
          negative: GROUND,
          siemens: 0,
          farads: gateFarads(device),
          initialVolts: undefined,
        });
      }
    }
    return { hasRegion, transistors, passives, estimated };
  }

  /** The regions that make the unknown inputs of those that a part has, and so on back to known nodes. */
  private feedersOf(hasRegion: Uint8Array, isKnown: (node: number) => boolean): number[] {
    const regions = new Set([...hasRegion.keys()].filter((region) => hasRegion[region]));
    for (const region of regions) {
      for (const { gate } of this.transistorsOf(region)) if (!isKnown(gate)) regions.add(this.elements.regionOf[gate]);
    }
    return [...regions].filter((region) => !hasRegion[region]);
  }

  private isAffordable(feeders: readonly number[], isTrue: Uint8Array): boolean {
    const { design } = this.elements;
    if (!isCoarse(design)) return true;
    const ownCount = design.transistors.filter((each) => isTrue[this.regionOf(each)]).length;
    const count = feeders.reduce((sum, region) => sum + this.transistorsOf(region).length, 0);
    return count <= Math.max(FEEDERS_ALWAYS_ALLOWED, MOST_FEEDER_SHARE * ownCount);
  }

  private transistorsOf(region: number): Transistor[] {
    return Array.from(rowsOf(this.transistorsOfRegion, region), (row) => this.elements.design.transistors[row]);
  }

  /** Whether a part may listen to another without closing a loop, or giving a barrier more data. */
  private precedes(sender: number, part: number): boolean {
    const { stageCount } = this.partition;
    return part < stageCount && (sender < part || sender >= stageCount);
  }

  private regionOf(transistor: Transistor): number {
    const owner = this.elements.ownerOf(transistor);
    return owner === NONE ? NONE : this.elements.regionOf[owner];
  }

  /** A copy's input that only a later part knows is held where it lets the others through: low in a NOR, else high. */
  private restingLevelOf(gate: number, region: number): number {
    const all = this.transistorsOf(region);
    const isBypass = (one: Transistor): boolean =>
      one.gate === gate &&
      one.device.polarity > 0 &&
      all.some((other) => other.gate !== gate && areParallel(one, other));
    return all.some(isBypass) ? GROUND : HIGH;
  }
}

export function isCoarse({ toleranceVolts, swingVolts }: Design): boolean {
  return toleranceVolts > COARSE_TOLERANCE_SHARE * swingVolts;
}

function areParallel(one: Transistor, other: Transistor): boolean {
  const ends = [other.outerDrain, other.outerSource];
  return (
    one.device.polarity === other.device.polarity && ends.includes(one.outerDrain) && ends.includes(one.outerSource)
  );
}
