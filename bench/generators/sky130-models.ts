import type { SdfCell, SdfCheck } from './sdf';

function toTask({ kind, events }: SdfCheck): string {
  // SDF names the data first. Verilog does so for all but `$hold`.
  const ordered = kind === 'hold' ? events.toReversed() : events;
  return `$${kind}(${ordered.join(', ')}, 0);`;
}

function specifyBlock(cells: readonly SdfCell[]): string {
  const items = cells.flatMap(({ paths, checks }) => [
    ...paths.map(({ from, to }) => `(${from} => ${to}) = (0, 0);`),
    ...checks.map(toTask),
  ]);
  return ['specify', ...new Set(items), 'endspecify\n'].join('\n');
}

/** The first of a cell's definitions without power pins is its functional one. */
function functionalModel(models: string, type: string): string {
  const family = type.replace(/_\d+$/, '');
  const definitions = models.match(new RegExp(`^module ${family} \\(.*?(?=^endmodule)`, 'gms'));
  const model = definitions?.find((text) => !/input\s+VPWR/.test(text));
  if (!model) throw new Error(`the library has no model of ${type}`);
  return model.replace(family, type).replaceAll('`UNIT_DELAY', '');
}

/**
 * The library's functional models of the cells in use, each with the paths and checks that the SDF sets. They come
 * without `specify` blocks, and other simulators annotate only what a model declares.
 */
export function toTimedModels(models: string, primitives: string, cells: readonly SdfCell[]): string {
  const modules = [...new Set(cells.map(({ type }) => type))].map((type) => {
    const instances = cells.filter((cell) => cell.type === type);
    return `${functionalModel(models, type)}${specifyBlock(instances)}endmodule\n`;
  });
  const used = [...primitives.matchAll(/^primitive (\S+).*?^endprimitive/gms)]
    .filter(([, name]) => modules.some((text) => text.includes(`${name} `)))
    .map(([text]) => `${text}\n`);
  return ['`timescale 1ns / 1ps', ...used, ...modules].join('\n');
}
