import type { DEFAULT_PARAMETERS, Process } from './prm';

const MEANINGS: Readonly<Record<keyof typeof DEFAULT_PARAMETERS, string>> = {
  lambda: 'microns to a unit of a .sim file',
  capga: 'gate, pF a square micron',
  capda: 'n junction, pF a square micron',
  capdp: 'n junction, pF a micron of edge',
  cappda: 'p junction, pF a square micron',
  cappdp: 'p junction, pF a micron of edge',
  capma: 'first metal, pF a square micron',
  capmp: 'first metal, pF a micron of edge',
  capm2a: 'second metal, pF a square micron',
  capm2p: 'second metal, pF a micron of edge',
  cappa: 'polysilicon, pF a square micron',
  cappp: 'polysilicon, pF a micron of edge',
  lowthresh: 'the highest 0, as a share of the supply',
  highthresh: 'the lowest 1',
  cntpullup: 'whether the gates of pull-ups count as load',
  diffperim: 'whether the edge along the gate is taken off junctions',
  subparea: 'whether gate area is taken off polysilicon',
  diffext: 'the depth of a junction that the netlist does not state, in units',
};

/** IRSIM takes a file for a process only if one of its opening comments, other than the first, has this word. */
const MARK = 'configuration';

const formatNumber = (value: number): string => String(Number(value.toPrecision(6)));

/** The text of a `.prm` file that `readProcess` and IRSIM read. */
export function formatProcess({ parameters, devices, resistances }: Process, title: string): string {
  const sections = [
    [...title.split(/[\r\n]+/), `Process ${MARK} for switch-level simulation.`].map((line) => `; ${line}`),
    Object.entries(parameters).map(
      ([name, value]) =>
        `${name.padEnd(10)} ${formatNumber(value).padEnd(12)} ; ${MEANINGS[name as keyof typeof MEANINGS]}`,
    ),
    [...devices].map(([name, { kind, value }]) => `device ${kind} ${name}${value ? ` ${formatNumber(value)}` : ''}`),
    [
      '; device, context, width and length in microns, ohms',
      ...resistances.map(({ device, context, widthMicrons, lengthMicrons, ohms }) =>
        ['resistance', device, context.padEnd(12), ...[widthMicrons, lengthMicrons, ohms].map(formatNumber)].join(' '),
      ),
    ],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}
