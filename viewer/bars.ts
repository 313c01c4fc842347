import { html } from './dom';

/** Makes bars on one scale for some values. Those below zero go left, and those past `longest` fade out. */
export function barMaker(
  values: readonly number[],
  longest = Infinity,
): (value: number, style?: string) => HTMLElement {
  const least = values.reduce((one, other) => Math.min(one, other), 0);
  const most = Math.min(
    longest,
    values.reduce((one, other) => Math.max(one, other), 0),
  );
  const percent = (value: number): string => `${(100 * value) / (most - least || 1)}%`;
  return (value, style = value > most ? 'cut' : undefined) =>
    html(
      'div',
      { class: 'bar' },
      html('b', { style: `left: ${percent(-least)}` }),
      html('i', {
        class: style,
        style: `left: ${percent(Math.min(0, value) - least)}; width: ${percent(Math.abs(Math.min(value, most)))}`,
      }),
    );
}
