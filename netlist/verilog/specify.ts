import type { InputError } from '../../base/diagnostic';
import { type CheckEvent, type Condition, Edge, Level, type Terminal, type TimingCheck, transition } from '../gates';
import { formatBitName } from '../names';
import type { Evaluator } from './evaluator';
import type { Bit } from './logic';
import type { Processes } from './processes';
import { isReference } from './references';
import type { Position } from './sources';
import type * as Syntax from './syntax';
import { indexAt, type LocalNet } from './template';

/** Which of a task's arguments say what. */
interface Layout {
  readonly kind: TimingCheck['kind'];
  readonly clock: number;
  readonly data?: number;
  readonly limit: number;
  readonly notifier: number;
}

const LAYOUTS = new Map<string, readonly Layout[]>([
  ['$setup', [{ kind: 'setup', data: 0, clock: 1, limit: 2, notifier: 3 }]],
  ['$hold', [{ kind: 'hold', clock: 0, data: 1, limit: 2, notifier: 3 }]],
  ['$recovery', [{ kind: 'recovery', data: 0, clock: 1, limit: 2, notifier: 3 }]],
  ['$removal', [{ kind: 'removal', data: 0, clock: 1, limit: 2, notifier: 3 }]],
  ['$width', [{ kind: 'width', clock: 0, limit: 1, notifier: 3 }]],
  ['$period', [{ kind: 'period', clock: 0, limit: 1, notifier: 2 }]],
  [
    '$setuphold',
    [
      { kind: 'setup', clock: 0, data: 1, limit: 2, notifier: 4 },
      { kind: 'hold', clock: 0, data: 1, limit: 3, notifier: 4 },
    ],
  ],
  [
    '$recrem',
    [
      { kind: 'recovery', data: 0, clock: 1, limit: 2, notifier: 4 },
      { kind: 'removal', data: 0, clock: 1, limit: 3, notifier: 4 },
    ],
  ],
]);
const WIDTH_THRESHOLD = 2;
const [EARLIER_CONDITION, LATER_CONDITION] = [5, 6];
/** The arguments from here on are the delayed copies of the first two. */
export const FIRST_DELAYED_SIGNAL = 7;
const NOT_PERFORMED = ['$skew', '$timeskew', '$fullskew', '$nochange'];
const LEVELS: Record<string, readonly Level[]> = { 0: [Level.Zero], 1: [Level.One], x: [Level.X, Level.Z] };

export const notifierPlaceOf = (task: string): number | undefined => LAYOUTS.get(task)?.[0].notifier;

/** Builds the paths and timing checks of a `specify` block. */
export class Specify {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly processes: Processes,
  ) {}

  addPath(path: Syntax.ModulePath): void {
    const { evaluator } = this;
    const { template, logic } = evaluator.context;
    if (![1, 2, 3, 6, 12].includes(path.delays.length)) throw this.fault('a path has 1, 2, 3, 6 or 12 delays', path.at);
    const delays = path.delays.map((delay) => Math.max(0, evaluator.ticks(delay)));
    const starts = path.sources.flatMap((source) => this.terminals(source));
    const ends = path.destinations.flatMap((destination) => this.terminals(destination, true));
    const inPairs = !path.isFull && starts.length > 1 && ends.length > 1;
    if (inPairs && starts.length !== ends.length) {
      throw this.fault('the two ends of a "=>" path differ in width', path.at, 'write "*>" to join every pair of bits');
    }
    const edge = path.edge === undefined ? Edge.Any : path.edge === 'posedge' ? Edge.Rising : Edge.Falling;
    const written = path.condition === 'ifnone' ? undefined : path.condition;
    const condition = written && { net: logic.netOf(this.lowestBit(written.value)), text: written.text };
    const ifNone = path.condition === 'ifnone';
    template.steps.push((circuit, scope, netOf) => {
      for (const [place, start] of starts.entries()) {
        for (const end of inPairs ? [ends[place]] : ends) {
          const [from, to] = [placed(start, netOf), placed(end, netOf)];
          circuit.paths.push({
            scope,
            from,
            to,
            edge,
            condition: condition && placed(condition, netOf),
            ifNone,
            delays,
          });
        }
      }
    });
  }

  addCheck(check: Syntax.TimingCheck): void {
    const { context } = this.evaluator;
    const { name, at } = check;
    if (NOT_PERFORMED.includes(name)) return context.warn('check-not-performed', `${name} is not checked`, at);
    const layouts = LAYOUTS.get(name);
    if (!layouts)
      throw this.fault(`${name} is not a timing check`, at, `the checks are ${[...LAYOUTS.keys()].join(', ')}`);
    const most = layouts.length === 2 ? FIRST_DELAYED_SIGNAL + 2 : layouts[0].notifier + 1;
    if (check.operands.length > most) throw this.fault(`${name} takes at most ${most} arguments`, at);
    for (const layout of layouts) this.addLimit(check, layout);
    for (const [place, copy] of check.operands.slice(FIRST_DELAYED_SIGNAL).entries()) {
      if (copy) this.addDelayedSignal(check.operands[place]!.value, copy.value);
    }
  }

  private addLimit({ name, operands, at: position }: Syntax.TimingCheck, layout: Layout): void {
    const { evaluator } = this;
    const { template, sources } = evaluator.context;
    const needed = (place: number): Syntax.CheckArgument => {
      if (!operands[place]) throw this.fault(`${name} lacks its argument number ${place + 1}`, position);
      return operands[place];
    };
    const { kind } = layout;
    const isDataEarlier = kind === 'setup' || kind === 'recovery';
    const clocks = this.events(needed(layout.clock), operands[isDataEarlier ? LATER_CONDITION : EARLIER_CONDITION]);
    const changes =
      layout.data === undefined
        ? [undefined]
        : this.events(needed(layout.data), operands[isDataEarlier ? EARLIER_CONDITION : LATER_CONDITION]);
    const limit = evaluator.ticks(needed(layout.limit).value);
    const filter = kind === 'width' ? operands[WIDTH_THRESHOLD] : undefined;
    const threshold = filter && evaluator.ticks(filter.value);
    const flag = operands[layout.notifier] && this.notifier(operands[layout.notifier]!.value);
    const at = sources.locate(position);
    template.steps.push((circuit, scope, netOf) => {
      const notifier = flag === undefined ? undefined : netOf(flag);
      for (const event of clocks) {
        for (const change of changes) {
          const [clock, data] = [placedEvent(event, netOf), change && placedEvent(change, netOf)];
          circuit.checks.push({ scope, kind, clock, data, limit, threshold, notifier, at });
        }
      }
    });
  }

  private addDelayedSignal(original: Syntax.Expression, copy: Syntax.Expression): void {
    const [sources, copies] = [this.terminals(original), this.evaluator.references.drivenNets(copy)];
    if (sources.length !== copies.length) throw this.fault('this differs in width from the signal it delays', copy.at);
    this.evaluator.context.template.steps.push((circuit, scope, netOf) => {
      for (const [place, { net }] of sources.entries()) {
        circuit.delayedSignals.push({ scope, source: netOf(net), delayed: netOf(copies[place]) });
      }
    });
  }

  private notifier(value: Syntax.Expression): LocalNet {
    const nets = this.evaluator.references.drivenNets(value);
    if (nets.length !== 1 || !this.evaluator.context.template.isVariable(nets[0])) {
      throw this.fault('a notifier must be a reg of one bit', value.at);
    }
    this.processes.noteNotifier(nets[0], value.at);
    return nets[0];
  }

  private events(event: Syntax.CheckArgument, further?: Syntax.WrittenCondition): CheckEvent[] {
    const { logic } = this.evaluator.context;
    const edge = (event.transitions ?? []).reduce((edges, [from, to]) => {
      for (const before of LEVELS[from]) for (const after of LEVELS[to]) edges |= transition(before, after);
      return edges;
    }, 0);
    const written = [event.condition, further].filter((condition) => condition !== undefined);
    const enables = written.map(({ value }) => this.enables(value));
    const condition: Condition | undefined = written[0] && {
      net: logic.netOf(logic.all(enables)),
      text: written[0].text,
    };
    return this.terminals(event.value).map((terminal) => ({ ...terminal, edge: edge || Edge.Any, condition }));
  }

  /** An unknown condition enables a check only if it comes from `==` or `!=`. */
  private enables(value: Syntax.Expression): Bit {
    const bit = this.lowestBit(value);
    const isLoose = value.kind === 'binary' && (value.operator === '==' || value.operator === '!=');
    return isLoose ? bit : this.evaluator.context.logic.identical(bit, Level.One);
  }

  private lowestBit(value: Syntax.Expression): Bit {
    return this.evaluator.assigned(value, 1)[0];
  }

  private terminals(value: Syntax.Expression, isDestination = false): Terminal[] {
    const named = isReference(value) ? this.evaluator.references.resolve(value).named : undefined;
    if (named?.kind !== 'signal' || named.words) throw this.fault('this must be a port, or part of one', value.at);
    const { name, bounds, base, driven, direction } = named;
    if (isDestination && direction !== 'output' && direction !== 'inout') {
      throw this.fault(`a path must end at an output, which "${name}" is not`, value.at);
    }
    return this.evaluator.references.drivenNets(value).map((net) => {
      if (net < driven) throw this.fault(`"${name}" has no such bit`, value.at);
      return {
        name: formatBitName({ name, index: bounds && indexAt(bounds, net - driven) }),
        net: net - driven + base,
      };
    });
  }

  private fault(message: string, at: Position, hint?: string): InputError {
    return this.evaluator.context.sources.error('bad-specify', message, at, hint);
  }
}

/** The same thing, on one instance's net. */
function placed<Part extends { readonly net: LocalNet }>(part: Part, netOf: (local: LocalNet) => number): Part {
  return { ...part, net: netOf(part.net) };
}

function placedEvent(event: CheckEvent, netOf: (local: LocalNet) => number): CheckEvent {
  return { ...event, net: netOf(event.net), condition: event.condition && placed(event.condition, netOf) };
}
