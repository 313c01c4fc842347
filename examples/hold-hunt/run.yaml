until: 12ns
blocks:
  chip:
    adapter: gate
    files: [filter.v, tiny.lib]
stimulus:
  - { net: clk, clock: { period: 2ns, firstRise: 1ns } }
  - { net: in, values: [[0, 0], [4ns, 1], [8ns, 0]] }
probes: [clk, in, steady, chip.now, chip.earlier, chip.clk_far]
