until: 9ns
blocks:
  chip:
    adapter: gate
    files: [full-fixed.v, ../hold-hunt/tiny.lib]
stimulus:
  - { net: clk, clock: { period: 600ps, firstRise: 300ps } }
  - { net: in, values: [[0, 1], [6.2ns, 0]] }
probes: [clk, in, full]
