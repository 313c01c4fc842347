import { dirname, join } from 'node:path';
import { COMMAND } from './runs';

const GATE = JSON.stringify(join(dirname(COMMAND), '../adapters/gate'));

/**
 * The source of an outside adapter that is the gate engine with only some of its abilities:
 * `settle`, `nextActivity` and `leastDelays`. Without `settle` it never leaves an instant open.
 */
export const wrappedGate = (abilities, blindStep = undefined) => `
const { gateAdapter } = require('node:module').createRequire(__filename)(${GATE});
const has = (ability) => ${JSON.stringify(abilities)}.includes(ability);
module.exports = {
  load(request) {
    const { design, ports, lookahead, registerAnalysis } = gateAdapter.load(request);
    const leastDelays = has('leastDelays') ? (inputs) => lookahead.leastDelays(inputs) : undefined;
    const passesThrough = (inputs) => registerAnalysis.passesThrough(inputs);
    return { design, ports, passesThrough, leastDelays, blindStep: ${blindStep} };
  },
  start(design, host) {
    const inner = gateAdapter.start(design, host);
    return {
      input: (...change) => inner.input(...change),
      advance(limit, stopAtOutput) {
        const { tick, delta } = inner.advance(limit, stopAtOutput);
        const isOpen = tick !== limit.tick || delta !== limit.delta;
        return isOpen && !has('settle') ? inner.advance({ tick, delta: delta + 1 }, false) : { tick, delta };
      },
      settle: has('settle') ? (at) => inner.settle(at) : undefined,
      nextActivity: has('nextActivity') ? () => inner.nextActivity() : undefined,
    };
  },
};`;
