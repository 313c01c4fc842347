import type { ModelBuilder } from 'tutti-sim';

/** Adds up the products of two signed numbers, and shows the sum as a voltage too. */
export default function accumulator(m: ModelBuilder) {
  const width = m.parameter('width', 8);
  const clk = m.input('clk');
  const a = m.input('a', { width, signed: true });
  const b = m.input('b', { width, signed: true });
  const product = m.signal('product', { width: 2 * width, signed: true });
  const sum = m.output('sum', { width: 2 * width + 4, signed: true, initial: 0, delay: '300ps' });
  const level = m.voltageOutput('level');

  m.assign(product, [a, b], () => a.value * b.value);
  m.on(clk.rise, () => sum.set(sum.value + product.value));
  m.on(sum.change, () => level.ramp(sum.value / 1000, '2ns'));
}
