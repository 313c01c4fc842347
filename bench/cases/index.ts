import type { Case } from '../case';
import { CVC_RUN, ICARUS_RUN } from '../cells/simulators';
import { barrierLoop, longRuns } from './backplane';
import { cellChecks } from './cell-checks';
import { cellGrowth, cellPartitions } from './cell-growth';
import { cellsAgainstPrimitives } from './cell-primitives';
import { cellsAgainst, cellsLoad } from './cells';
import { checkpoints } from './checkpoints';
import { gateGrowth } from './gate-growth';
import { againstIcarus } from './icarus';
import { icarusOverhead } from './icarus-overhead';
import { againstIrsim } from './irsim';
import { againstMetis } from './metis';
import { pll, sarConverter } from './mixed-signal';
import { againstNgspice } from './ngspice';
import { ngspiceOverhead } from './ngspice-overhead';
import { partitionsAgainstWhole } from './partitions';
import { saifCost } from './saif';
import { sky130Against, sky130Wires } from './sky130';
import { startUp } from './start-up';
import { symphonyFeedback, symphonyFir, symphonyFlash } from './symphony';
import { testBenchAgainstIcarus } from './test-bench';
import { transistorGrowth } from './transistor-growth';
import { againstVerilator } from './verilator';

export const CASES: readonly Case[] = [
  againstIcarus('s38417', 10_000),
  againstIcarus('c6288', 3000),
  againstVerilator('s38417', 1_000_000),
  gateGrowth(1_000_000, 10_000),
  cellsAgainst(ICARUS_RUN, 10_000),
  cellsAgainst(CVC_RUN, 20_000),
  cellsLoad,
  testBenchAgainstIcarus(10_000),
  cellsAgainstPrimitives(20_000),
  saifCost(10_000),
  cellGrowth(1_000_000, 1000),
  cellChecks(20_000),
  cellPartitions(100_000, 5000),
  checkpoints(100_000, 400),
  sky130Against(ICARUS_RUN, 5000),
  sky130Against(CVC_RUN, 20_000),
  sky130Wires(CVC_RUN, 20_000),
  againstIrsim('c6288', 1000),
  transistorGrowth('switch', 1_000_000, 400),
  againstNgspice('c1355', 40),
  transistorGrowth('swec', 200_000, 20),
  pll,
  sarConverter,
  icarusOverhead('s38417', 3000),
  ngspiceOverhead('c1355', 40),
  partitionsAgainstWhole('swec', 'c6288', 160),
  partitionsAgainstWhole('switch', 'c6288', 5000),
  partitionsAgainstWhole('gate', 'c6288', 10_000, ['partitionTrial: 300ns']),
  partitionsAgainstWhole('gate', 's38417', 100_000),
  againstMetis('b18_opt', [2, 4, 8]),
  symphonyFir(8000),
  symphonyFeedback(10_000),
  symphonyFlash('swec', 129),
  symphonyFlash('ngspice', 33),
  barrierLoop(3_000_000),
  longRuns(2_000_000),
  startUp,
];
