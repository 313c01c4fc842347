import { type Attachment, attachPorts, type Model, OPEN_SWITCH_SIEMENS, portsAfter } from '../../../backplane/contract';
import type { Device, Diffusion } from '../devices/device';
import { type Design, GROUND } from './design';
import { modelOf } from './model';

const BARE: Diffusion = {
  ohms: 0,
  overlapFarads: 0,
  bottomFarads: 0,
  sideFarads: 0,
  tabulatedFarads: 0,
  saturationAmperes: 0,
  leakSiemens: 0,
};

export function attach(model: Model<Design>, attachments: readonly Attachment[]): Model<Design> {
  const { design } = model;
  const [nodeNames, transistors] = [[...design.nodeNames], [...design.transistors]];
  const [passives, currentSources] = [[...design.passives], [...design.currentSources]];
  for (const { port, farads, siemens, amperes } of attachments) {
    const load = {
      positive: design.ports[port].node,
      negative: GROUND,
      siemens: 0,
      farads: 0,
      initialVolts: undefined,
    };
    if (farads > 0) passives.push({ ...load, farads });
    if (siemens > 0) passives.push({ ...load, siemens });
    if (amperes !== 0) currentSources.push({ ...load, name: 'load', waveform: { kind: 'dc', level: -amperes } });
  }
  const ports = attachPorts(design.ports, attachments, (drain, ohms) => {
    const [source, gate] = ['source', 'switch'].map((role) => nodeNames.push(`${nodeNames[drain]}#${role}`) - 1);
    const device = switchOf(ohms);
    transistors.push({ device, drain, source, gate, bulk: GROUND, outerDrain: drain, outerSource: source });
    return [
      { node: source, direction: 'input' },
      { node: gate, direction: 'input' },
    ];
  });
  const attached = { ...design, nodeNames, transistors, passives, currentSources, ports };
  return modelOf(attached, portsAfter(model.ports, ports), () => [...model.nodes()]);
}

function switchOf(ohms: number): Device {
  return {
    polarity: 1,
    channel: { level: 'switch', beta: 1 / ohms, openSiemens: OPEN_SWITCH_SIEMENS, oxideFarads: 0 },
    junction: { perThermalVolt: 0, builtInVolts: 1, bottomGrading: 0, sideGrading: 0, forwardShare: 0 },
    drain: BARE,
    source: BARE,
    bulkOverlapFarads: 0,
  };
}
