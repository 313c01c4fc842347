// The view is kept in the page's address, so that a link or a reload brings it back.

/** Browsers refuse to change the address more than a few times a second. */
const DELAY_MILLISECONDS = 300;

const settings = new URLSearchParams(location.hash.slice(1));
let timer: ReturnType<typeof setTimeout> | undefined;

export const recall = (key: string): string | undefined => settings.get(key) ?? undefined;

export function recallNumbers(key: string): number[] {
  const numbers = recall(key)?.split('_').map(Number) ?? [];
  return numbers.every(Number.isFinite) ? numbers : [];
}

/** An empty value is forgotten. */
export function remember(key: string, value: string | readonly number[] | undefined): void {
  const text = typeof value === 'object' ? value.join('_') : value;
  if (text) settings.set(key, text);
  else settings.delete(key);
  timer ??= setTimeout(currentLink, DELAY_MILLISECONDS);
}

export function currentLink(): string {
  clearTimeout(timer);
  timer = undefined;
  history.replaceState(null, '', `#${settings.toString()}`);
  return location.href;
}

/** A link that is pasted over the page's own address loads nothing by itself. */
export function followLinks(): void {
  addEventListener('hashchange', () => location.reload());
}
