import { escaped } from '../bench/words';
import type { VerilogOptions } from './options';

/** As on the `gate` adapter. */
export const DEFAULT_TIMESCALE = '1ns/1ps';

/** Each parameter with its value as a Verilog literal: text that is no number is a string. */
export function parameterLiterals({ parameters }: VerilogOptions): [name: string, literal: string][] {
  const isLiteral = /^(-?[\d_]+(\.\d+)?(e[-+]?\d+)?|-?\d*'s?[bodh][\da-f_xz?]+|"([^"\\\n]|\\.)*")$/i;
  return Object.entries(parameters).map(([name, value]) => {
    if (/^(true|false)$/.test(value)) return [name, value === 'true' ? '1' : '0'];
    if (/^0x[\da-f]+$/i.test(value)) return [name, `'h${value.slice(2)}`];
    return [name, isLiteral.test(value) ? value : JSON.stringify(value)];
  });
}

/** Drops strings too, and keeps the lines where they are. */
export function withoutComments(text: string): string {
  return text.replace(/"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g, (part) => part.replace(/[^\n]/g, ''));
}

/** Whether a text has anything that can drive z, or drive weakly. */
export function mayFloat(text: string): boolean {
  return /'s?[bodh]?\s*[\da-f_x]*[z?]|\b(bufif|notif|r?[npc]mos|r?tran(if[01])?\b|pull|weak|highz|tri[01])/i.test(text);
}

/** The top module with its parameters, under its own name so that the design's hierarchical names still hold. */
export function instanceOf(top: string, options: VerilogOptions, connections: readonly string[]): string {
  const overrides = parameterLiterals(options).map(([name, literal]) => `.${escaped(name)}(${literal})`);
  const parameters = overrides.length > 0 ? `#(${overrides.join(', ')}) ` : '';
  return `${escaped(top)}${parameters}${escaped(top)}(${connections.join(', ')});`;
}

/** A `timescale whose unit is the tick. */
export function tickTimescale(femtosecondsPerTick: number): string {
  const power = Math.round(Math.log10(femtosecondsPerTick));
  const unit = `${10 ** (power % 3)}${['fs', 'ps', 'ns', 'us', 'ms', 's'][Math.floor(power / 3)]}`;
  return `\`timescale ${unit}/${unit}`;
}
