import { detached } from '../../base/text';
import type { Guard } from '../annotation/guards';
import { parseFormula, VERILOG_NOTATION } from '../annotation/parse-formula';
import type { Edge } from '../gates';

export interface PortSpec {
  /** As written, with its escapes. */
  readonly path: string;
  readonly edge: Edge;
  readonly guard?: Guard;
}

/** Gives one object for all the equal ports or conditions of a file, so that what they mean can be kept by identity. */
export class PortTable {
  private readonly guards = new Map<string, Guard>();
  /** By path. */
  private readonly unguarded = new Map<string, PortSpec[]>();
  private readonly guarded = new Map<Guard, Map<string, PortSpec[]>>();

  port(path: string, edge: Edge, guard?: Guard): PortSpec {
    const byPath = guard ? this.guarded.get(guard)! : this.unguarded;
    const known = byPath.get(path);
    if (known) for (let place = 0; place < known.length; place++) if (known[place].edge === edge) return known[place];
    const port = { path: detached(path), edge, guard };
    byPath.set(port.path, [...(known ?? []), port]);
    return port;
  }

  /** A port's own condition comes before that of its check. */
  under(guard: Guard | undefined, port: PortSpec): PortSpec {
    return !guard || port.guard ? port : this.port(port.path, port.edge, guard);
  }

  /** A condition may have a name in quotes before it. */
  guard(tokens: readonly string[]): Guard {
    const written = tokens.filter((token) => !token.startsWith('"')).join(' ');
    let guard = this.guards.get(written);
    if (!guard) {
      const text = detached(written);
      this.guards.set(text, (guard = { text, formula: parseFormula(text, VERILOG_NOTATION) }));
      this.guarded.set(guard, new Map());
    }
    return guard;
  }
}
