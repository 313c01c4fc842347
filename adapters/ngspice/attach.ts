import { type Attachment, attachPorts, type Model, OPEN_SWITCH_SIEMENS, portsAfter } from '../../backplane/contract';
import type { Design } from './design';
import { modelOf } from './model';

export function attach(model: Model<Design>, attachments: readonly Attachment[]): Model<Design> {
  const { design } = model;
  const added: string[] = [];
  for (const { port, farads, siemens, amperes } of attachments) {
    const load = `tutti_net${port} ${design.ports[port].node} 0`;
    if (farads > 0) added.push(`c${load} ${farads}`);
    if (siemens > 0) added.push(`r${load} ${1 / siemens}`);
    if (amperes !== 0) added.push(`i${load} ${-amperes}`);
  }
  const ports = attachPorts(design.ports, attachments, (node, ohms) => {
    const [source, control, pad] = ['source', 'switch', 'pad'].map((role) => `tutti_${role}${added.length}`);
    // A formula cannot hold every name that a node can have.
    added.push(
      `v${pad} ${pad} ${node} 0`,
      `b${control} ${source} ${pad} i=(${OPEN_SWITCH_SIEMENS}+${1 / ohms}*v(${control}))*v(${source},${pad})`,
    );
    return [
      { name: source, node: source, direction: 'input' },
      { name: control, node: control, direction: 'input' },
    ];
  });
  const lines = [...design.lines, ...added.map((text) => ({ text }))];
  return modelOf({ ...design, lines, ports }, portsAfter(model.ports, ports), () => [...model.nodes()]);
}
