/** One register of the delay line, and its multiplier. */
module.exports = function tap(m) {
  const bits = m.parameter('bits', 32);
  const coefficient = m.parameter('coefficient', 1);
  const clk = m.input('clk');
  const d = m.input('d', bits >> 1);
  const q = m.output('q', { width: bits >> 1, initial: 0, delay: '200ps' });
  const product = m.output('product', { width: bits, initial: 0, delay: '2ns' });

  m.on(clk.rise, () => {
    q.set(d.value);
    product.set(d.value * coefficient);
  });
};
