import type { ElementGraph, FoundFlipFlops } from '../../contract';
import { Partitioner, type ScoredPartition } from './partitioner';
import { MOST_DOMAINS } from './storage';

/** Partitions a circuit of transistors with its heavy loops opened at the flip-flops that are found in it. */
export class TransistorLoops {
  private readonly partitioner: Partitioner;

  private constructor(
    elements: ElementGraph,
    private readonly flipFlops: FoundFlipFlops,
  ) {
    this.partitioner = new Partitioner({ ...elements, ...flipFlops.storage });
  }

  /** Gives nothing for gates, which state their storage, or if no flip-flop is found. */
  static of(elements: ElementGraph): TransistorLoops | undefined {
    const flipFlops = elements.survey?.flipFlops(MOST_DOMAINS);
    return flipFlops && new TransistorLoops(elements, flipFlops);
  }

  /** Partitions in two parts of logic, in four, and so on up to `most`. */
  *doublings(most: number): Generator<ScoredPartition> {
    for (let count = 2; count <= most; count *= 2) yield this.split(count);
  }

  split(count: number): ScoredPartition {
    const partition = this.partitioner.split(count);
    const parts = partition.parts.map((part, index) => {
      const isInPart = (element: number): boolean => partition.partOf[element] === index;
      return part.storing < 0 ? part : { ...part, register: this.flipFlops.registerOf(part.storing, isInPart) };
    });
    return { ...partition, parts, lacksResets: partition.shadowWork > 0 && !this.flipFlops.allHaveResets };
  }
}

/** Makes `count` parts of logic where the design allows. Flip-flops are looked for only if a piece is too heavy. */
export function splitInto(count: number, elements: ElementGraph): ScoredPartition {
  const partitioner = new Partitioner(elements);
  const opened = partitioner.hasHeavyPiece(count) ? TransistorLoops.of(elements)?.split(count) : undefined;
  return opened && opened.stageCount > 1 ? opened : partitioner.split(count);
}
