const UNITS = ['ps', 'ns', 'µs', 'ms', 's'];

/** In the largest unit that leaves a whole part of `scalePs`. */
export function formatTime(timePs: number, scalePs = timePs): string {
  const unit = Math.max(0, Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.abs(scalePs)) / 3)));
  return `${Number((timePs / 1000 ** unit).toPrecision(13))} ${UNITS[unit]}`;
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${Number((seconds * 1000).toPrecision(2))} ms` : `${seconds.toFixed(1)} s`;
}

export function formatValue(value: number | string | undefined): string {
  return typeof value === 'number' ? `${value.toFixed(3)} V` : (value ?? '');
}

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number.toLocaleString('en')} ${number === 1 ? noun : plural}`;
}
