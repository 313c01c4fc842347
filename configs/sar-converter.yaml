# yaml-language-server: $schema=tutti.schema.json
#
# A 6-bit successive-approximation converter: track-and-hold, DAC and comparator as transistors, control in Icarus,
# and a test bench in TypeScript that converts a ramp and checks each code.
#
# Needs: iverilog cc
until: 1680ns
supply: 3.3V

blocks:
  analog:
    adapter: swec
    files: [../examples/sar-converter/front-end.sp]
    top: front_end
    inputs: [vin, sample, trial]
    outputs: [above]
    accuracy: fine # a step of this converter is 26 mV, which is less than the default tolerance

  control:
    adapter: icarus
    files: [../examples/sar-converter/control.v]

  bench:
    adapter: model
    files: [../examples/sar-converter/bench.ts]

stimulus:
  - { net: clk, clock: { period: 10ns, firstRise: 5ns } }

probes: [clk, sample, trial, above, code, done, 'v(vin)', 'v(analog.held)', 'v(analog.dac)']

measure:
  half: find v(analog.dac) at=14n # the first trial is half of the range
