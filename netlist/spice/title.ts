import { Diagnostics } from '../../base/diagnostic';
import type { Card } from './cards';
import { parseNumber } from './number';

/** Whether a first line has the shape of a device, so that it may not be the title that SPICE takes it for. */
export function readsAsDevice(card: Card, isDefined: (name: string) => boolean): boolean {
  const fields = new Diagnostics().attempt(() => card.fields()) ?? [];
  const words = fields.filter(({ name }) => name === undefined).map(({ text }) => text.toLowerCase());
  if (words.length < 3 || !/^[a-z]/.test(card.keyword)) return false;
  const isLikelyName = /\d$|_/.test(card.keyword) || ('mx'.includes(card.keyword[0]) && words.length >= 5);
  if (isDefined(words.at(-1)!) || (isLikelyName && words.length < fields.length)) return true;
  const hasValue = words.length > 3 && (parseNumber(words[3]) !== undefined || /^[{']/.test(words[3]));
  if ('vi'.includes(card.keyword[0])) {
    return (hasValue && words.length === 4) || words.slice(3).some((word) => /^(dc|ac|pulse|pwl|sin|exp)$/.test(word));
  }
  if ('rcl'.includes(card.keyword[0])) return words.length === 4 && (hasValue || /^.\d{1,2}$/.test(card.keyword));
  return /^[a-z]\d{1,2}$/.test(card.keyword) && ('mx'.includes(card.keyword[0]) || /^\d/.test(words.at(-1)!));
}
