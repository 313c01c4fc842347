import { type Declared, declaredIn, DIRECTIONS, instancesIn, type Item, itemsOf, VARIABLES } from './items';
import type { ModuleText } from './source';
import { escaped, NAME, namesIn, nextMark, unescaped } from './words';

/** What the code outside a module needs of it. */
export interface Needs {
  /** The nets and instances that may be named from outside. */
  readonly names: ReadonlySet<string>;
  readonly allNets: boolean;
  /** The variables that stay so, for code that assigns to them to compile. */
  readonly assigned: ReadonlySet<string>;
  /** Whether an instance must stay, even though nothing names it. */
  keepsType(type: string): boolean;
  /** The module that stands in for an instance that stays, or nothing for a primitive. */
  standIn(type: string): string | undefined;
}

export interface Shell {
  readonly text: string;
  /** The names that the module itself declares as variables. */
  readonly variables: ReadonlySet<string>;
}

const NO_ITEM = 'initial begin end';
const DIRECTIVE = /`(?:line|timescale).*|`\w+/g;
const CONNECTED = new RegExp(String.raw`(?:[(,{]|\bassign)\s*(${NAME})(?=\s*[),}=])`, 'g');

/** A module with its parameters, ports and the names that are needed, and no logic. All its signals are plain wires. */
export function shellOf(module: ModuleText, name: string, needs: Needs, extra = ''): Shell {
  return new ShellWriter(module.text.replace(DIRECTIVE, ''), needs).write(name, extra);
}

class ShellWriter {
  private readonly variables = new Set<string>();
  private readonly declared = new Set<string>();
  private readonly ports = new Set<string>();
  private readonly items: readonly Item[];
  private readonly keepsAll: boolean;

  constructor(
    private readonly text: string,
    private readonly needs: Needs,
  ) {
    this.items = itemsOf(text);
    // A function may read any net.
    this.keepsAll = needs.allNets || this.items.some(({ kind }) => kind === 'function');
  }

  write(name: string, extra: string): Shell {
    const { items, text } = this;
    const lines = items.map((item, place) => {
      const previous = items[place - 1];
      const standsAlone = previous?.kind === 'frame' && !/^(begin|end|endcase|(end)?generate)$/.test(previous.word);
      const own = text.slice(item.start, item.end);
      const written = item.kind === 'header' ? this.header(own, name) : this.item(item, own, standsAlone);
      return written === '' && standsAlone ? NO_ITEM : written;
    });
    return {
      text: [...lines.filter(Boolean), ...this.implicitNets(), extra, 'endmodule'].join('\n'),
      variables: this.variables,
    };
  }

  private item({ kind, word }: Item, own: string, standsAlone: boolean): string {
    if (kind === 'logic') return '';
    if (kind === 'instance') return this.instances(own, word);
    if (kind === 'declaration') return this.declaration(own, word, standsAlone);
    // The gate adapter has carried it out, and its instance may be gone.
    if (word === 'defparam' && !this.keepsAnyOf(own)) return '';
    for (const name of namesIn(own)) this.declared.add(name);
    return own;
  }

  private mentionsNeeded(text: string): boolean {
    const { names } = this.needs;
    return names.size > 0 && namesIn(text).some((name) => names.has(name));
  }

  private keepsAnyOf(defparam: string): boolean {
    const [, instance] = namesIn(defparam);
    return this.items.some(({ kind, word, start, end }) => {
      if (kind !== 'instance' || !this.text.slice(start, end).includes(instance)) return false;
      const isIt = instancesIn(this.text.slice(start, end)).all.some(({ name }) => name === instance);
      return isIt && (this.needs.names.has(instance) || this.needs.keepsType(unescaped(word)));
    });
  }

  private header(own: string, name: string): string {
    const [head, hash] = new RegExp(String.raw`^\w+\s+${NAME}\s*(#\s*\()?`).exec(own)!;
    const end = hash ? nextMark(own, head.length, ')') + 1 : head.length;
    const start = `module ${escaped(name)}${own.slice(head.length - (hash?.length ?? 0), end)}`;
    const list = own.slice(own.indexOf('(', end) + 1, own.lastIndexOf(')'));
    const isAnsi = own.includes('(', end) && /^\s*(\(\*[^]*?\*\)\s*)*(input|output|inout)\b/.test(list);
    if (own.includes('(', end)) for (const port of namesIn(list)) this.ports.add(port);
    if (!isAnsi) return start + own.slice(end);
    let isVariable = false;
    const all = declaredIn(list);
    const ports = all.map((port, place) => {
      if (port.type !== '') isVariable = holdsVariable(port.type);
      if (isVariable) this.variables.add(port.name);
      const { type } = all.findLast((one, other) => other <= place && one.type !== '')!;
      return `${isVariable && this.needs.assigned.has(port.name) ? type : asWire(type)} ${port.text}`;
    });
    return `${start}(${ports.join(', ')});`;
  }

  private declaration(own: string, word: string, standsAlone: boolean): string {
    const { needs, ports } = this;
    const isNeeded = (name: string): boolean => this.keepsAll || needs.names.has(name) || ports.has(name);
    if (!DIRECTIONS.has(word) && !this.keepsAll && !namesIn(own).some(isNeeded)) return '';
    const all = declaredIn(own.slice(0, -1));
    const kept = all.filter(({ name }) => DIRECTIONS.has(word) || isNeeded(name));
    if (kept.length === 0) return '';
    for (const { name } of kept) this.declared.add(name);
    if (holdsVariable(all[0].type)) for (const { name } of kept) this.variables.add(name);
    const stays = holdsVariable(all[0].type) && kept.some(({ name }) => needs.assigned.has(name));
    const written = `${stays ? all[0].type : asWire(all[0].type)} ${kept.map(({ text }) => text).join(', ')};`;
    return standsAlone ? written : written + keepAlive(kept);
  }

  private instances(own: string, word: string): string {
    const { needs } = this;
    const isKept = needs.keepsType(unescaped(word));
    if (!isKept && !this.mentionsNeeded(own)) return '';
    const { type, parameters, all } = instancesIn(own);
    const kept = all.filter(({ name }) => isKept || needs.names.has(name));
    for (const { name } of kept) this.declared.add(name);
    const standIn = kept.length > 0 ? needs.standIn(type) : undefined;
    return standIn ? `${escaped(standIn)}${parameters} ${kept.map(({ text }) => `${text} ()`).join(', ')};` : '';
  }

  /** The nets that connections and assignments declare by using them. */
  private implicitNets(): string[] {
    const { needs, text, declared, ports } = this;
    if (needs.names.size === 0 && !needs.allNets) return [];
    const users = this.items.filter(
      ({ kind, word }) => kind === 'instance' || (kind === 'logic' && !/^(always|initial|specify)/.test(word)),
    );
    const names = new Set<string>();
    for (const { start, end } of users)
      for (const [, written] of text.slice(start, end).matchAll(CONNECTED)) {
        const name = unescaped(written);
        if ((needs.allNets || needs.names.has(name)) && !declared.has(name) && !ports.has(name)) names.add(name);
      }
    const header = new Set(namesIn(text.slice(0, this.items[0].end)));
    return [...names]
      .filter((name) => !header.has(name) && !/^(supply|strong|pull|weak|highz)[01]$/.test(name))
      .map((name) => `wire ${escaped(name)}; initial $tutti_ignore(${escaped(name)});`);
  }
}

function holdsVariable(type: string): boolean {
  return namesIn(type).some((word) => VARIABLES.has(word));
}

/** Keeps a declaration's direction, sign and range. */
function asWire(type: string): string {
  const direction = /\b(input|output|inout)\b/.exec(type)?.[0];
  const range = /\binteger\b/.test(type)
    ? 'signed [31:0]'
    : `${/\bsigned\b/.test(type) ? 'signed' : ''} ${/\[[^]*\]/.exec(type)?.[0] ?? ''}`;
  const statesKind =
    direction === undefined || /\b(wire|reg|logic|integer|tri\w*|wand|wor|supply[01]|uwire)\b/.test(type);
  return `${direction ?? ''} ${statesKind ? 'wire' : ''} ${range}`;
}

/** The compiler drops a net that nothing uses. */
function keepAlive(nets: readonly Declared[]): string {
  const texts = nets.filter(({ isArray }) => !isArray).map(({ text }) => text);
  return texts.length > 0 ? ` initial $tutti_ignore(${texts.join(', ')});` : '';
}
