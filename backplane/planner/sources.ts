import type { Diagnostics, Location } from '../../base/diagnostic';
import type { BlockConfig, ConverterSettings } from '../config/types';
import { Logic, type SignalKind } from '../contract';
import type { RampPlan, Resolution, ThresholdPlan } from '../plan/types';
import { type AnalogNets, Drive } from './analog-nets';
import { append } from './bit-finder';
import type { Nets } from './nets';
import type { Source, Wiring } from './wiring';

/** A source with what a converter needs to know of it. */
export interface Driver extends Source {
  readonly kind: SignalKind;
  readonly settings: ConverterSettings;
  /** Such as `block "adder"`. */
  readonly owner: string;
  readonly at: Location;
  /** Absent for a stimulus. */
  readonly block?: BlockConfig;
  /** A probed node inside a block, which has no lookahead and so must stay off the channels of a loop. */
  readonly isInner?: boolean;
}

type Warnings = Pick<ThresholdPlan, 'warnAt' | 'probedAt'>;

/** A glue process, and the list in its plan that is still growing. */
interface Glue<Item> {
  readonly process: number;
  readonly items: Item[];
}

/** Gives the value of each net in the form that a reader needs, adding resolvers and converters on the way. */
export class Sources {
  private readonly drivers: Driver[][];
  /** The logic on a two-way net drives a circuit, whose voltage is then the net's one driver. */
  private readonly behindSwitches = new Map<number, Driver[]>();
  /** For nets that logic drives through a switch. */
  readonly switchedVoltages = new Map<number, Driver>();
  private readonly values = new Map<number, Driver>();
  private readonly logicViews = new Map<string, { readonly source: Source; readonly plan: ThresholdPlan }>();
  private readonly thresholds = new Map<string, Glue<ThresholdPlan>>();
  private readonly resolvers = new Map<string, Glue<Resolution> & { readonly inputs: Map<Driver, number> }>();
  private constants?: Glue<Logic>;
  private ramps?: Glue<RampPlan>;

  constructor(
    private readonly nets: Nets,
    private readonly analog: AnalogNets,
    private readonly wiring: Wiring,
    private readonly defaults: ConverterSettings,
    private readonly diagnostics: Diagnostics,
  ) {
    this.drivers = nets.all.map(() => []);
  }

  driversOf(net: number): readonly Driver[] {
    return this.drivers[net];
  }

  logicDriversOf(net: number): readonly Driver[] {
    return this.behindSwitches.get(net) ?? this.drivers[net].filter(({ kind }) => kind === 'logic');
  }

  addDriver(net: number, driver: Driver): void {
    if (driver.kind === 'logic' && this.analog.driveOf(net) === Drive.TwoWay)
      return append(this.behindSwitches, net, driver);
    const [other] = this.drivers[net];
    if (other && (other.kind === 'voltage' || driver.kind === 'voltage')) {
      const message = `net "${driver.net}" is driven by ${other.owner} and by ${driver.owner}, and a voltage cannot be resolved against another driver`;
      this.diagnostics.error(
        'several-drivers',
        message,
        driver.at,
        'put both drivers on one analog engine, or both at logic level',
      );
    } else this.drivers[net].push(driver);
  }

  /** What is on the net: its one driver, the resolution of several, or a constant. */
  valueOf(net: number): Driver {
    let value = this.values.get(net);
    if (!value) {
      const drivers = this.drivers[net];
      value =
        drivers.length === 1
          ? drivers[0]
          : drivers.length > 1
            ? this.resolve(drivers, drivers, { keepsStrength: false })
            : this.tie(net);
      this.values.set(net, value);
    }
    return value;
  }

  /** What some of the net's logic drivers put on it, with its strength. */
  driveOf(net: number, some: readonly Driver[]): Source {
    return some.length === 1 ? some[0] : this.resolve(this.logicDriversOf(net), some, { keepsStrength: true });
  }

  /** Whether a circuit decides the level of a net while its logic lets go. */
  isPulled(net: number): boolean {
    return this.switchedVoltages.has(net) && this.analog.conductsOn(net) && this.drivers[net].length > 0;
  }

  /** What a block reads on such a net, apart from any drive of its own. */
  pulledOn(net: number, reader: ConverterSettings, own?: Driver): Source {
    const voltage = this.switchedVoltages.get(net)!;
    const level = { ...voltage, ...this.asLogic(voltage, reader) };
    const others = [...this.drivers[net].filter((driver) => driver !== own), level];
    return this.resolve(others, others, { keepsStrength: own !== undefined, fallsBack: true });
  }

  /** What all but one of the net's drivers put on it. */
  othersOn(net: number, own: Driver): Source {
    if (!this.behindSwitches.has(net))
      return this.driveOf(
        net,
        this.drivers[net].filter((driver) => driver !== own),
      );
    const both = [own, { ...own, ...this.asLogic(this.valueOf(net), own.settings) }];
    return this.resolve(both, both, { keepsStrength: true, isOfVoltage: true });
  }

  /** A reader's thresholds count if it states any of its own, and else those of the voltage's driver. */
  asLogic(driver: Driver, reader = this.defaults, warnings?: Warnings): Source {
    if (driver.kind === 'logic') return driver;
    const statesOwn = JSON.stringify(reader) !== JSON.stringify(this.defaults);
    return this.through(driver, statesOwn ? reader : driver.settings, warnings);
  }

  /** A voltage through the given thresholds. */
  through(driver: Driver, settings: ConverterSettings, warnings?: Warnings): Source {
    const { process, signal, net, isInner } = driver;
    const key = [process, signal, settings.lowVolts, settings.highVolts, settings.unknownAfter].join();
    let view = this.logicViews.get(key);
    if (!view) {
      const glue = memo(this.thresholds, `${process} ${isInner}`, () => {
        const items: ThresholdPlan[] = [];
        const name = `converters of ${this.wiring.processes[process].name}`;
        return {
          items,
          process: this.wiring.add(name, { kind: 'thresholds', thresholds: items }, { beside: process }),
        };
      });
      view = { source: { process: glue.process, signal: glue.items.length, net }, plan: { net, settings } };
      glue.items.push(view.plan);
      this.wiring.connect(driver, glue.process, view.source.signal);
      this.logicViews.set(key, view);
    }
    Object.assign(view.plan, warnings);
    return view.source;
  }

  /** For a probe: logic is shown as the ramps that an analog block gets. */
  asVoltage(driver: Driver, settings: ConverterSettings): Source {
    if (driver.kind === 'voltage') return driver;
    if (!this.ramps) {
      const items: RampPlan[] = [];
      this.ramps = {
        items,
        process: this.wiring.add('converters of probes', { kind: 'ramps', ramps: items }, { beside: driver.process }),
      };
    }
    const { process, items } = this.ramps;
    const port = items.push({ port: items.length, net: driver.net, settings }) - 1;
    this.wiring.connect(driver, process, port);
    return { process, signal: port, net: driver.net };
  }

  private tie(net: number): Driver {
    const { at } = this.nets.all[net];
    const supply = this.nets.supplyOf(net);
    if (!this.constants) {
      const items: Logic[] = [];
      this.constants = { items, process: this.wiring.add('undriven nets', { kind: 'constants', values: items }) };
    }
    const { process, items } = this.constants;
    const signal = items.push(supply === 'power' ? Logic.One : supply === 'ground' ? Logic.Zero : Logic.Z) - 1;
    return { process, signal, net: this.nets.names[net], kind: 'logic', settings: this.defaults, owner: 'nothing', at };
  }

  /** Nets with the same drivers share a resolver. */
  private resolve(all: readonly Driver[], some: readonly Driver[], how: Omit<Resolution, 'inputs'>): Driver {
    const { wiring } = this;
    const senders = [...new Set(all.map(({ process }) => process))];
    const { process, items, inputs } = memo(this.resolvers, senders.join(), () => {
      const outputs: Resolution[] = [];
      const added = wiring.add(`resolver of ${all[0].net}`, { kind: 'resolver', outputs }, { beside: senders[0] });
      wiring.leastDelays[added] = (changed) => (signal) =>
        outputs[signal].inputs.some((input) => changed.includes(input)) ? 0 : Infinity;
      return { process: added, items: outputs, inputs: new Map<Driver, number>() };
    });
    const inputOf = (driver: Driver): number =>
      memo(inputs, driver, () => {
        wiring.connect(driver, process, inputs.size);
        return inputs.size;
      });
    return { ...all[0], process, signal: items.push({ inputs: some.map(inputOf), ...how }) - 1 };
  }
}

function memo<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = known.get(key);
  if (value === undefined) known.set(key, (value = make()));
  return value;
}
