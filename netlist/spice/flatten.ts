import { type Diagnostics, didYouMean, inputError, type Location } from '../../base/diagnostic';
import { MAX_SPICE_FLAT_SIZE } from '../../base/limits';
import { supplyOf } from '../names';
import { unquote } from './cards';
import type { Circuit } from './circuit';
import type { KnownDevices } from './devices';
import { Expansion, isGlobalNode } from './expand';
import { connectionWords, type Definition, type Element, type Library } from './library';
import { Template, TemplateBuilder } from './template';

export interface FlattenOptions extends KnownDevices {
  /** The subcircuit to flatten. Without it: the deck's top level, or else the one subcircuit that no other uses. */
  readonly top?: string;
  /** Where `top` is stated, or would be. */
  readonly topAt?: Location;
}

/** An instance of a subcircuit in a top level that another netlist describes. */
export interface CellInstance {
  readonly name: string;
  readonly subcircuit: string;
  /**
   * The net on each pin. Both match in any case. A supply pin that is left out joins the net of its own name; any
   * other is left open.
   */
  readonly nets: Readonly<Record<string, string>>;
  readonly at: Location;
}

/** Errors go to `diagnostics`, and are then thrown together. */
export function flatten(library: Library, diagnostics: Diagnostics, options: FlattenOptions = {}): Circuit {
  const builder = new TemplateBuilder(library, diagnostics, options);
  const { root } = library;
  const top = diagnostics.attempt(() =>
    options.top === undefined ? chooseTop(library, options) : builder.findSubcircuit(options.top, root, options.topAt),
  );
  diagnostics.throwIfErrors();
  const template =
    top === root ? builder.build(builder.rootScope, root.elements) : builder.instantiate(top!, builder.rootScope);
  return expand(library, builder, template, top === root, diagnostics);
}

/** Flattens a top level made of the given instances. `pins` names the nets that are its pins. */
export function flattenInstances(
  library: Library,
  instances: readonly CellInstance[],
  pins: readonly { readonly name: string; readonly at: Location }[],
  diagnostics: Diagnostics,
  known: KnownDevices = {},
): Circuit {
  const builder = new TemplateBuilder(library, diagnostics, known);
  const top = new Template('');
  for (const { name, at } of pins) top.addPin(name, at);
  for (const { name, subcircuit, nets, at } of instances) {
    diagnostics.attempt(() => {
      const template = builder.instantiate(builder.findSubcircuit(subcircuit, library.root, at), builder.rootScope);
      const terminals: number[] = [];
      for (const [pin, net] of Object.entries(nets)) {
        const position = template.pinNames.findIndex((each) => each.toLowerCase() === pin.toLowerCase());
        if (position >= 0) terminals[position] = top.nodeFor(net, () => at);
        else
          diagnostics.error(
            'unknown-pin',
            `subcircuit "${subcircuit}" has no pin "${pin}"`,
            at,
            didYouMean(pin, template.pinNames),
          );
      }
      template.pinNames.forEach((pin, position) => {
        if (supplyOf(pin)) terminals[position] ??= top.nodeFor(pin, () => at);
      });
      top.addPart({ name, at, terminals, device: { kind: 'instance', template, multiplier: 1 } });
    });
  }
  return expand(library, builder, top, false, diagnostics);
}

function expand(
  library: Library,
  builder: TemplateBuilder,
  top: Template,
  isWholeDeck: boolean,
  diagnostics: Diagnostics,
): Circuit {
  const surroundings = isWholeDeck ? undefined : builder.build(builder.rootScope, globalElements(library, diagnostics));
  builder.warnings.report(diagnostics);
  const start = { file: library.files[0]?.path ?? '', line: 1, column: 1 };
  if (top.size > MAX_SPICE_FLAT_SIZE) {
    diagnostics.error(
      'too-large',
      `the circuit has more than ${MAX_SPICE_FLAT_SIZE} devices and instances`,
      top.parts[0].at,
    );
  }
  diagnostics.throwIfErrors();
  const expansion = new Expansion(library.globalNodes, (warning) => builder.reportOnce(warning), start);
  const pins = expansion
    .add(top)
    .map((node, pin) => ({ name: top.pinNames[pin], node, at: top.nodes[top.pins[pin]].at }));
  if (surroundings) expansion.add(surroundings);
  return { ...(top.name ? { top: top.name } : {}), pins, ...expansion.finish(), ...builder.settings };
}

/** Of a deck's top level, a subcircuit on its own keeps only what lies between global nodes, such as the supply. */
function globalElements(library: Library, diagnostics: Diagnostics): Element[] {
  const { elements } = library.root;
  const kept = new Set(elements.filter((element) => isBetweenGlobals(element, library)));
  const dropped = elements.find((element) => !kept.has(element));
  if (dropped) {
    const message = 'the block is a subcircuit, so the devices outside all subcircuits are left out';
    diagnostics.warn('top-level-skipped', message, dropped.card.locate(), 'remove "top" to run the whole deck');
  }
  return [...kept];
}

function isBetweenGlobals({ card }: Element, { globalNodes }: Library): boolean {
  if (!'vrcl'.includes(card.keyword[0])) return false;
  const terminals = card.text
    .toLowerCase()
    .split(/[\s,()]+/, 3)
    .slice(1);
  return terminals.every((terminal) => isGlobalNode(unquote(terminal), globalNodes));
}

function chooseTop({ root, files, sectionHint }: Library, { topAt, polarityOf }: FlattenOptions): Definition {
  const all = [...root.subcircuits.values()];
  // Sources alone are no circuit when there are subcircuits for them to supply.
  if (root.elements.some(({ card }) => all.length === 0 || card.keyword[0] !== 'v')) return root;
  const at = topAt ?? files[0]?.at;
  if (all.length === 0)
    throw inputError('empty-circuit', 'the SPICE files hold no devices and no subcircuits', at, sectionHint);

  const used = new Set<string | undefined>();
  for (const waiting = [...all]; waiting.length > 0;) {
    const { elements, subcircuits } = waiting.pop()!;
    for (const nested of subcircuits.values()) waiting.push(nested);
    for (const { card } of elements) {
      if (card.keyword[0] === 'x')
        used.add(connectionWords(card.fields()).at(-1)?.text.replace(/^\//, '').toLowerCase());
    }
  }
  const preferences: ((definition: Definition) => boolean)[] = [
    ({ name }): boolean => !used.has(name.toLowerCase()),
    ({ name, elements }): boolean => elements.length > 0 && !polarityOf?.(name, true),
    ({ card }): boolean => files.some(({ path }) => path === card!.source.path),
  ];
  const candidates = preferences.reduce((left, prefer) => (left.some(prefer) ? left.filter(prefer) : left), all);
  if (candidates.length === 1) return candidates[0];
  const names = candidates.slice(0, 10).map(({ name }) => name);
  const hint = `set "top" to one of ${names.join(', ')}${candidates.length > names.length ? ', ...' : ''}`;
  throw inputError('ambiguous-top', `${candidates.length} subcircuits could be the top one`, at, hint);
}
