const LABEL = /[A-Za-z]\w*0x[0-9a-f]+[\w/]*/g;
const STATEMENT = /^(\S+) \.([a-z]+)([^;]*);/gm;
/** What wakes a process, calls a function, or passes a value both ways. */
const REACTING = new Set(['event', 'ufunc', 'sfunc', 'port', 'export', 'import']);
const LINK = /^\s+%(?:force|cassign)\/link (.*);/gm;
const BINDING = /"\$tutti_bind", [^,]*, (.*) \{\d/g;
const OPERAND = /&\w+<[^>]*>|[^,\s]+/g;

/**
 * For each net that the wrapper binds: whether a change of it can start anything in the code. Most outputs of a design
 * are only read now and then. `isSent` tells the nets that go to the gates. It reads the text that iverilog writes.
 */
export function reactsTo(assembly: string, isSent: readonly boolean[]): boolean[] {
  const bound = [...assembly.matchAll(BINDING)].flatMap(([, list]) => list.match(OPERAND) ?? []);
  if (bound.length !== isSent.length) return isSent.map(() => true);
  const labelsIn = (text: string): string[] => text.match(LABEL) ?? [];
  const inputsOf = new Map<string, string[]>();
  const sourceOf = new Map<string, string>();
  const pending = bound.flatMap((operand, index) => (isSent[index] ? labelsIn(operand) : []));
  for (const [, operands] of assembly.matchAll(LINK)) pending.push(...labelsIn(operands));
  for (const [, label, kind, operands] of assembly.matchAll(STATEMENT)) {
    const inputs = labelsIn(operands);
    inputsOf.set(label, inputs);
    if (kind === 'net' && inputs.length === 1) sourceOf.set(label, inputs[0]);
    // A word of an array of nets also names its array, through which anything may read it.
    if (REACTING.has(kind) || (kind === 'net' && inputs.length > 1)) pending.push(label);
  }
  const reacting = new Set<string>();
  for (let label = pending.pop(); label !== undefined; label = pending.pop()) {
    if (reacting.has(label)) continue;
    reacting.add(label);
    for (const input of inputsOf.get(label) ?? []) pending.push(input);
  }
  return bound.map((label) => !sourceOf.has(label) || reacting.has(label) || reacting.has(sourceOf.get(label)!));
}
