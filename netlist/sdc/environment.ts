import type { PortSurroundings, RiseFall, Surroundings } from '../liberty';
import type { Constraints, Derates } from './constraints';
import { type Arguments, type Session, Unsupported } from './session';
import type { Definitions } from './tcl/interpreter';
import { numberOf, shown, TclError } from './tcl/values';

type Outside = { -readonly [Key in keyof PortSurroundings]: PortSurroundings[Key] } & { wireFf?: RiseFall };

const CASES = '-rise -fall -min -max';
const DRIVER_FLAGS = '-lib_cell= -cell= -library= -pin= -from_pin= -input_transition_rise= -input_transition_fall=';
const UNIT_FLAGS = '-time= -capacitance= -resistance= -voltage= -current= -power= -distance= -digits=';
const DERATE_FLAGS = '-early -late -clock -data -cell_delay -net_delay -cell_check -rise -fall';
const CONDITION_FLAGS = '-analysis_type= -library= -min= -max= -min_library= -max_library= -object_list=';
const EXPONENTS: Record<string, number> = { f: -15, p: -12, n: -9, u: -6, m: -3, '': 0 };
const NOT_DERATED: Derates = { clockCell: 1, clockNet: 1, dataCell: 1, dataNet: 1 };

/** A unit such as `ns` or `10ps`, in units of ten to the `exponent`. */
function scaleOf(text: string, base: string, exponent: number): number {
  const [, count, prefix] = new RegExp(`^([\\d.]+(?:e-?\\d+)?)?\\s*([fpnum]?)${base}$`).exec(text.toLowerCase()) ?? [];
  const scale = Number(`1e${EXPONENTS[prefix] - exponent}`) * Number(count ?? 1);
  if (!(scale > 0 && scale < Infinity))
    throw new TclError(`${shown(text)} is not a unit`, 'write it as in ns, 10ps or pF');
  return scale;
}

function amountOf(text: string): number {
  const amount = Number(numberOf(text));
  if (!(amount >= 0 && amount < Infinity)) throw new TclError(`${shown(text)} is negative or too large`);
  return amount;
}

function withEdges(args: Arguments, [rise, fall]: RiseFall = [0, 0], amount: number): RiseFall {
  const edges = args.among('rise', 'fall');
  return [edges.includes('rise') ? amount : rise, edges.includes('fall') ? amount : fall];
}

/** Units, derating, and what lies outside the ports. */
export class Environment {
  readonly derates = { early: { ...NOT_DERATED }, late: { ...NOT_DERATED } } satisfies Constraints['derates'];
  private readonly ports = new Map<string, Outside>();

  /** Of values for `-min` and `-max`, `bound` says which count. */
  constructor(
    private readonly session: Session,
    private readonly bound: 'min' | 'max',
    private readonly changesTiming: (conditions: string) => boolean,
  ) {}

  get commands(): Definitions {
    const { session } = this;
    const units = session.command(UNIT_FLAGS, [0, 0], (args) => this.setUnits(args));
    return {
      set_units: units,
      set_cmd_units: units,
      set_operating_conditions: session.command(CONDITION_FLAGS, [0, 1], (args) => this.checkConditions(args)),
      set_timing_derate: session.command(DERATE_FLAGS, [1, 2], (args) => this.setDerate(args)),
      set_input_transition: session.command(`${CASES} -clock= -clock_fall`, [2, 2], (args) => this.setSlew(args)),
      set_load: session.command(`${CASES} -pin_load -wire_load -subtract_pin_load`, [2, 2], (args) =>
        this.setLoad(args),
      ),
      set_driving_cell: session.command(`${CASES} ${DRIVER_FLAGS} -dont_scale -no_design_rule`, [1, 1], (args) =>
        this.setDriver(args),
      ),
    };
  }

  get surroundings(): Surroundings {
    return new Map(
      Array.from(this.ports, ([name, { wireFf, ...outside }]) => {
        const [rise, fall] = outside.loadFf ?? [0, 0];
        return [name, wireFf ? { ...outside, loadFf: [rise + wireFf[0], fall + wireFf[1]] } : outside];
      }),
    );
  }

  private setUnits(args: Arguments): void {
    const [time, capacitance, { units }] = [args.get('-time'), args.get('-capacitance'), this.session];
    this.session.units = {
      picosecondsPerUnit: time === undefined ? units.picosecondsPerUnit : scaleOf(time, 's', -12),
      femtofaradsPerUnit: capacitance === undefined ? units.femtofaradsPerUnit : scaleOf(capacitance, 'f', -15),
    };
  }

  private checkConditions(args: Arguments): void {
    const name = args.get(`-${this.bound}`) ?? args.values.at(0);
    if (name !== undefined && this.changesTiming(name)) throw new Unsupported("with other than the library's default");
  }

  private setDerate(args: Arguments): void {
    const factor = amountOf(args.values[0]);
    if (args.values.length > 1) throw new Unsupported('on some cells or nets');
    if (args.among('rise', 'fall').length === 1) throw new Unsupported('for one edge');
    if (args.has('-cell_check') && factor !== 1) this.session.ignore('set_timing_derate -cell_check', args.call.at);
    if (args.has('-cell_check') && !args.has('-cell_delay') && !args.has('-net_delay')) return;
    for (const side of args.among('early', 'late')) {
      for (const path of args.among('clock', 'data')) {
        for (const part of args.among('cell_delay', 'net_delay')) {
          this.derates[side][`${path}${part === 'cell_delay' ? 'Cell' : 'Net'}`] = factor;
        }
      }
    }
  }

  private setSlew(args: Arguments): void {
    const ps = amountOf(args.values[0]) * this.session.units.picosecondsPerUnit;
    for (const port of this.portsOf(args)) port.slewPs = withEdges(args, port.slewPs, ps);
  }

  private setLoad(args: Arguments): void {
    const ff = amountOf(args.values[0]) * this.session.units.femtofaradsPerUnit;
    const part = args.has('-wire_load') && !args.has('-pin_load') ? 'wireFf' : 'loadFf';
    for (const port of this.portsOf(args)) port[part] = withEdges(args, port[part], ff);
  }

  private setDriver(args: Arguments): void {
    const cell = args.get('-lib_cell') ?? args.get('-cell');
    if (!cell) throw new TclError('set_driving_cell needs -lib_cell');
    if (args.among('rise', 'fall').length === 1) throw new Unsupported('for one edge');
    const [rise, fall] = ['rise', 'fall'].map(
      (edge) => amountOf(args.get(`-input_transition_${edge}`) ?? '0') * this.session.units.picosecondsPerUnit,
    );
    const [pin, fromPin] = [args.get('-pin') || undefined, args.get('-from_pin') || undefined];
    const driver = { cell, pin, fromPin, inputSlewPs: [rise, fall] as const, at: args.call.at };
    for (const port of this.portsOf(args)) port.driver = driver;
  }

  private portsOf(args: Arguments): Outside[] {
    const objects = this.session.resolve(args.values.at(-1)!, ['port', 'net'], args.call);
    if (!args.among('min', 'max').includes(this.bound)) return [];
    return objects.flatMap(({ kind, name }) => {
      if (kind !== 'port') this.session.ignore(`${args.call.name} on a ${kind}`, args.call.at);
      else if (!this.ports.has(name)) this.ports.set(name, {});
      return kind === 'port' ? this.ports.get(name)! : [];
    });
  }
}
