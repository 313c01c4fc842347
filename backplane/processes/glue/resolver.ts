import { type ChangeSink, type Drive, Logic, logicOf, resolveDrives, Strength, strengthOf } from '../../contract';
import type { Resolution } from '../../plan/types';
import { GlueEngine } from './glue-engine';

/** Works out the values of nets that have several drivers. */
export class Resolver extends GlueEngine {
  private readonly drives: Drive[] = [];
  private readonly outputsOfInput: number[][] = [];
  /** By output: the level of the pull-up or pull-down that its port has shown. */
  private readonly pulls: (Logic | undefined)[] = [];
  private readonly stale = new Set<number>();

  constructor(
    private readonly resolutions: readonly Resolution[],
    private readonly output: ChangeSink,
  ) {
    super();
    resolutions.forEach(({ inputs }, signal) => {
      for (const input of inputs) {
        this.drives[input] = Logic.X;
        (this.outputsOfInput[input] ??= []).push(signal);
      }
    });
  }

  setInput(port: number, drive: Drive): void {
    this.drives[port] = drive;
    for (const signal of this.outputsOfInput[port]) this.stale.add(signal);
  }

  override settle(): void {
    for (const signal of this.stale) {
      const { inputs, keepsStrength, isOfVoltage, fallsBack } = this.resolutions[signal];
      let drive: Drive = Logic.Z;
      if (isOfVoltage) drive = this.othersOf(signal, this.drives[inputs[0]], this.drives[inputs[1]]);
      else {
        const level = fallsBack ? inputs[inputs.length - 1] : -1;
        for (const input of inputs)
          drive = resolveDrives(drive, this.drives[input] + (input === level ? Strength.Charge : 0));
      }
      this.output(this.tick, this.delta, signal, keepsStrength ? drive : logicOf(drive), 0);
    }
    this.stale.clear();
  }

  /** The voltage lags behind the port's own drive, so it must yield to that. Yet it overrides the port's pull-up. */
  private othersOf(signal: number, own: Drive, level: Logic): Drive {
    if (strengthOf(own) === Strength.Weak && logicOf(own) < Logic.X) this.pulls[signal] = logicOf(own);
    const opposite = level ^ 1;
    return this.pulls[signal] === opposite && own !== opposite ? level : level + Strength.Weak;
  }
}
