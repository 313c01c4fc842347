import { recall, remember } from './link';

const root = document.documentElement;
const prefersDark = matchMedia('(prefers-color-scheme: dark)');

function apply(): void {
  root.dataset.theme = recall('theme') ?? (prefersDark.matches ? 'dark' : 'light');
  dispatchEvent(new Event('theme'));
}

/** Follows the system until the user chooses. */
export function startTheme(): void {
  prefersDark.addEventListener('change', apply);
  apply();
}

export function switchTheme(): void {
  remember('theme', root.dataset.theme === 'dark' ? 'light' : 'dark');
  apply();
}

/** A colour of styles/theme.css, for a canvas. */
export const colour = (variable: string): string => getComputedStyle(root).getPropertyValue(`--${variable}`);
