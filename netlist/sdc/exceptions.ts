import type { SdcException, SdcObjects } from './constraints';
import { type ObjectKind, pathOf, type SdcObject } from './design';
import { type Arguments, type Session, Unsupported } from './session';
import type { Definitions } from './tcl/interpreter';
import { integerOf, TclError } from './tcl/values';

type Route = Pick<SdcException, 'from' | 'through' | 'to'>;

const ROUTE_FLAGS = ['from', 'through', 'to'].flatMap((end) => [`-${end}=`, `-rise_${end}=`, `-fall_${end}=`]);
const FLAGS = `${ROUTE_FLAGS.join(' ')} -setup -hold -rise -fall -reset_path -comment=`;

export const isEmpty = ({ clocks, ports, cells, pins, nets }: SdcObjects): boolean =>
  [clocks, ports, cells, pins, nets].every(({ length }) => length === 0);

/** The model of a cell may have its checks in a module within it. */
function withInnerPins(object: SdcObject): SdcObject[] {
  if (object.kind !== 'pin' || object.direction !== 'input') return [object];
  const inner = object.parent!.pinsOn(object.net).filter(({ direction }) => direction === 'input');
  return [object, ...inner.flatMap(withInnerPins)];
}

const keyOf = ({ from, through, to }: Route): string => JSON.stringify([from, through, to]);

/** False and multicycle paths. */
export class Exceptions {
  all: SdcException[] = [];

  constructor(private readonly session: Session) {}

  get commands(): Definitions {
    return {
      set_false_path: this.session.command(FLAGS, [0, 0], (args) => this.addFalse(args)),
      set_multicycle_path: this.session.command(`${FLAGS} -start -end`, [1, 1], (args) => this.addMulticycle(args)),
    };
  }

  private addFalse(args: Arguments): void {
    if (!ROUTE_FLAGS.some((flag) => args.has(flag.slice(0, -1))))
      throw new Unsupported('without -from, -through or -to');
    const checks = args.among('setup', 'hold');
    this.add(args, { kind: 'false', setup: checks.includes('setup'), hold: checks.includes('hold') });
  }

  private addMulticycle(args: Arguments): void {
    if (args.has('-start') && args.has('-end')) throw new TclError('-start and -end exclude each other');
    const hold = args.has('-hold') && !args.has('-setup');
    const counts = args.has('-start') || (hold && !args.has('-end')) ? 'launching' : 'capturing';
    this.add(args, { kind: 'multicycle', setup: !hold, hold, multiplier: integerOf(args.values[0]), counts });
  }

  private add(args: Arguments, rule: Omit<SdcException, keyof Route | 'at'>): void {
    const route = this.routeOf(args);
    if ([route.from, ...route.through, route.to].some((objects) => objects && isEmpty(objects))) return;
    if (args.has('-reset_path')) {
      const [key, checks] = [keyOf(route), args.among('setup', 'hold')];
      this.all = this.all.flatMap((earlier) => {
        if (keyOf(earlier) !== key) return earlier;
        const [setup, hold] = (['setup', 'hold'] as const).map((check) => earlier[check] && !checks.includes(check));
        return setup || hold ? { ...earlier, setup, hold } : [];
      });
    }
    this.all.push({ ...rule, ...route, at: args.call.at });
  }

  private routeOf(args: Arguments): Route {
    const listed = (end: string, kinds: readonly ObjectKind[]): SdcObjects[] =>
      args.flags
        .filter(([flag]) => flag.endsWith(end))
        .map(([flag, list]) => {
          const named = this.session.resolveOnly(list, kinds, args.call);
          const objects = end === 'to' ? [...new Set(named.flatMap(withInnerPins))] : named;
          const [clocks, ports, cells, pins, nets] = ['clock', 'port', 'cell', 'pin', 'net'].map((kind) =>
            objects.filter((object) => object.kind === kind).map((object) => pathOf(object)),
          );
          const edge = (['rise', 'fall'] as const).find((way) => flag.startsWith(`-${way}`));
          return { clocks, ports, cells, pins, nets, ...(edge && { edge }) };
        });
    const [from, to] = ['from', 'to'].map((end) => {
      const lists = listed(end, ['clock', 'cell', 'port', 'pin']);
      if (lists.length > 1) throw new Unsupported(`with more than one -${end}`);
      return lists.at(0);
    });
    const through = listed('through', ['cell', 'port', 'pin', 'net']);
    const edges = args.among('rise', 'fall');
    if (edges.length > 1) return { ...(from && { from }), through, ...(to && { to }) };
    // These name the way that the data moves at the end, which `-rise_to` does only for what is no clock.
    if (!to || to.edge || to.clocks.length > 0) throw new Unsupported(`-${edges[0]} without -to pins, ports or cells`);
    return { ...(from && { from }), through, to: { ...to, edge: edges[0] } };
  }
}
