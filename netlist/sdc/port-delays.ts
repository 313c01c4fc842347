import type { Location } from '../../base/diagnostic';
import type { SdcPortDelay } from './constraints';
import type { SdcObject } from './design';
import { type Arguments, type Session, Unsupported } from './session';
import type { Definition } from './tcl/interpreter';

const FLAGS = '-clock= -clock_fall -rise -fall -min -max -add_delay -source_latency_included -network_latency_included';
const WORSE = { min: Math.min, max: Math.max };

interface Entry {
  readonly clock: string;
  readonly isClockFalling: boolean;
  readonly min: { rise?: number; fall?: number };
  readonly max: { rise?: number; fall?: number };
  at: Location;
}

/** Those of the inputs, or those of the outputs. */
export class PortDelays {
  private readonly byPort = new Map<SdcObject, Entry[]>();

  constructor(
    private readonly session: Session,
    private readonly direction: 'input' | 'output',
  ) {}

  get command(): Definition {
    return this.session.command(FLAGS, [2, 2], (args) => this.set(args));
  }

  finish(): SdcPortDelay[] {
    return [...this.byPort].flatMap(([{ name: port }, entries]) =>
      entries.map((entry) => {
        const bounds = (['min', 'max'] as const).flatMap((bound) => {
          const values = Object.values(entry[bound]);
          return values.length > 0 ? [[bound, WORSE[bound](...values)] as const] : [];
        });
        const { clock, isClockFalling, at } = entry;
        return { port, clock, isClockFalling, ...Object.fromEntries(bounds), at };
      }),
    );
  }

  private set(args: Arguments): void {
    const { session } = this;
    const { values, call } = args;
    const ticks = session.ticks(values[0]);
    if (!args.has('-clock')) throw new Unsupported('without -clock');
    const [clock, ...others] = session.clockNames(args.get('-clock')!, call);
    if (others.length > 0) throw new Unsupported('with several clocks');
    const ports = session.resolveOnly(values[1], ['port'], call);
    if (clock === undefined) return;
    const [isClockFalling, adds] = [args.has('-clock_fall'), args.has('-add_delay')];
    for (const port of ports) {
      if (port.direction !== this.direction && port.direction !== 'inout') {
        session.ignore(`${call.name} on an ${port.direction}`, call.at);
        continue;
      }
      // `all_inputs` includes the clock, which is not late against itself.
      if (this.direction === 'input' && session.clocks.get(clock)?.sources.includes(port)) continue;
      const entries = this.byPort.get(port) ?? [];
      const same = entries.find((one) => one.clock === clock && one.isClockFalling === isClockFalling);
      const entry = same ?? { clock, isClockFalling, min: {}, max: {}, at: call.at };
      this.byPort.set(port, !adds ? [entry] : same ? entries : [...entries, entry]);
      entry.at = call.at;
      for (const bound of args.among('min', 'max')) {
        const delays: Entry['min'] = entry[bound];
        for (const edge of args.among('rise', 'fall')) {
          delays[edge] = adds ? WORSE[bound](ticks, delays[edge] ?? ticks) : ticks;
        }
      }
    }
  }
}
