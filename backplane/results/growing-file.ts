import { closeSync, fstatSync, ftruncateSync, openSync, statSync, writeFileSync, writeSync } from 'node:fs';
import type { Ticks } from '../contract';

/** A file that fails is cut back by about this many writes, which on a full disk leaves room for the reports. */
const WRITES_GIVEN_BACK = 4;

/** A file of waveforms that is written as the run goes. If a write fails, it is left whole up to some tick. */
export class GrowingFile {
  /** Infinity, unless a write has failed. */
  wholeUntil: Ticks = Infinity;
  private descriptor: number | undefined;
  length = 0;
  private hasStandIn = false;
  /** The latest places at which it could end. */
  private readonly endings: { length: number; tick: Ticks }[] = [];

  constructor(
    readonly path: string,
    private readonly writesGivenBack = WRITES_GIVEN_BACK,
  ) {
    this.descriptor = openSync(path, 'w');
  }

  /** Says that the file will be whole up to `tick` with the first `bytes` of the next write. */
  mayEndAfter(bytes: number, tick: Ticks): void {
    if (this.endings.push({ length: this.length + bytes, tick }) > this.writesGivenBack + 1) this.endings.shift();
  }

  /** Throws if it fails, and does nothing from then on. */
  write(bytes: Uint8Array): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    try {
      if (this.hasStandIn) ftruncateSync(descriptor, this.length);
      this.hasStandIn = false;
      for (let written = 0; written < bytes.length;) written += writeSync(descriptor, bytes, written);
      this.length += bytes.length;
    } catch (error) {
      const ending = this.endings.find(({ length }) => length <= this.length) ?? { length: 0, tick: 0 };
      this.wholeUntil = ending.tick;
      if (fstatSync(descriptor).isFile()) ftruncateSync(descriptor, ending.length);
      this.close();
      throw error;
    }
  }

  /** Ends the file with these bytes until the next write. A pipe or a device does not get them. */
  standIn(bytes: Uint8Array): void {
    const { descriptor } = this;
    if (descriptor === undefined || !fstatSync(descriptor).isFile()) return;
    this.hasStandIn = true;
    writeSync(descriptor, bytes, 0, bytes.length, this.length);
  }

  /** Works after a failure too, on what is left. A pipe or a device keeps what it was given. */
  rewriteStart(bytes: Uint8Array): void {
    const status = statSync(this.path, { throwIfNoEntry: false });
    if (status?.isFile() && status.size >= bytes.length) writeFileSync(this.path, bytes, { flag: 'r+' });
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
