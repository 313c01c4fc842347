import type { Gate, LogicCircuit } from './logic-circuit';

export const POWER = 'Vdd';
export const GROUND = 'GND';

export interface Transistor {
  readonly type: 'n' | 'p';
  readonly gate: string;
  readonly source: string;
  readonly drain: string;
}

/** Builds each gate as a complementary NAND or NOR stage, followed by an inverter where it does not invert. */
export function toStaticCmos({ gates }: LogicCircuit): Transistor[] {
  return gates.flatMap(transistorsOf);
}

/** The nodes that the transistors drive, those inside stacks included. */
export function drivenNodes(transistors: readonly Transistor[]): string[] {
  return [...new Set(transistors.map(({ drain }) => drain))];
}

function transistorsOf({ kind, output, inputs }: Gate): Transistor[] {
  const inverse = `${output}_inverse`;
  switch (kind) {
    case 'not':
    case 'nand':
      return stage('n', inputs, output);
    case 'nor':
      return stage('p', inputs, output);
    case 'buf':
    case 'and':
      return [...stage('n', inputs, inverse), ...stage('n', [inverse], output)];
    case 'or':
      return [...stage('p', inputs, inverse), ...stage('n', [inverse], output)];
    default:
      throw new Error(`there is no static CMOS cell for "${kind}"`);
  }
}

/** Transistors of the `stacked` type stand in series, and the others in parallel. */
function stage(stacked: 'n' | 'p', inputs: readonly string[], output: string): Transistor[] {
  const parallel = stacked === 'n' ? 'p' : 'n';
  const rail = { n: GROUND, p: POWER };
  const stack = [output, ...inputs.slice(1).map((_, index) => `${output}_stack${index}`), rail[stacked]];
  return inputs.flatMap((gate, index): Transistor[] => [
    { type: stacked, gate, source: stack[index + 1], drain: stack[index] },
    { type: parallel, gate, source: rail[parallel], drain: output },
  ]);
}
