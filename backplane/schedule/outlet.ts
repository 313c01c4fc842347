import type { ChangeSink } from '../contract';
import type { Channel } from './channel';

/** A sink that stages each signal of a process on every channel that carries it. */
export function outletTo(channels: readonly Channel[]): ChangeSink {
  const routes = channels
    .flatMap((channel) => channel.plan.signals.map((signal, slot) => ({ signal, channel, slot })))
    .sort((one, other) => one.signal - other.signal);
  const signalCount = (routes.at(-1)?.signal ?? -1) + 1;
  const firstRoute = new Int32Array(signalCount + 1);
  for (const { signal } of routes) firstRoute[signal + 1]++;
  for (let signal = 0; signal < signalCount; signal++) firstRoute[signal + 1] += firstRoute[signal];
  const routeChannels = routes.map(({ channel }) => channel);
  const routeSlots = Int32Array.from(routes, ({ slot }) => slot);

  return (tick, delta, signal, value, slope) => {
    if (signal >= signalCount) return;
    for (let route = firstRoute[signal]; route < firstRoute[signal + 1]; route++) {
      routeChannels[route].stage(tick, delta, routeSlots[route], value, slope);
    }
  };
}
