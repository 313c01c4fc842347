import {
  DEFAULT_PARAMETERS,
  type Process,
  type ResistanceContext,
  type ResistanceSample,
} from '../../netlist/irsim/prm';

const CHANNEL_MICRONS = 0.35;

function square(device: string, context: ResistanceContext, ohms: number): ResistanceSample {
  return { device, context, widthMicrons: CHANNEL_MICRONS, lengthMicrons: CHANNEL_MICRONS, ohms };
}

/** A generic 0.35 µm process at 3.3 V, with a 7.6 nm oxide. */
export const BUILT_IN_PROCESS: Process = {
  parameters: {
    ...DEFAULT_PARAMETERS,
    lambda: CHANNEL_MICRONS / 2,
    capga: 0.0045,
    capda: 0.0009,
    capdp: 0.00025,
    cappda: 0.0012,
    cappdp: 0.0003,
    lowthresh: 0.4,
    highthresh: 0.6,
  },
  resistances: [
    square('n-channel', 'dynamic-low', 6_000),
    square('n-channel', 'dynamic-high', 14_000),
    square('n-channel', 'static', 6_000),
    square('p-channel', 'dynamic-high', 15_000),
    square('p-channel', 'dynamic-low', 35_000),
    square('p-channel', 'static', 15_000),
  ],
  devices: new Map(),
};

/** Ohms a square are interpolated between the samples, by length and then by width. Undefined without samples. */
export function channelOhms(
  { resistances }: Process,
  device: string,
  context: ResistanceContext,
  widthMicrons: number,
  lengthMicrons: number,
): number | undefined {
  const byWidth = new Map<number, Map<number, number>>();
  for (const sample of resistances) {
    if (sample.device !== device || sample.context !== context) continue;
    const byLength = byWidth.get(sample.widthMicrons) ?? new Map<number, number>();
    byLength.set(sample.lengthMicrons, (sample.ohms * sample.widthMicrons) / sample.lengthMicrons);
    byWidth.set(sample.widthMicrons, byLength);
  }
  if (byWidth.size === 0) return undefined;
  const atLength = new Map([...byWidth].map(([width, byLength]) => [width, interpolate(byLength, lengthMicrons)]));
  return (interpolate(atLength, widthMicrons) * lengthMicrons) / widthMicrons;
}

/** Beyond the first and last points, their values hold. */
function interpolate(points: ReadonlyMap<number, number>, at: number): number {
  const sorted = [...points].sort(([one], [other]) => one - other);
  const [left, leftValue] = sorted.findLast(([place]) => place <= at) ?? sorted[0];
  const [right, rightValue] = sorted.find(([place]) => place >= at) ?? sorted.at(-1)!;
  return left === right ? leftValue : leftValue + ((at - left) / (right - left)) * (rightValue - leftValue);
}
