import { callsIn, NAME, SELECTS, STRING, unescaped } from './words';

const STEP = new RegExp(String.raw`${STRING}|(${NAME})(?=${SELECTS}\s*\.\s*(${NAME}))`, 'g');
const PATH = String.raw`${NAME}(?:${SELECTS}\s*\.\s*${NAME})+`;
const PATHS = new RegExp(PATH, 'g');
const LAST_STEP = new RegExp(String.raw`(${NAME})${SELECTS}\s*\.\s*(${NAME})$`);
const TARGETS = [
  /\b(?:force|assign)\b([^=;]*)=/g,
  new RegExp(
    String.raw`(?:[;):]|\b(?:begin|end|else|fork|initial)|[#@]\s*[\w.$]+\s)\s*(${PATH})${SELECTS}\s*<?=(?!=)`,
    'g',
  ),
];

/** The hierarchical names in some code, as pairs of a scope's name and a name within it. It errs towards too many. */
export class Reach {
  /** All that follows a dot. */
  readonly names = new Set<string>();
  /** Those of them that the code assigns to. */
  readonly assigned = new Set<string>();
  readonly overriddenParameters = new Set<string>();
  private readonly named = new Set<string>();
  private readonly written = new Set<string>();
  /** Those that count in any scope. */
  private readonly anywhere = { named: new Set<string>(), written: new Set<string>() };

  addCode(code: string): void {
    for (const [, owner, name] of code.matchAll(STEP)) {
      if (!owner) continue;
      this.names.add(unescaped(name));
      this.named.add(keyOf(owner, name));
    }
    const targets = [
      ...TARGETS.flatMap((pattern) => Array.from(code.matchAll(pattern), ([, target]) => target)),
      ...callsIn(code, 'deposit').map(({ operands }) => operands[0] ?? ''),
      ...callsIn(code, 'readmem[bh]|value\\$plusargs|[fs]scanf').flatMap(({ operands }) => operands.slice(1)),
    ];
    for (const [owner, name] of targets.flatMap(lastStepsIn)) {
      this.written.add(keyOf(owner, name));
      this.assigned.add(unescaped(name));
    }
    for (const [statement] of code.matchAll(/\bdefparam\b[^;]*/g))
      for (const [, name] of lastStepsIn(statement)) this.overriddenParameters.add(unescaped(name));
  }

  addName(name: string, isWritten: boolean): void {
    this.names.add(name);
    this.anywhere.named.add(name);
    if (isWritten) this.anywhere.written.add(name);
  }

  /** `owners` are the names by which its scope may go. */
  isNamed(owners: readonly string[], name: string): boolean {
    return this.anywhere.named.has(name) || owners.some((owner) => this.named.has(`${owner} ${name}`));
  }

  /** By the code itself. */
  isAssigned(owners: readonly string[], name: string): boolean {
    return owners.some((owner) => this.written.has(`${owner} ${name}`));
  }

  isWritten(owners: readonly string[], name: string): boolean {
    return this.anywhere.written.has(name) || this.isAssigned(owners, name);
  }
}

const keyOf = (owner: string, name: string): string => `${unescaped(owner)} ${unescaped(name)}`;

function lastStepsIn(text: string): [owner: string, name: string][] {
  return (text.match(PATHS) ?? []).map((path) => LAST_STEP.exec(path)!.slice(1) as [string, string]);
}
