/** At each clock edge, y must be the sum of products of the samples before it, and each slice its part of that. */
module.exports = function check(m) {
  const bits = m.parameter('bits', 32);
  const coefficients = m.parameter('coefficients', [1]);
  const sliceBits = m.parameter('sliceBits', 2);
  const clk = m.input('clk');
  const x = m.input('x', bits >> 1);
  const y = m.input('y', bits);
  const slices = Array.from({ length: m.parameter('slices', 0) }, (_, slice) => m.input(`low${slice}`, sliceBits));
  let samples = coefficients.map(() => 0);

  m.on(clk.rise, () => {
    const products = samples.map((sample, tap) => sample * coefficients[tap]);
    m.expect(
      y,
      products.reduce((sum, product) => (sum + product) % 2 ** bits),
    );
    slices.forEach((low, slice) => m.expect(low, (products[2 * slice] + products[2 * slice + 1]) % 2 ** sliceBits));
    samples = [x.value, ...samples.slice(0, -1)];
  });
};
