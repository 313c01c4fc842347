import type { Location } from '../../base/diagnostic';
import type { Constraints, SdcUncertainty } from './constraints';
import { pathOf } from './design';
import { type Arguments, type Clock, type Session, Unsupported } from './session';
import type { Definitions } from './tcl/interpreter';
import { splitList, TclError } from './tcl/values';

type Check = 'setup' | 'hold';

const GENERATED_FLAGS =
  '-source= -master_clock= -divide_by= -multiply_by= -duty_cycle= -edges= -edge_shift= -invert -combinational -preinvert';
const GROUP_FLAGS = '-group= -name= -comment= -asynchronous -logically_exclusive -physically_exclusive -allow_paths';
const UNCERTAINTY_FLAGS = '-from= -rise_from= -fall_from= -to= -rise_to= -fall_to= -rise -fall -setup -hold';
const EDGES = ['rise', 'fall'] as const;

/** Clocks, their groups and their uncertainties. */
export class Clocks {
  private readonly groups: string[][][] = [];
  private readonly uncertainties: SdcUncertainty[] = [];
  /** By the two clocks and the check. It has a value for each pair of edges, rise to rise first. */
  private readonly between = new Map<
    string,
    { from: string; to: string; check: Check; ticks: number[]; at: Location }
  >();

  constructor(private readonly session: Session) {}

  get commands(): Definitions {
    const { session } = this;
    return {
      create_clock: session.command('-name= -period= -waveform= -add -comment=', [0, 1], (args) => this.create(args)),
      create_generated_clock: session.command(`-name= -add -comment= ${GENERATED_FLAGS}`, [1, 1], (args) =>
        this.define(args),
      ),
      set_clock_groups: session.command(GROUP_FLAGS, [0, 0], (args) => this.group(args)),
      set_clock_uncertainty: session.command(UNCERTAINTY_FLAGS, [1, 2], (args) =>
        args.values.length === 2 ? this.setUncertainty(args) : this.setUncertaintyBetween(args),
      ),
    };
  }

  finish(): Pick<Constraints, 'clocks' | 'clockGroups' | 'uncertainties'> {
    const clocks = Array.from(this.session.clocks.values(), ({ name, sources, period, at }) => ({
      name,
      sources: sources.map((source) => pathOf(source)),
      ...(period !== undefined && { period }),
      at,
    }));
    const between = [...this.between.values()].flatMap(({ from, to, check, ticks, at }) => {
      if ([1, 2, 3].some((pair) => ticks[pair] !== ticks[0])) {
        this.session.ignore('set_clock_uncertainty for a falling edge', at, 'that between rising edges holds for all');
      }
      return ticks[0] === undefined ? [] : { from, to, [check]: ticks[0] };
    });
    return { clocks, clockGroups: this.groups, uncertainties: [...this.uncertainties, ...between] };
  }

  private create(args: Arguments): void {
    const { session } = this;
    if (!args.has('-period')) throw new TclError('create_clock needs -period');
    const period = session.ticks(args.get('-period')!);
    if (period <= 0) throw new TclError('the period must be at least one tick');
    const edges = splitList(args.get('-waveform') ?? '').map((time) => session.ticks(time));
    this.define(args, { period, waveform: edges.length > 0 ? edges : [0, Math.round(period / 2)] });
  }

  private define(args: Arguments, shape?: Pick<Clock, 'period' | 'waveform'>): void {
    const { session } = this;
    const { values, call } = args;
    if (values.length === 0 && !args.has('-name')) throw new TclError('a clock needs a port, a pin or -name');
    const sources = session.resolveOnly(values[0] ?? '', ['port', 'pin', 'net'], call).flatMap((object) => {
      if (object.kind !== 'net') return object;
      const { parent, net } = object;
      const entries = parent!.pins.on(net).filter(({ direction }) => direction !== 'output');
      const drivers = [...entries, ...parent!.pinsOn(net).filter(({ direction }) => direction !== 'input')];
      if (drivers.length === 0) throw new Unsupported('on a net that no pin drives');
      return drivers;
    });
    const name = args.get('-name') ?? (sources[0] && pathOf(sources[0], session.divider));
    if (name === undefined) return;
    for (const other of args.has('-add') ? [] : session.clocks.values()) {
      const kept = other.sources.filter((source) => !sources.includes(source));
      if (kept.length === 0 && other.sources.length > 0) session.clocks.delete(other.name);
      other.sources = kept;
    }
    session.clocks.set(name, { kind: 'clock', name, sources, ...shape, at: call.at });
  }

  private group(args: Arguments): void {
    const lists = args.flags.filter(([flag]) => flag === '-group');
    if (lists.length === 0) throw new TclError('set_clock_groups needs -group');
    const groups = lists.map(([, list]) => this.session.clockNames(list, args.call)).filter(({ length }) => length > 0);
    // One group alone would be unrelated to all other clocks, which is more than was said.
    if (groups.length >= Math.min(2, lists.length) && !args.has('-allow_paths')) this.groups.push(groups);
  }

  private setUncertainty(args: Arguments): void {
    const { session } = this;
    const stranger = args.flags.find(([flag]) => flag !== '-setup' && flag !== '-hold');
    if (stranger) throw new Unsupported(`${stranger[0]} with a list of objects`);
    const ticks = session.ticks(args.values[0]);
    const checks = Object.fromEntries(args.among('setup', 'hold').map((check) => [check, ticks]));
    const clocks = session.resolveOnly(args.values[1], ['clock', 'port', 'pin'], args.call).flatMap((object) => {
      const own = [...session.clocks.values()].filter((clock) => clock === object || clock.sources.includes(object));
      if (own.length === 0 && object.kind !== 'clock') throw new Unsupported('on a pin where no clock is defined');
      return own;
    });
    for (const { name } of clocks) this.uncertainties.push({ to: name, ...checks });
  }

  private setUncertaintyBetween(args: Arguments): void {
    const ticks = this.session.ticks(args.values[0]);
    const [launches, captures] = ['from', 'to'].map((end) =>
      EDGES.flatMap((edge, way) => {
        const list = args.get(`-${edge}_${end}`) ?? args.get(`-${end}`);
        if (list === undefined || (end === 'to' && !args.among(...EDGES).includes(edge))) return [];
        return this.session.clockNames(list, args.call).map((name) => ({ name, way }));
      }),
    );
    const ends = args.flags.filter(([flag]) => /from|to/.test(flag));
    if (ends.length !== 2) throw new TclError('set_clock_uncertainty needs clocks, or both -from and -to');
    for (const check of args.among('setup', 'hold')) {
      for (const { name: from, way: launch } of launches) {
        for (const { name: to, way: capture } of captures) {
          const key = `${from} ${to} ${check}`;
          if (!this.between.has(key)) this.between.set(key, { from, to, check, ticks: [], at: args.call.at });
          this.between.get(key)!.ticks[2 * launch + capture] = ticks;
        }
      }
    }
  }
}
