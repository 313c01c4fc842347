import { didYouMean } from '../../base/diagnostic';
import { DriveStrength, Level, NO_NET, ZERO_DELAY } from '../gates';
import type { Evaluator } from './evaluator';
import { type Bit, isConstant } from './logic';
import type { Processes } from './processes';
import { isReference } from './references';
import type { Position } from './sources';
import type { Expression, Instance } from './syntax';
import { type LocalNet, type Port, type Template, widthOf } from './template';

/** Joins the ports of module instances to the nets of one namespace. */
export class Connections {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly processes: Processes,
  ) {}

  /** The outer nets of each of `count` instances, from the right-hand end of their array. */
  connect(instance: Instance, child: Template, count: number): LocalNet[][] {
    const values = this.inPortOrder(instance, child);
    const rows: LocalNet[][] = [];
    while (rows.length < count) rows.push([]);
    for (let index = 0; index < child.ports.length; index++) {
      const port = child.ports[index];
      if (!port) continue;
      const value = values[index];
      const nets = value
        ? this.netsFor(value, port, instance, count)
        : this.netsForOpen(port, instance.names?.includes(port.name) === true, instance.at, child);
      const width = widthOf(port.bounds);
      for (let row = 0; row < count; row++) {
        const first = nets.length === width ? 0 : row * width;
        for (let bit = 0; bit < width; bit++) rows[row].push(nets[first + bit]);
      }
    }
    return rows;
  }

  private inPortOrder({ values, names, type, at }: Instance, child: Template): readonly (Expression | undefined)[] {
    const { context } = this.evaluator;
    if (!names) {
      const message = `"${type}" has ${child.ports.length} ports, and ${values.length} are connected`;
      if (values.length > child.ports.length) throw context.sources.error('too-many-ports', message, at);
      if (values.length > 0 && values.length < child.ports.length) context.warn('too-few-ports', message, at);
      return values;
    }
    const ordered = new Array<Expression | undefined>(child.ports.length);
    for (let place = 0; place < names.length; place++) {
      const name = names[place];
      const index = child.portIndexes.get(name);
      const where = values[place]?.at ?? at;
      if (index !== undefined) {
        if (ordered[index]) throw context.sources.error('duplicate-name', `port "${name}" is connected twice`, where);
        ordered[index] = values[place];
      } else if (context.design.supplies.of(name)) {
        const message = `the model of "${type}" has no power pin "${name}", so it is taken to be always powered`;
        context.warn('power-pin-ignored', message, where, 'some libraries need USE_POWER_PINS in `defines`', 1);
      } else {
        const known = child.portIndexes.keys;
        const hint = didYouMean(name, known) ?? `its ports are: ${known.slice(0, 20).join(', ')}`;
        throw context.sources.error('unknown-port', `"${type}" has no port "${name}"`, where, hint);
      }
    }
    return ordered;
  }

  /** A port that `isListed` is left open on purpose. */
  netsForOpen(port: Port, isListed: boolean, at: Position, child: Template): LocalNet[] {
    const { context } = this.evaluator;
    const supply = port.direction === 'output' || isListed ? undefined : context.design.supplies.of(port.name);
    const pull = port.direction === 'input' ? child.openInputLevel : undefined;
    if (supply && !child.isLibraryCell) {
      const message = `the power pin "${port.name}" of "${child.name}" is not connected, so it is tied to its supply`;
      context.warn('power-pin-tied', message, at, undefined, 1);
    }
    const level = supply ? (supply === 'power' ? Level.One : Level.Zero) : pull;
    const strength = supply ? DriveStrength.Supply : DriveStrength.Pull;
    const nets: LocalNet[] = [];
    while (nets.length < widthOf(port.bounds)) nets.push(level === undefined ? NO_NET : this.tiedNet(level, strength));
    return nets;
  }

  private tiedNet(level: Level, strength: DriveStrength): LocalNet {
    const { template } = this.evaluator.context;
    const net = template.addNets(1);
    template.steps.push((circuit, scope, netOf) => circuit.addConstant(scope, netOf(net), level, strength));
    return net;
  }

  private netsFor(value: Expression, port: Port, instance: Instance, count: number): readonly LocalNet[] {
    const { evaluator } = this;
    const { context, references } = evaluator;
    const each = widthOf(port.bounds);
    const plain = each === 1 ? references.plainNet(value) : undefined;
    if (plain !== undefined) {
      if (port.direction === 'output') this.processes.noteDriver(plain, value.at);
      return [plain];
    }
    const given = evaluator.typeOf(value).width;
    const width = given === each * count ? given : each;
    if (given !== width && !(value.kind === 'literal' && (given === 32 || value.fills))) {
      const message = `port "${port.name}" of "${instance.type}" has ${each} ${each === 1 ? 'bit' : 'bits'}, and is given ${given}`;
      const hint = `an array of ${count} takes ${each} or ${each * count}`;
      if (count > 1) throw context.sources.error('port-width', message, value.at, hint);
      context.warn('port-width', message, value.at, 'they are joined from the right-hand bit');
    }
    if (port.direction === 'input' || (port.direction === 'inout' && !this.isNet(value))) {
      return evaluator.assigned(value, width).map((bit) => this.netOf(bit));
    }
    const nets = references.drivenNets(value);
    if (port.direction === 'output') {
      for (const [place, net] of nets.entries()) {
        if (net === NO_NET) continue;
        this.processes.noteDriver(net, value.at);
        if (place >= width) context.logic.drive(net, port.signed ? nets[width - 1] : Level.Zero);
      }
    }
    return nets.length === width ? nets : Array.from({ length: width }, (_, place) => nets[place] ?? NO_NET);
  }

  private isNet(value: Expression): boolean {
    if (value.kind === 'concatenation') return !value.count && value.parts.every((part) => this.isNet(part));
    return isReference(value) && this.evaluator.references.resolve(value).named.kind === 'signal';
  }

  /** A pin is one wire with its outer net, so it cannot share a constant or a formula with others. */
  netOf(bit: Bit): LocalNet {
    if (typeof bit === 'number' && !isConstant(bit)) return bit;
    const { template, logic } = this.evaluator.context;
    const net = template.addNets(1);
    logic.drive(net, bit, isConstant(bit) ? undefined : ZERO_DELAY);
    return net;
  }
}
