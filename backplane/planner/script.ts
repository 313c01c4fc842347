import { basename } from 'node:path';
import { type Diagnostics, inputError } from '../../base/diagnostic';
import type { Assertion, ScriptName } from '../../netlist/irsim/cmd';
import { formatBitName, supplyOf } from '../../netlist/names';
import { parseNodeName } from '../../netlist/pins';
import type { ScriptStimulus } from '../config/types';
import type { AssertionsWork } from '../plan/checks';
import type { StimulusSource, ValuesDesign } from '../plan/stimulus';
import { instanceOf, type PlannedExpectation } from './expectations';
import type { Nets } from './nets';
import { pathOf, type Probe, type ProbeSearch } from './probes';

const OPPOSITE: Readonly<Record<string, string>> = { 0: '1', 1: '0', x: 'x' };

/** Binds the names of an IRSIM script to nets and nodes. Faults go to `diagnostics`. */
export class ScriptPlanner {
  private readonly title: string;

  constructor(
    private readonly stimulus: ScriptStimulus,
    private readonly nets: Nets,
    private readonly search: ProbeSearch,
    private readonly diagnostics: Diagnostics,
  ) {
    this.title = basename(stimulus.file.path);
  }

  /** Nothing if it sets no net. As in IRSIM, a node is free until it is first set. */
  source(): StimulusSource[] {
    const { script, file } = this.stimulus;
    const portOfNet = new Map<number, number>();
    const portsOfName = new Map<ScriptName, number[]>();
    for (const { nodes, bits } of script.settings) {
      nodes.forEach((name, bit) => {
        if (portsOfName.has(name)) return;
        const nets = this.diagnostics.attempt(() => this.netsToDrive(name, bits[bit])) ?? [];
        for (const net of nets) if (!portOfNet.has(net)) portOfNet.set(net, portOfNet.size);
        // A supply is judged anew each time that it is set.
        if (nets.length > 0 || !supplyOf(name.text))
          portsOfName.set(
            name,
            nets.map((net) => portOfNet.get(net)!),
          );
      });
    }
    if (portOfNet.size === 0) return [];
    const design = this.diagnostics.attempt(() => this.play(portsOfName, portOfNet.size));
    return design
      ? [{ name: `script ${this.title}`, kind: 'logic', nets: [...portOfNet.keys()], design, at: file.at! }]
      : [];
  }

  checks(): PlannedExpectation[] {
    const probes: Probe[] = [];
    const portOfName = new Map<ScriptName, number>();
    const portOf = (name: ScriptName): number => {
      if (!portOfName.has(name)) {
        const probe = this.diagnostics.attempt(() => this.nodeToCheck(name));
        portOfName.set(name, probe ? probes.push(probe) - 1 : -1);
      }
      return portOfName.get(name)!;
    };
    const checkOf = ({ tick, name, nodes, bits, at }: Assertion): AssertionsWork['assertions'][number] | [] => {
      const ports = nodes.map(portOf);
      if (ports.includes(-1)) return [];
      const instance = instanceOf(probes[ports[0]], this.nets);
      return {
        tick,
        name,
        ports,
        bits,
        at,
        instance: nodes.length > 1 ? `${instance.split('.')[0]}.${name}` : instance,
      };
    };
    const assertions = this.stimulus.script.assertions.flatMap(checkOf);
    if (assertions.length === 0) return [];
    const work: AssertionsWork = { kind: 'assertions', portCount: probes.length, assertions };
    return [{ name: `assertions of ${this.title}`, work, probes }];
  }

  watched(): Probe[] {
    return [...new Set(this.stimulus.script.watched)].flatMap((name) => {
      const found = this.find(name);
      if (found.length === 0 && !name.mayMiss)
        this.diagnostics.warn(
          'unknown-probe',
          `there is no node "${name.text}" to watch`,
          name.at,
          this.search.hint(name.text),
        );
      return found;
    });
  }

  private play(portsOfName: ReadonlyMap<ScriptName, readonly number[]>, portCount: number): ValuesDesign {
    const levels = Array<string>(portCount).fill('z');
    const points = [{ tick: 0, bits: levels.join('') }];
    for (const { tick, nodes, bits } of this.stimulus.script.settings) {
      if (points.at(-1)!.tick < tick) points.push({ tick, bits: '' });
      nodes.forEach((name, bit) => {
        for (const port of portsOfName.get(name) ?? []) {
          // What is toggled is the value at the end of the last step.
          levels[port] = bits[bit] === '!' ? OPPOSITE[points.at(-2)?.bits[port] ?? 'x'] : bits[bit];
          if (levels[port] === undefined)
            throw inputError('unsupported', `"${name.text}" is toggled while the script does not drive it`, name.at);
        }
      });
      points.at(-1)!.bits = levels.join('');
    }
    return { kind: 'values', portCount, points };
  }

  private netsToDrive(name: ScriptName, bit: string): number[] {
    const { text, at } = name;
    const found = this.find(name);
    const nets = found.flatMap((probe) => ('net' in probe && !this.nets.isPrivate(probe.net) ? probe.net : []));
    const supply = supplyOf(text);
    if (nets.length > 0 || name.mayMiss || (supply && bit === (supply === 'power' ? '1' : '0'))) return nets;
    const message =
      found.length > 0
        ? `"${text}" is inside a block, where a script cannot drive it`
        : `there is no net "${text}" to drive`;
    const hint = found.length > 0 ? 'list it under the "inputs" of its block' : this.search.hint(text);
    throw inputError('unknown-net', message, at, hint);
  }

  /** A net that the script lets go floats, while the node behind it keeps its charge or is driven by its block. */
  private nodeToCheck(name: ScriptName): Probe {
    const [probe, second] = this.find(name);
    if (!probe)
      throw inputError('unknown-net', `there is no node "${name.text}" to check`, name.at, this.search.hint(name.text));
    if (second) throw inputError('several-nets', `"${name.text}" names several nets`, name.at, 'make a vector of them');
    if (!('net' in probe) || this.nets.isDriven(probe.net)) return probe;
    const { pins } = this.nets.all[probe.net];
    const inner = pins.flatMap(({ block, port }) =>
      this.search.find(pathOf({ ...port, scope: [block.name] }), 'logic'),
    );
    return inner[0] ?? probe;
  }

  private find({ text }: ScriptName): Probe[] {
    return this.search.find(formatBitName(parseNodeName(text)), 'logic');
  }
}
