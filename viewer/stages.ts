import type { PathStep } from '../backplane/results/page/data';

/** A cell, gate or block on a path, by the step at its output. */
export interface Stage extends PathStep {
  /** Absent for a gate that is known only by its net. */
  readonly instance?: string;
  /** The delay of the wire into it. */
  readonly wirePs: number;
}

const ownerOf = (pin: string): string => pin.slice(0, Math.max(0, pin.lastIndexOf('.')));

/** Joins the step at a cell's input pin, where a path has one, to that at its output. */
export function stagesOf(path: readonly PathStep[]): Stage[] {
  const stages: Stage[] = [];
  let wirePs = 0;
  path.forEach((step, index) => {
    const next = path.at(index + 1);
    if (index > 0 && next?.net !== undefined && ownerOf(next.pin) === ownerOf(step.pin) && next.pin !== step.pin) {
      wirePs += step.delayPs;
      return;
    }
    stages.push({ ...step, instance: step.net === undefined ? undefined : ownerOf(step.pin), wirePs });
    wirePs = 0;
  });
  return stages;
}

/** Leaves out the scope that holds all of some names, which may be long. */
export function shortener(names: readonly string[]): { scope: string; shorten: (name: string) => string } {
  const inner = names.filter((name) => name.includes('.'));
  let scope = ownerOf(inner[0] ?? '');
  while (scope && !inner.every((name) => name.startsWith(`${scope}.`))) scope = ownerOf(scope);
  return { scope, shorten: (name) => (scope && name.startsWith(`${scope}.`) ? name.slice(scope.length + 1) : name) };
}

/** A violation's path up to its checked pin, and the last step, which is at that pin. */
export function splitPath(path: readonly PathStep[]): { stages: Stage[]; end: PathStep } {
  return { stages: stagesOf(path.length > 1 ? path.slice(0, -1) : path), end: path.at(-1)! };
}
