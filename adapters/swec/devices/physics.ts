// SPICE3's values, so that derived parameters agree with it.
export const ELECTRON_COULOMBS = 1.6021766208e-19;
export const VOLTS_PER_KELVIN = 1.38064852e-23 / ELECTRON_COULOMBS;
export const SILICON_FARADS_PER_METRE = 11.7 * 8.854214871e-12;
export const OXIDE_FARADS_PER_METRE = 3.9 * 8.854214871e-12;
export const ZERO_CELSIUS_KELVIN = 273.15;
export const REFERENCE_KELVIN = 300.15;

export function bandGapVolts(kelvin: number): number {
  return 1.16 - (7.02e-4 * kelvin * kelvin) / (kelvin + 1108);
}

/** What temperature adds to a built-in potential, beyond scaling it. */
function potentialShift(kelvin: number): number {
  const ratio = kelvin / REFERENCE_KELVIN;
  return bandGapVolts(kelvin) - 1.1150877 * ratio - 3 * VOLTS_PER_KELVIN * kelvin * Math.log(ratio);
}

/** Carries a surface or junction potential from one temperature to another. */
export function potentialAt(volts: number, fromKelvin: number, toKelvin: number): number {
  return ((volts - potentialShift(fromKelvin)) * toKelvin) / fromKelvin + potentialShift(toKelvin);
}

/** How a junction's zero-bias capacitance scales from its card's temperature to another. */
export function junctionWarming(builtInVolts: number, grading: number, nominalKelvin: number, kelvin: number): number {
  const builtIn = (at: number): number => potentialAt(builtInVolts, nominalKelvin, at);
  const factor = (at: number): number =>
    1 + grading * (4e-4 * (at - REFERENCE_KELVIN) - builtIn(at) / builtIn(REFERENCE_KELVIN) + 1);
  return factor(kelvin) / factor(nominalKelvin);
}
