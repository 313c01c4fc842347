# yaml-language-server: $schema=tutti.schema.json
#
# A 6-bit successive-approximation converter: track-and-hold, DAC and comparator in ngspice, control in Icarus, and a
# test bench in TypeScript that converts a ramp and checks each code.
#
# Needs: ngspice iverilog cc
until: 1680ns
supply: 3.3V

blocks:
  analog:
    adapter: ngspice
    files: [../examples/sar-converter/front-end.sp]
    inputs: [vin, sample, trial]
    outputs: [above]

  control:
    adapter: icarus
    files: [../examples/sar-converter/control.v]

  bench:
    adapter: model
    files: [../examples/sar-converter/bench.ts]

stimulus:
  - { net: clk, clock: { period: 10ns, firstRise: 5ns } }

probes: [clk, sample, trial, above, code, done, 'v(vin)', 'v(analog.held)', 'v(analog.dac)']
