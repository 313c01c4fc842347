import type { Evaluator } from './evaluator';
import type { Named, Signal } from './symbols';
import type { Expression, HeaderPort } from './syntax';

/** Gives the template the ports that the module's header lists. */
export function addPorts(evaluator: Evaluator): void {
  const { definition, template, sources } = evaluator.context;
  template.openInputLevel = definition.openInputLevel;
  const listed = new Set<Signal>();
  for (const port of definition.ports) {
    const signals = port.value ? signalsIn(port.value, evaluator) : [];
    if (signals.length === 0) {
      template.addPort(undefined);
      continue;
    }
    const [signal] = signals;
    const { name, bounds, signed, direction } = signal;
    if (port.value!.kind === 'name' && port.name === name && !listed.has(signal)) {
      const base = direction === 'input' ? signal.driven : signal.base;
      const at = sources.locate(signal.at);
      template.addPort({ ...evaluator.context.named(name, base, bounds), signed, direction: direction!, at }, name);
      signal.isPort = true;
    } else addCompoundPort(port, signals, evaluator);
    for (const part of signals) listed.add(part);
  }
  const isUnlisted = (named: Named): named is Signal =>
    named.kind === 'signal' && !!named.direction && !listed.has(named);
  const named = evaluator.namespace.names.values.find(isUnlisted);
  if (named) {
    const message = `"${named.name}" is an ${named.direction}, and is not among the ports of "${definition.name}"`;
    throw sources.error('bad-port', message, named.at, "add it to the module's header");
  }
}

function signalsIn(value: Expression, evaluator: Evaluator): Signal[] {
  if (value.kind === 'concatenation') return value.parts.flatMap((part) => signalsIn(part, evaluator));
  const root = value.kind === 'select' ? value.from : value;
  const named = root.kind === 'name' ? evaluator.namespace.find(root.name) : undefined;
  if (named?.kind === 'signal' && named.direction && !named.words) return [named];
  const message = `the port ${root.kind === 'name' ? `"${root.name}" ` : ''}has no direction`;
  throw evaluator.context.sources.error('bad-port', message, value.at, 'declare it as an input, output or inout');
}

/** A port such as `.bus({high, low})` gets nets of its own, joined to those that it names. */
function addCompoundPort({ name, value, at }: HeaderPort, signals: readonly Signal[], evaluator: Evaluator): void {
  const { template, sources } = evaluator.context;
  const nets = evaluator.references.drivenNets(value!);
  const base = template.addNets(nets.length);
  template.addPort({
    name: name ?? `port$${template.ports.length + 1}`,
    base,
    bounds: nets.length > 1 ? { left: nets.length - 1, right: 0 } : undefined,
    signed: false,
    direction: signals.every(({ direction }) => direction === signals[0].direction) ? signals[0].direction! : 'inout',
    at: sources.locate(at),
  });
  template.steps.push((circuit, _, netOf) =>
    nets.forEach((net, place) => net >= 0 && circuit.joinNets(netOf(base + place), netOf(net))),
  );
}
