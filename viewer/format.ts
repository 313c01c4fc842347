const UNITS = ['ps', 'ns', 'µs', 'ms', 's'];

/** In the largest unit that leaves a whole part of `scalePs`. */
function formatTime(timePs, scalePs = timePs) {
  const unit = Math.max(0, Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.abs(scalePs)) / 3)));
  return `${Number((timePs / 1000 ** unit).toPrecision(13))} ${UNITS[unit]}`;
}

function formatSeconds(seconds) {
  return seconds < 1 ? `${Number((seconds * 1000).toPrecision(2))} ms` : `${seconds.toFixed(1)} s`;
}

function formatValue(value) {
  return typeof value === 'number' ? `${value.toFixed(3)} V` : (value ?? '');
}

function count(number, noun, plural = `${noun}s`) {
  return `${number.toLocaleString('en')} ${number === 1 ? noun : plural}`;
}

module.exports = { formatTime, formatSeconds, formatValue, count };
