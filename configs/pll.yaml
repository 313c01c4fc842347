# yaml-language-server: $schema=tutti.schema.json
#
# A charge-pump phase-locked loop that makes 200 MHz of 25 MHz. The pump, the filter and the oscillator are transistors,
# and the divider and the phase detector are gates. Look at v(loop.vz), the voltage that steers the oscillator.
until: 2us
supply: 3.3V

blocks:
  loop:
    adapter: swec
    files: [../examples/pll/loop.sp]
    top: loop
    inputs: [upn, down]
    outputs: [vco]

  digital:
    adapter: gate
    files: [../examples/pll/digital.v]
    top: digital

stimulus:
  - { net: refclk, clock: { period: 40ns, firstRise: 20ns } }
  - { net: rn, values: [[0, 0], [2ns, 1]] }

probes: [refclk, divided, vco, upn, down, 'v(loop.vc)', 'v(loop.vz)']

measure:
  settled: avg v(loop.vz) from=1.8u to=2u
  peak: max v(loop.vz)
  cycles: trig v(vco) val=1.65 td=1.8u rise=1 targ v(vco) val=1.65 td=1.8u rise=33
  frequency: param=32/cycles
  lock: when v(loop.vz)=1.656 cross=last # within 2% of where it settles

expect:
  - { measurement: frequency, min: 199MHz, max: 201MHz }
  - { measurement: lock, max: 600ns }
  - { measurement: peak, max: 1.724V }
