import type { ModelBuilder } from 'tutti-sim';

/** Steps through the addresses, `step` at a time. */
export default function phase(m: ModelBuilder) {
  const step = m.parameter('step', 1);
  const clk = m.input('clk');
  const address = m.output('address', { width: 4, initial: 0, delay: '200ps' });

  m.on(clk.rise, () => address.set(address.value + step));
}
