import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Diagnostics, Location } from '../../base/diagnostic';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import { type FileRequest, readText } from '../../base/text';
import { type Card, type Field, splitCards } from './cards';

/** What ngspice's start-up file says of the way in which a deck is read. The file is never run. */
export interface Startup {
  /** Its `option` commands, and its `set` commands for variables that are options too. */
  readonly options: readonly Card[];
  /** Its `ngbehavior`. */
  readonly dialect?: { readonly name: string; readonly at: Location };
}

const DIALECTS = /^(hs|ps|lt|ki|xs|s3|eg|spe|all|a)+$/;
const FILE_NAMES = ['.spiceinit', 'spice.rc'];
const OPTION_VARIABLES = /^(scale|wnflag)$/;
/** Display, output, speed and checks. A file that only `sourcepath` would find is an error where it is included. */
const HARMLESS_VARIABLES = new RegExp(
  '^(color\\d+|hcopy\\w*|x(brush|grid)width|[wx]font\\w*|plotstyle|pointchars|gridsize|nolegend|nounits|units|width|' +
    'height|numdgt|filetype|appendwrite|wr_\\w+|editor|prompt|history|interactive|no(init|acct|mod|page|refvalue|' +
    'moremode|askquit|break|padding|_mem_check)|moremode|ng_nomodcheck|skywaterpdk|num_threads|ngdebug|sourcepath)$',
);
const HARMLESS_COMMANDS = /^(alias|unalias|echo|version|\.control|\.endc)$/;

/** Looks beside each listed file, and then beside the configuration that lists them. */
export function readStartup(files: readonly FileRequest[], diagnostics: Diagnostics): Startup {
  const beside = [...files.map(({ path }) => path), ...files.flatMap(({ at }) => at?.file ?? [])];
  const paths = [...new Set(beside.map(dirname))].flatMap((folder) => FILE_NAMES.map((name) => join(folder, name)));
  const path = paths.find(existsSync);
  const options: Card[] = [];
  let dialect: Startup['dialect'];
  const warnings = new RepeatedWarnings();
  const skip = (what: string, at: Location): void =>
    warnings.warn('startup-skipped', `"${what}" of this start-up file is not carried out`, at);
  for (const card of path === undefined ? [] : splitCards(readText({ path }))) {
    if (/^options?$/.test(card.keyword)) options.push(card);
    else if (!/^set(cs)?$/.test(card.keyword)) {
      if (!HARMLESS_COMMANDS.test(card.keyword)) skip(card.keyword, card.locate());
    } else {
      const settings = settingsOf(card);
      if (settings.some(({ name }) => OPTION_VARIABLES.test(name))) options.push(card);
      for (const setting of settings) {
        const { name, text } = setting;
        if (name === 'ngbehavior' && DIALECTS.test(text)) dialect = { name: text, at: card.locate(setting) };
        else if (!OPTION_VARIABLES.test(name) && !HARMLESS_VARIABLES.test(name))
          skip(`set ${name}`, card.locate(setting));
      }
    }
  }
  warnings.report(diagnostics);
  return { options, dialect };
}

/** Whether a card of `Startup.options` sets variables, of which only some are options. */
export function isVariableOnly(card: Card, name: string): boolean {
  return card.keyword.startsWith('set') && !OPTION_VARIABLES.test(name);
}

function settingsOf({ text }: Card): Required<Field>[] {
  return Array.from(text.matchAll(/([^\s=]+)(?:\s*=\s*(\([^)]*\)|"[^"]*"|\S+))?/g), (match) => ({
    name: match[1].toLowerCase(),
    text: (match[2] ?? '').replaceAll('"', '').toLowerCase(),
    offset: match.index,
  })).slice(1);
}
