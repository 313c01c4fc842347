import { Logic, LOGIC_LETTERS, type Ticks } from '../../contract';
import type { AssertionsWork } from '../../plan/checks';
import { TickWatcher, type WatchContext } from './tick-watcher';

/** Checks the `assert` commands of an IRSIM script. As in IRSIM, one sees nothing of what happens at its own time. */
export class Assertions extends TickWatcher {
  private next = 0;

  constructor(
    private readonly work: AssertionsWork,
    context: WatchContext,
  ) {
    super(work.portCount, false, context);
  }

  override finish(): void {
    super.finish();
    const [first, ...more] = this.work.assertions.slice(this.next);
    if (!first) return;
    const which = `at ${this.time(first.tick)}${more.length > 0 ? ` and ${more.length} more` : ''}`;
    const message = `the run ends at ${this.time(this.tick)}, so the assertion ${which} went unchecked`;
    this.report(first.tick, { kind: 'expectation', instance: first.instance, message }, first.at);
  }

  protected deadline(): Ticks {
    return Math.max(0, (this.work.assertions[this.next]?.tick ?? Infinity) - 1);
  }

  protected reach(): void {
    const { tick, name, instance, ports, bits, at } = this.work.assertions[this.next++];
    // IRSIM has no z, and before its first step every node is x.
    const levelAt = (port: number): Logic =>
      tick === 0 || this.values[port] === Logic.Z ? Logic.X : this.values[port];
    const found = ports.map((port, bit) => (bits[bit] === '-' ? '-' : LOGIC_LETTERS[levelAt(port)])).join('');
    if (found === bits) return;
    this.showPins(instance, tick, [{ name, ports }]);
    const message = `at ${this.time(tick)}, ${name} is ${found}, expected ${bits}`;
    this.report(tick, { kind: 'expectation', instance, message }, at);
  }

  protected endTick(): void {}
}
