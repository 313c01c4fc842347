import { join } from 'node:path';
import { Diagnostics } from '../../../base/diagnostic';
import { readText } from '../../../base/text';
import { TimingEditor } from '../../../netlist/annotation/editor';
import { expandTransitions, GateKind, NO_NET } from '../../../netlist/gates';
import { LibertyCells } from '../../../netlist/liberty';
import { formatBitName } from '../../../netlist/names';
import { annotateFromSdf } from '../../../netlist/sdf';
import { readVerilog } from '../../../netlist/verilog';

/** Reads Verilog, Liberty and SDF files as the gate adapter does. */
export function annotated(folder, names, options = {}) {
  const files = (kind) => names.filter((name) => name.includes(kind)).map((name) => ({ path: join(folder, name) }));
  const diagnostics = new Diagnostics();
  const cells = files('.lib').length > 0 ? new LibertyCells(diagnostics) : undefined;
  for (const file of files('.lib')) cells!.add(readText(file));
  const settings = { femtosecondsPerTick: 1000, corner: 'typ' as const, cells, ...options };
  const circuit = readVerilog(files('.v'), settings, diagnostics);
  const editor = new TimingEditor(circuit);
  const liberty = cells?.annotate(editor, settings);
  const sdf = files('.sdf').map((file) => annotateFromSdf(file, editor, settings, diagnostics));
  return { circuit, report: { liberty, sdf, diagnostics: diagnostics.all } };
}

/** All that a circuit of open cells says, as sorted lines that do not depend on how anything is numbered. */
export function linesOf(circuit) {
  const pathOf = (scope) => circuit.pathOf(scope).join('.');
  const nameOf = (name) => `${pathOf(name.scope)}:${formatBitName(name)}`;
  const names = Array.from({ length: circuit.namedNets.length }, (_, row) => circuit.netName(row));
  const labels = new Map(names.map((name) => [name.net, nameOf(name)]));
  const drivers = new Map();
  circuit.gateOutputs.view().forEach((net, gate) => drivers.set(net, [...(drivers.get(net) ?? []), gate]));

  /** A net without a name is known by what drives it. */
  function label(net) {
    if (net === undefined || net === NO_NET) return '-';
    if (labels.has(net)) return labels.get(net);
    labels.set(net, 'loop');
    const text = `{${driversOf(net)}}`;
    labels.delete(net);
    return text;
  }
  const text = (value) =>
    JSON.stringify(value, (key, item) => {
      if (key === 'scope') return pathOf(item);
      if (typeof item === 'number' && /^(net|outer|condition|data|notifier|source|delayed)$/.test(key))
        return label(item);
      return item?.constructor === Object ? Object.fromEntries(Object.entries(item).sort()) : item;
    }).replace(/[\\"]/g, '');
  function gateOf(gate) {
    const [kind, detail] = [circuit.gateKinds.get(gate), circuit.gateDetails.get(gate)];
    const more = kind === GateKind.Udp ? circuit.udpTables[detail].name : detail;
    return text([
      kind,
      kind === GateKind.Constant ? '' : pathOf(circuit.gateScopes.get(gate)),
      Array.from(circuit.inputsOf(gate), label),
      circuit.delays[circuit.gateDelays.get(gate)],
      circuit.gateStrengths.get(gate),
      kind === GateKind.Storage ? circuit.storages[detail] : more,
    ]);
  }
  const driversOf = (net) => `${circuit.netTypes.get(net)} ${(drivers.get(net) ?? []).map(gateOf).sort()}`;

  const pins = Array.from({ length: circuit.pinScopes.length }, (_, id) => circuit.pin(id));
  const joined = Array.from(circuit.joinedNets.view(), label);
  return [
    ...circuit.scopeCells.map((cell, scope) => `${pathOf(scope)} ${cell} ${text([circuit.scopeLocations[scope]])}`),
    ...names.map((name) => `net ${nameOf(name)} ${driversOf(name.net)}`),
    ...pins.map((pin) => {
      const delays = circuit.wireDelays.get(pin.id);
      return `pin ${text({ ...pin, id: undefined })} ${delays && expandTransitions(delays)}`;
    }),
    ...joined.flatMap((one, place) => (place % 2 ? [] : `join ${one} ${joined[place + 1]}`)),
    ...circuit.paths.map((path) => `path ${text({ ...path, delays: expandTransitions(path.delays) })}`),
    ...circuit.checks.map((check) => `check ${text(check)}`),
    ...circuit.delayedSignals.map((signal) => `delayed ${text(signal)}`),
  ].sort();
}
