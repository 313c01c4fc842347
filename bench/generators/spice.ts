import { drivenNodes, GROUND, POWER, type Transistor } from './static-cmos';

export const SUPPLY_VOLTS = 3.3;
export const RAMP_PS = 200;
const WIDTH_MICRONS = { n: 1, p: 2 };
const NODE_FEMTOFARADS = 10;

/** The cards of a powered circuit with level-1 models, in a generic 0.35 µm process. */
export function circuitCards(transistors: readonly Transistor[]): string[] {
  const node = (name: string): string => (name === GROUND ? '0' : name);
  return [
    '.model nch nmos level=1 vto=0.6 kp=150u gamma=0.5 phi=0.7 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n',
    '.model pch pmos level=1 vto=-0.7 kp=55u gamma=0.4 phi=0.7 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n',
    `vsupply ${POWER} 0 ${SUPPLY_VOLTS}`,
    ...transistors.map(({ type, gate, source, drain }, index) => {
      const terminals = [drain, gate, source, type === 'n' ? GROUND : POWER].map(node).join(' ');
      return `m${index} ${terminals} ${type}ch w=${WIDTH_MICRONS[type]}u l=0.35u`;
    }),
    ...drivenNodes(transistors).map((name) => `c${name} ${name} 0 ${NODE_FEMTOFARADS}f`),
  ];
}

/** One source for each input. A vector's ramps start with its period. */
export function sourceCards(inputs: readonly string[], vectors: readonly string[], periodPs: number): string[] {
  return inputs.flatMap((input, bit) => {
    const volts = vectors.map((vector) => Number(vector[bit]) * SUPPLY_VOLTS);
    const ramps = volts.flatMap((level, index) =>
      index === 0 || level === volts[index - 1]
        ? []
        : [`+ ${index * periodPs}p ${volts[index - 1]} ${index * periodPs + RAMP_PS}p ${level}`],
    );
    return [`v${input} ${input} 0 pwl(0 ${volts[0]}`, ...ramps, `+ ${vectors.length * periodPs}p ${volts.at(-1)})`];
  });
}
