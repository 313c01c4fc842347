import { type Diagnostic, didYouMean, type Location } from '../../base/diagnostic';
import { supplyOf } from '../names';
import type {
  AnalogDevice,
  Capacitor,
  Circuit,
  Diode,
  Instance,
  Mosfet,
  Named,
  NodeIndex,
  NodeVoltage,
  OtherDevice,
  Resistor,
  Source,
} from './circuit';
import { GROUND, pathOf } from './circuit';
import type { Settings } from './settings';
import type { NamedVoltage, Part, Template } from './template';
import { scaleWaveform } from './waveforms';

type Contents = Omit<Circuit, 'top' | 'pins' | keyof Settings>;

export function isGlobalNode(key: string, declared: ReadonlySet<string>): boolean {
  return key === '0' || key === 'gnd' || key.endsWith('!') || declared.has(key);
}

/** Copies templates, and all the instances in them, into one flat circuit. */
export class Expansion {
  private readonly nodes: Named[];
  private readonly instances: Instance[] = [];
  private readonly mosfets: Mosfet[] = [];
  private readonly resistors: Resistor[] = [];
  private readonly capacitors: Capacitor[] = [];
  private readonly diodes: Diode[] = [];
  private readonly voltageSources: Source[] = [];
  private readonly currentSources: Source[] = [];
  private readonly analogDevices: AnalogDevice[] = [];
  private readonly others: OtherDevice[] = [];
  private readonly voltages: { voltage: NamedVoltage; scope: readonly string[] }[] = [];
  private readonly globals = new Map([
    ['0', GROUND],
    ['gnd', GROUND],
  ]);

  constructor(
    private readonly declaredGlobals: ReadonlySet<string>,
    private readonly report: (warning: Diagnostic) => void,
    at: Location,
  ) {
    this.nodes = [{ name: '0', scope: [], at }];
  }

  /** Returns the node of each pin. */
  add(
    template: Template,
    scope: readonly string[] = [],
    outside: readonly NodeIndex[] = [],
    multiplier = 1,
  ): NodeIndex[] {
    const nodes = this.placeNodes(template, scope, outside);
    for (const part of template.parts) {
      const terminals = part.terminals.map((terminal) => nodes[terminal]);
      this.addPart(part, scope, terminals, multiplier);
    }
    for (const voltage of template.voltages) this.voltages.push({ voltage, scope });
    return template.pins.map((pin) => nodes[pin]);
  }

  finish(): Contents {
    const { nodes, instances, mosfets, resistors, capacitors, diodes, voltageSources, currentSources, others } = this;
    return {
      nodes,
      instances,
      mosfets,
      resistors,
      capacitors,
      diodes,
      voltageSources,
      currentSources,
      analogDevices: this.analogDevices,
      others,
      ...this.placeVoltages(),
    };
  }

  private placeNodes(template: Template, scope: readonly string[], outside: readonly NodeIndex[]): NodeIndex[] {
    const given: NodeIndex[] = [];
    outside.forEach((node, pin) => {
      const local = template.pins[pin];
      given[local] ??= node;
      if (given[local] === node) return;
      const { name, at } = template.nodes[local];
      this.resistors.push({ name, scope, at, positive: given[local], negative: node, ohms: 0 });
    });
    return template.nodes.map(({ name, key, at }, local) => {
      if (!isGlobalNode(key, this.declaredGlobals)) return given[local] ?? this.nodes.push({ name, scope, at }) - 1;
      if (!this.globals.has(key)) this.globals.set(key, this.nodes.push({ name, scope: [], at }) - 1);
      const global = this.globals.get(key)!;
      const ignored = this.nodes[given[local] ?? global];
      if (ignored !== this.nodes[global] && !(supplyOf(name) && supplyOf(name) === supplyOf(ignored.name))) {
        const message = `pin "${name}" is a global node, so "${pathOf(ignored)}" is not connected to it`;
        this.report({ severity: 'warning', code: 'global-pin', message, at, hint: 'give the pin another name' });
      }
      return global;
    });
  }

  private addPart(
    { name, at, device }: Part,
    scope: readonly string[],
    terminals: NodeIndex[],
    multiplier: number,
  ): void {
    const [positive, negative] = terminals;
    switch (device.kind) {
      case 'instance': {
        const { template } = device;
        const inner = [...scope, name];
        const pinNodes = this.add(template, inner, terminals, multiplier * device.multiplier);
        this.instances.push({ scope: inner, subcircuit: template.name, pinNames: template.pinNames, pinNodes });
        break;
      }
      case 'mosfet': {
        const [drain, gate, source, bulk] = terminals;
        const { values } = device;
        this.mosfets.push({
          name,
          scope,
          at,
          drain,
          gate,
          source,
          bulk,
          ...values,
          multiplier: multiplier * values.multiplier,
        });
        break;
      }
      case 'resistor': {
        const bend = device.bend === undefined ? {} : { bend: device.bend };
        this.resistors.push({ name, scope, at, positive, negative, ohms: device.ohms / multiplier, ...bend });
        break;
      }
      case 'diode': {
        const { model, celsius } = device;
        const [area, perimeter] = [device.area * multiplier, device.perimeter * multiplier];
        this.diodes.push({
          name,
          scope,
          at,
          positive,
          negative,
          model,
          area,
          perimeter,
          multiplier: multiplier * device.multiplier,
          celsius,
        });
        break;
      }
      case 'capacitor': {
        const initial = device.initialVolts === undefined ? {} : { initialVolts: device.initialVolts };
        this.capacitors.push({ name, scope, at, positive, negative, farads: device.farads * multiplier, ...initial });
        break;
      }
      case 'voltage':
        this.voltageSources.push({ name, scope, at, positive, negative, waveform: device.waveform });
        break;
      case 'current':
        this.currentSources.push({
          name,
          scope,
          at,
          positive,
          negative,
          waveform: scaleWaveform(device.waveform, multiplier),
        });
        break;
      case 'analog':
        this.analogDevices.push({
          name,
          scope,
          at,
          terminals,
          ...device.values,
          multiplier: multiplier * device.multiplier,
        });
        break;
      case 'other': {
        const { description } = device;
        this.others.push({
          name,
          scope,
          at,
          letter: name[0].toUpperCase(),
          terminals: terminals.slice(0, 2),
          description,
        });
      }
    }
  }

  private placeVoltages(): Pick<Circuit, 'initialConditions' | 'nodeSets'> {
    const [initialConditions, nodeSets]: NodeVoltage[][] = [[], []];
    const byPath = this.voltages.length > 0 ? this.nodesByPath() : this.globals;
    for (const { voltage, scope } of this.voltages) {
      const { path, volts, isGuess, at } = voltage;
      const key = pathOf({ scope, name: path }).toLowerCase();
      // Xyce writes a colon between instances.
      const node = byPath.get(key) ?? byPath.get(key.replaceAll(':', '.')) ?? this.globals.get(path.toLowerCase());
      if (node !== undefined) (isGuess ? nodeSets : initialConditions).push({ node, volts, at });
      else {
        const message = `there is no node "${path}", so its initial voltage is ignored`;
        this.report({ severity: 'warning', code: 'unknown-node', message, at, hint: didYouMean(key, byPath.keys()) });
      }
    }
    return { initialConditions, nodeSets };
  }

  private nodesByPath(): Map<string, NodeIndex> {
    const byPath = new Map<string, NodeIndex>();
    for (const { scope, pinNames, pinNodes } of this.instances) {
      pinNames.forEach((name, pin) => byPath.set(pathOf({ scope, name }).toLowerCase(), pinNodes[pin]));
    }
    this.nodes.forEach((named, node) => byPath.set(pathOf(named).toLowerCase(), node));
    return byPath;
  }
}
