/** When the clock falls, the code must be the step that was nearest to the input when it rose. */
module.exports = function check(m) {
  const bits = m.parameter('bits', 7);
  const lowVolts = m.parameter('lowVolts', 0);
  const spanVolts = m.parameter('spanVolts', 1);
  const clk = m.input('clk');
  const vin = m.voltageInput('vin');
  const code = m.input('code', bits);
  const over = m.input('over');
  const steps = 2 ** bits;
  let step = 0;

  m.on(clk.rise, () => (step = Math.max(0, Math.round((steps * (vin.volts - lowVolts)) / spanVolts))));
  m.on(clk.fall, () => {
    m.expect(code, Math.min(step, steps - 1));
    m.expect(over, step >= steps ? 1 : 0);
  });
};
