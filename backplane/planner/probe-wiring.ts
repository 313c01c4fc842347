import type { ConverterSettings } from '../config/types';
import type { Block } from './blocks';
import { pathOf, type Probe } from './probes';
import type { Driver } from './sources';
import type { UnitProcess, WiringContext } from './unit-wiring';
import type { Source } from './wiring';

/** Gives the recorder and the checks the nets and nodes that they watch. */
export class ProbeWiring {
  private readonly signals = new Map<string, number>();

  /** A register whose inner nodes are probed needs its shadow, so this comes before barriers are wired. */
  constructor(
    probes: readonly Probe[],
    private readonly unitOf: ReadonlyMap<Block, UnitProcess>,
    private readonly defaults: ConverterSettings,
    private readonly context: WiringContext,
  ) {
    for (const probe of probes) {
      if ('net' in probe || this.signals.has(keyOf(probe))) continue;
      this.signals.set(
        keyOf(probe),
        unitOf.get(probe.block)!.watch(probe.block, probe.node, probe.nodeKind === 'current'),
      );
    }
  }

  sourceOf(probe: Probe): Source {
    const { sources, nets, analog } = this.context;
    const owner =
      'net' in probe ? nets.all[probe.net].pins.find(({ port }) => port.kind === 'voltage')?.block : probe.block;
    const settings = owner?.config.converters ?? this.defaults;
    const value: Driver =
      'net' in probe
        ? sources.valueOf(probe.net)
        : {
            process: this.unitOf.get(probe.block)!.nodeProcess,
            signal: this.signals.get(keyOf(probe))!,
            net: pathOf(probe.trace),
            kind: probe.nodeKind === 'logic' ? 'logic' : 'voltage',
            settings,
            owner: `block "${probe.block.name}"`,
            at: probe.block.config.name.at,
            isInner: true,
          };
    if (probe.trace.kind === 'logic') return sources.asLogic(value, undefined, { probedAt: value.at });
    if (!('net' in probe)) return sources.asVoltage(value, settings);
    return sources.switchedVoltages.get(probe.net) ?? sources.asVoltage(value, analog.rampOf(probe.net, settings));
  }
}

function keyOf({ block, node, nodeKind }: { block: Block; node: number; nodeKind: string }): string {
  return `${block.name} ${nodeKind} ${node}`;
}
