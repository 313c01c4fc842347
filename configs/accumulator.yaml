# yaml-language-server: $schema=tutti.schema.json
# A behavioural block and its test bench, both in TypeScript.
until: 200ns
blocks:
  dut:
    adapter: model
    files: [../examples/accumulator/accumulator.ts]
    parameters: { width: 8 }
  bench:
    adapter: model
    files: [../examples/accumulator/bench.ts]
stimulus:
  - { net: clk, clock: { period: 10ns } }
probes: [clk, a, b, sum, dut.product, v(level)]
