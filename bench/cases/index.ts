import type { Case } from '../case';
import { againstIcarus } from './icarus';
import { againstIrsim } from './irsim';
import { againstNgspice } from './ngspice';
import { startUp } from './start-up';
import { againstVerilator } from './verilator';

export const CASES: readonly Case[] = [
  againstIcarus('s38417', 10_000),
  againstIcarus('c6288', 3000),
  againstVerilator('s38417', 1_000_000),
  againstIrsim('c6288', 1000),
  againstNgspice('c1355', 40),
  startUp,
];
