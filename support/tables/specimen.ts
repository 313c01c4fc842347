import { inputError, type Location } from '../../base/diagnostic';
import { type Circuit, type Mosfet, type MosModel, type Parameters, STARTING_HINTS } from '../../netlist/spice/circuit';

/** All that decides a table, in ngspice's words. It holds no name, so equal devices of two decks are equal. */
export interface Specimen {
  readonly polarity: 'n' | 'p';
  /** Assignments, such as `level=54`, with every expression worked out. */
  readonly model: readonly string[];
  readonly instance: readonly string[];
  readonly options: readonly string[];
  readonly celsius: number;
  readonly spanVolts: number;
}

/** The options that reach into a transistor's equations. */
const DEVICE_OPTIONS = ['scale', 'tnom', 'badmos3'];

/** Describes transistors to ngspice. Only numbers and plain names pass from the user's deck into ours. */
export class SpecimenWriter {
  private readonly models = new Map<MosModel, string[]>();

  constructor(
    private readonly circuit: Pick<Circuit, 'options' | 'temperatureCelsius'>,
    private readonly spanVolts: number,
  ) {}

  specimenOf(mosfet: Mosfet): Specimen {
    const { options, temperatureCelsius } = this.circuit;
    const { temp = temperatureCelsius, dtemp = 0, ...own } = mosfet.parameters as Partial<Parameters>;
    return {
      polarity: mosfet.model.polarity,
      model: this.modelOf(mosfet.model),
      instance: assignments({ ...own, ...this.sizesOf(mosfet) }, mosfet.at, (name) => !STARTING_HINTS.test(name)),
      options: assignments(options, mosfet.at, (name) => DEVICE_OPTIONS.includes(name)),
      celsius: 'temp' in mosfet.parameters ? temp : temp + dtemp,
      spanVolts: this.spanVolts,
    };
  }

  /** In the deck's own unit, so that ngspice scales them, and any other length, as it would there. */
  private sizesOf(mosfet: Mosfet): Parameters {
    const { scale = 1 } = this.circuit.options;
    const junctions = Object.entries({
      ad: mosfet.drainAreaSquareMetres / scale ** 2,
      as: mosfet.sourceAreaSquareMetres / scale ** 2,
      pd: mosfet.drainPerimeterMetres / scale,
      ps: mosfet.sourcePerimeterMetres / scale,
    });
    const stated = junctions.filter(([name, size]) => size !== 0 || mosfet.statedJunctions.includes(name));
    return { w: mosfet.widthMetres / scale, l: mosfet.lengthMetres / scale, ...Object.fromEntries(stated) };
  }

  private modelOf(model: MosModel): string[] {
    let written = this.models.get(model);
    if (written) return written;
    const version = model.version === undefined ? [] : [`version=${model.version}`];
    written = [`level=${model.level}`, ...version, ...assignments(model.parameters, model.at, () => true)];
    this.models.set(model, written);
    return written;
  }
}

function assignments(parameters: Partial<Parameters>, at: Location, isWanted: (name: string) => boolean): string[] {
  return Object.keys(parameters)
    .filter(isWanted)
    .map((name) => {
      if (!/^[a-z_]\w*$/.test(name)) throw inputError('bad-model-parameter', `"${name}" is no parameter's name`, at);
      // Rounding hides the last bit, in which two spellings of one size may differ.
      return `${name}=${Number(parameters[name]!.toPrecision(14))}`;
    });
}
