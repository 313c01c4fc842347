import type { Instant, Ticks } from './time';

export interface Appointment extends Instant {
  /** Set by the agenda. */
  order: number;
}

/** Future events in a binary heap. Those of one instant come out in the order in which they went in. */
export class Agenda<Event extends Appointment> {
  private readonly heap: Event[] = [];
  private added = 0;

  get first(): Event | undefined {
    return this.heap.length > 0 ? this.heap[0] : undefined;
  }

  add(event: Event): void {
    const { heap } = this;
    event.order = this.added++;
    let place = heap.length;
    for (; place > 0 && comesBefore(event, heap[(place - 1) >> 1]); place = (place - 1) >> 1) {
      heap[place] = heap[(place - 1) >> 1];
    }
    heap[place] = event;
  }

  /** Removes the first event, if it belongs to that instant. */
  takeAt(tick: Ticks, delta: number): Event | undefined {
    const { heap, first } = this;
    if (!first || first.tick !== tick || first.delta !== delta) return undefined;
    const last = heap.pop()!;
    let place = 0;
    for (let child = 1; child < heap.length; place = child, child = 2 * child + 1) {
      if (child + 1 < heap.length && comesBefore(heap[child + 1], heap[child])) child++;
      if (!comesBefore(heap[child], last)) break;
      heap[place] = heap[child];
    }
    if (heap.length > 0) heap[place] = last;
    return first;
  }
}

function comesBefore(one: Appointment, other: Appointment): boolean {
  return (one.tick - other.tick || one.delta - other.delta || one.order - other.order) < 0;
}
