# yaml-language-server: $schema=tutti.schema.json
# A staircase: a counter in gates, on a loop with a converter that is a Python program.
until: 80ns
blocks:
  dac:
    adapter: process
    command: [python3, ../examples/python-adapter/dac.py]
    options: { bits: 4, delayPs: 200, rampPs: 1000 }
  counter:
    adapter: gate
    files: [../examples/python-adapter/counter.v]
stimulus:
  - { net: clk, clock: { period: 5ns, firstRise: 2ns } }
probes: [clk, code, done, 'v(out)']
