import { type ChangeSink, type Drive, Logic, logicOf, resolveDrives } from '../../contract';
import type { Resolution } from '../../plan/types';
import { GlueEngine } from './glue-engine';

/** Works out the values of nets that have several drivers. */
export class Resolver extends GlueEngine {
  private readonly drives: Drive[] = [];
  private readonly outputsOfInput: number[][] = [];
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
      const { inputs, keepsStrength } = this.resolutions[signal];
      let drive: Drive = Logic.Z;
      for (const input of inputs) drive = resolveDrives(drive, this.drives[input]);
      this.output(this.tick, this.delta, signal, keepsStrength ? drive : logicOf(drive), 0);
    }
    this.stale.clear();
  }
}
