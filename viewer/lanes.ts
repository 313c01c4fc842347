// A lane is one row of waveform: { name, side?, kind: 'bit' | 'bus' | 'voltage', pieces }.
// A piece is { times, values, toPs }, known from its first time to toPs. Between pieces, nothing is known.

const LETTERS = '01xz';
const MOST_BINARY_DIGITS = 4;

/** The lanes of all probes, with neighbouring bits joined into buses. */
function probeLanes({ signals, stretches, psPerTick }) {
  const decoded = stretches.map((stretch) => decodeStretch(stretch, signals, psPerTick));
  return groupBuses(signals).map((members) => {
    const [first, last] = [signals[members[0]], signals[members.at(-1)]];
    const select = members.length > 1 ? `[${first.index}:${last.index}]` : `[${first.index}]`;
    const pieces = decoded.map(({ changes, toPs }) => {
      const bits = members.map((member) => changes[member]);
      if (first.kind === 'logic') return logicPiece(bits, toPs);
      return { times: bits[0].map(([time]) => time), values: bits[0].map(([, volts]) => volts), toPs };
    });
    const kind = first.kind === 'voltage' ? 'voltage' : members.length > 1 ? 'bus' : 'bit';
    return { name: first.name + (first.index === undefined ? '' : select), kind, pieces };
  });
}

function decodeStretch(stretch, signals, psPerTick) {
  const read = (field, Type) => new Type(Uint8Array.from(atob(stretch[field]), (byte) => byte.charCodeAt(0)).buffer);
  const [ticks, owners] = [read('ticks', Float64Array), read('signals', Uint16Array)];
  const [before, values, after] = ['before', 'values', 'after'].map((field) => read(field, Float32Array));
  const [fromPs, toPs] = [stretch.fromTick * psPerTick, stretch.toTick * psPerTick];
  const changes = signals.map((_, signal) => [[fromPs, before[signal]]]);
  const add = (signal, timePs, value) => {
    if (changes[signal].at(-1)[0] === timePs) changes[signal].pop();
    changes[signal].push([timePs, value]);
  };
  owners.forEach((signal, entry) => add(signal, ticks[entry] * psPerTick, values[entry]));
  signals.forEach(({ kind }, signal) => kind === 'voltage' && add(signal, toPs, after[signal]));
  return { changes, toPs };
}

/** Lists of signals, the highest index first. */
function groupBuses(signals) {
  const byName = new Map();
  signals.forEach(({ name, index }, signal) => {
    const key = index === undefined ? signal : name;
    byName.set(key, [...(byName.get(key) ?? []), signal]);
  });
  return [...byName.values()].flatMap((members) => {
    const runs = [];
    for (const member of members.sort((one, other) => signals[other].index - signals[one].index)) {
      if (runs.length > 0 && signals[runs.at(-1).at(-1)].index === signals[member].index + 1) runs.at(-1).push(member);
      else runs.push([member]);
    }
    return runs;
  });
}

/** `bits` has the [time, level] changes of each bit. The piece starts once all are known. */
function logicPiece(bits, toPs) {
  const fromPs = Math.max(...bits.map(([[time]]) => time));
  const changes = bits.flatMap((own, bit) => own.map(([time, level]) => ({ time, bit, level })));
  changes.sort((one, other) => one.time - other.time);
  const letters = bits.map(() => 'x');
  const piece = { times: [], values: [], toPs };
  changes.forEach(({ time, bit, level }, index) => {
    letters[bit] = LETTERS[level];
    if (time < fromPs || changes[index + 1]?.time === time) return;
    const value = busText(letters.join(''));
    if (value === piece.values.at(-1)) return;
    piece.times.push(time);
    piece.values.push(value);
  });
  return piece;
}

function busText(digits) {
  if (digits.length <= MOST_BINARY_DIGITS) return digits;
  if (/^[01]+$/.test(digits)) return `'h${BigInt(`0b${digits}`).toString(16)}`;
  return /^(x+|z+)$/.test(digits) ? digits[0] : digits;
}

/** The last entry at or before a time, or -1. */
function indexAt({ times }, timePs) {
  let [low, high] = [-1, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= timePs) low = middle;
    else high = middle - 1;
  }
  return low;
}

function pieceAt({ pieces }, timePs) {
  return pieces.find(({ times, toPs }) => times[0] <= timePs && timePs <= toPs);
}

function valueAt(lane, timePs) {
  const piece = pieceAt(lane, timePs);
  if (!piece) return undefined;
  const { times, values } = piece;
  const at = indexAt(piece, timePs);
  if (lane.kind !== 'voltage' || at === times.length - 1) return values[at];
  return values[at] + ((values[at + 1] - values[at]) * (timePs - times[at])) / (times[at + 1] - times[at]);
}

/** The time of the lane's change that is nearest, if one is within reach. */
function nearestChange(lane, timePs, reachPs) {
  const piece = pieceAt(lane, timePs);
  const at = piece && indexAt(piece, timePs);
  return (piece?.times.slice(at, at + 2) ?? [])
    .filter((time) => Math.abs(time - timePs) <= reachPs)
    .sort((one, other) => Math.abs(one - timePs) - Math.abs(other - timePs))[0];
}

module.exports = { probeLanes, logicPiece, indexAt, pieceAt, valueAt, nearestChange };
