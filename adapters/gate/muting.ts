import type { CheckKind, LoadRequest } from '../../backplane/contract';
import { didYouMean } from '../../base/diagnostic';
import { matchesGlob } from '../../base/glob';
import { CELL_SCOPE, type GateCircuit } from '../../netlist/gates';
import type { Constraints } from '../../netlist/sdc/constraints';
import type { GateOptions } from './declaration';
import type { GateDesign, Muting } from './design';

/** Whether `holds` for a path, or for that of an instance round it. */
function someAbove(path: string, holds: (path: string) => boolean): boolean {
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) if (holds(path.slice(0, end))) return true;
  return false;
}

/**
 * Whether a check reports no violation and no slack, and causes no x. `instance` is a path from the top of the block.
 * A width check has no data pin, and no false path excuses it.
 */
export function isMuted(
  { muting }: Pick<GateDesign, 'muting'>,
  instance: string,
  dataPin: string | undefined,
  kind: CheckKind,
): boolean {
  if (!muting) return false;
  if (muting.globs.some((glob) => someAbove(instance, (path) => matchesGlob(glob, path)))) return true;
  if (kind === 'width') return false;
  const { cells, pins } = kind === 'setup' || kind === 'recovery' ? muting.setup : muting.hold;
  return pins.has(`${instance}.${dataPin}`) || someAbove(instance, (path) => cells.has(path));
}

/** From a block's `unchecked`, and from the false paths that excuse all that comes to a cell or a pin. */
export function mutingOf(
  circuit: GateCircuit,
  constraints: Constraints | undefined,
  request: Pick<LoadRequest<GateOptions>, 'options' | 'diagnostics' | 'locate'>,
): Muting | undefined {
  const globs = request.options.unchecked ?? [];
  const whole = (constraints?.exceptions ?? []).filter(
    ({ kind, from, through, to }) => kind === 'false' && !from && through.length === 0 && to && !to.edge,
  );
  if (globs.length + whole.length === 0) return undefined;
  const checked = globs.length > 0 ? checkedInstances(circuit) : [];
  globs.forEach((glob, place) => {
    if (checked.some((instance) => someAbove(instance, (path) => matchesGlob(glob, path)))) return;
    const hint = didYouMean(glob, checked) ?? "a path starts below the top module, without the block's name";
    const message = `"${glob}" matches no instance that has timing checks`;
    request.diagnostics.warn('nothing-unchecked', message, request.locate('unchecked', place), hint);
  });
  const [setup, hold] = (['setup', 'hold'] as const).map((side) => {
    const ends = whole.filter((exception) => exception[side]).map(({ to }) => to!);
    return { cells: new Set(ends.flatMap(({ cells }) => cells)), pins: new Set(ends.flatMap(({ pins }) => pins)) };
  });
  return { globs, setup, hold };
}

function checkedInstances(circuit: GateCircuit): string[] {
  const scopesOf = ({ checks }: Pick<GateCircuit, 'checks'>): number[] => [
    ...new Set(checks.map(({ scope }) => scope)),
  ];
  const closed = circuit.cells.variants.flatMap((variant, cell) =>
    (variant ? scopesOf(variant) : []).map((scope) => [
      ...circuit.pathOf(circuit.cells.scopes.get(cell)),
      ...(scope === CELL_SCOPE ? [] : variant!.type.prototype.pathOf(scope).slice(1)),
    ]),
  );
  return [...scopesOf(circuit).map((scope) => circuit.pathOf(scope)), ...closed].map((path) => path.join('.'));
}
