import type { ElementGraph, Survey } from '../../backplane/contract';
import { foreseeActivity } from './activity';
import { RecognisedFlipFlops } from './flip-flops';
import type { Switches } from './switches';

/** Adds to the graph of a transistor circuit what can be found out from its switches. */
export function withSurvey(graph: ElementGraph, switches: Switches): ElementGraph {
  const survey: Survey = {
    activity: () => foreseeActivity(switches, graph.costs.length),
    flipFlops(mostDomains) {
      const found = new RecognisedFlipFlops(graph, switches, mostDomains);
      return found.isEmpty ? undefined : found;
    },
  };
  return { ...graph, survey };
}
