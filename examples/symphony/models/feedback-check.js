/** Runs the filter in arithmetic, and compares y at each clock edge. Registers are numbered as in feedback.js. */
module.exports = function check(m) {
  const taps = m.parameter('taps', 16);
  const width = m.parameter('width', 31);
  const clk = m.input('clk');
  const x = m.input('x', width);
  const y = m.input('y', width);
  const mean = (a, b) => Math.floor((a + b) / 2);
  let registers = new Array(2 * taps).fill(0);

  m.on(clk.rise, () => {
    m.expect(y, registers[1]);
    registers = registers.map((_, number) => {
      if (number < taps) return mean(registers[2 * number], registers[2 * number + 1]);
      return number === taps ? mean(x.value, registers[1]) : registers[number - 1];
    });
  });
};
