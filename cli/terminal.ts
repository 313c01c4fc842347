import { clearLine, cursorTo } from 'node:readline';
import type { Progress } from '../index';
import { formatPicoseconds, formatSeconds } from './format';

const COLOURS = { red: 31, green: 32, yellow: 33 };
/** A run that is over sooner shows no bar. */
const FIRST_DRAW_MILLISECONDS = 300;
const REDRAW_MILLISECONDS = 100;
const WIDEST_BAR = 30;

/** What a run shows as it goes. On a terminal, lines pass above a progress bar; elsewhere there are only the lines. */
export class Terminal {
  private readonly hasBar: boolean;
  private readonly hasColour: boolean;
  private readonly startedAt = performance.now();
  private nextDrawAt = this.startedAt + FIRST_DRAW_MILLISECONDS;
  private isBarShown = false;

  /** With `leavesStdout`, all of Tutti's own lines go to stderr. */
  constructor(
    private readonly isQuiet: boolean,
    private readonly leavesStdout = false,
  ) {
    this.hasColour = isTerminal(leavesStdout ? process.stderr : process.stdout) && !process.env.NO_COLOR;
    this.hasBar = !isQuiet && isTerminal(process.stdout) && isTerminal(process.stderr);
  }

  get elapsedSeconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  print(line: string, colour?: keyof typeof COLOURS): void {
    if (this.isQuiet) return;
    this.clearBar();
    // A design's own text must not steer the terminal.
    const text = line.replace(/[^\P{Cc}\t\n]/gu, '?');
    console[this.leavesStdout ? 'error' : 'log'](
      colour && this.hasColour ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text,
    );
  }

  /** A test bench's own line. */
  passOn(line: string): void {
    this.clearBar();
    process.stdout.write(`${line}\n`);
  }

  warn(text: string): void {
    if (!this.isQuiet) this.error(text);
  }

  error(text: string): void {
    this.clearBar();
    console.error(text);
  }

  showProgress(progress: Progress): void {
    if (!this.hasBar || performance.now() < this.nextDrawAt) return;
    this.nextDrawAt = performance.now() + REDRAW_MILLISECONDS;
    this.clearBar();
    process.stderr.write(renderBar(progress, this.elapsedSeconds, process.stderr.columns || 80));
    this.isBarShown = true;
  }

  clearBar(): void {
    if (!this.isBarShown) return;
    this.isBarShown = false;
    cursorTo(process.stderr, 0);
    clearLine(process.stderr, 0);
  }
}

/** Narrower than the terminal, since a line that wraps cannot be rubbed out. */
export function renderBar({ reachedPs, untilPs }: Progress, elapsedSeconds: number, columns: number): string {
  if (untilPs === Infinity) return `At ${formatPicoseconds(Number(reachedPs.toPrecision(3)))}`.slice(0, columns - 1);
  const share = untilPs > 0 ? reachedPs / untilPs : 1;
  const left = share > 0 ? `, ${formatSeconds((elapsedSeconds * (1 - share)) / share)} left` : '';
  const reached = formatPicoseconds(Number(reachedPs.toPrecision(3)));
  const text = `${String(Math.floor(100 * share)).padStart(3)}%  ${reached} of ${formatPicoseconds(untilPs)}${left}`;
  const width = Math.max(0, Math.min(WIDEST_BAR, columns - text.length - 2));
  return `${'█'.repeat(Math.round(share * width)).padEnd(width, '░')} ${text}`.slice(0, columns - 1);
}

/** Open MPI gives each rank a terminal, wherever the job's output goes. */
function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb' && !process.env.OMPI_COMM_WORLD_SIZE;
}
