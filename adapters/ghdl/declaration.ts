import type { AdapterDeclaration } from '../../backplane/contract';
import { type HdlOptions, hdlOptions, textsOption } from '../../support/hdl/options';

export interface GhdlOptions extends HdlOptions {
  readonly generics: Readonly<Record<string, string>>;
  readonly standard: '1993' | '2008';
}

export const ghdlDeclaration: AdapterDeclaration = {
  summary: 'VHDL on GHDL, with delays, x and z',
  options: {
    ...hdlOptions,
    generics: textsOption('Generics of the top entity, as name: value.'),
    standard: { description: 'The language.', verbatim: true, enum: ['1993', '2008'], default: '2008' },
  },
};
