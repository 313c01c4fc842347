import { SimulationError } from '../backplane/contract';
import { loadRun } from '../backplane/run/prepare';
import { explainValue } from '../backplane/run/why';
import { BUILT_IN } from '../host/built-in';
import { Exit } from './exit';
import { table } from './format';
import { rowsOfPath } from './render-path';

export function whyCommand(config: string, net: string, time: string, set?: readonly string[]): Exit {
  try {
    const { value, origin, remedy, path } = explainValue(loadRun(config, { until: time, set }, BUILT_IN), net);
    console.log(`${net} is ${value} at ${time}: ${origin}.`);
    if (remedy) console.log(`To mend it, ${remedy}.`);
    if (path.length > 0) console.log(table([['Delay', 'Time', 'To', 'Pin (net)'], ...rowsOfPath(path)]).join('\n'));
    return Exit.Clean;
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    console.error(`error: ${error.message}`);
    return Exit.Failed;
  }
}
