# yaml-language-server: $schema=tutti.schema.json
#
# Five simulators and a test bench in one run. A register in Icarus and an adder in gates count by three; inverters at
# switch level, a DAC in ngspice and a filter in swec turn the count into the level (7 - count) / 8 of the supply.
#
# Needs: ngspice iverilog cc
until: 320ns
supply: 3.3V

blocks:
  state:
    adapter: icarus
    files: [../examples/five-adapters/state.v]
    register: { clock: clk, trigger: rising }

  adder:
    adapter: gate
    files: [../examples/five-adapters/add-three.v]
    delay: 100ps

  invert:
    adapter: switch
    files: [../examples/five-adapters/invert.sp]
    inputs: [count]
    outputs: [rest]

  dac:
    adapter: ngspice
    files: [../examples/five-adapters/dac.sp]
    inputs: [rest]
    outputs: [stairs]

  filter:
    adapter: swec
    files: [../examples/five-adapters/filter.sp]
    inputs: [stairs]
    outputs: [level]

  bench:
    adapter: model
    files: [../examples/five-adapters/bench.ts]

stimulus:
  - { net: clk, clock: { period: 20ns, firstRise: 10ns } }

probes: [clk, count, rest, 'v(stairs)', 'v(level)']
