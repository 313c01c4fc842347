# yaml-language-server: $schema=tutti.schema.json
#
# Two flip-flops in a ring, which should step through 00, 01, 11, 10.
#
# What goes wrong: the clock reaches the flip-flop in "capture" 300 ps late, but new data from "launch" arrives after
# only 100 ps, and is taken a cycle early. No limit is declared: the barrier, whose data is frozen at the edge,
# disagrees with its shadow, which sees the true data. The run reports a hold violation and exits with 1.
#
# The fix: slow the data down until it comes after the late clock. Change "delay: 50ps" to "delay: 250ps".
until: 80ns

blocks:
  launch:
    adapter: gate
    files: [../examples/hold-violation/launch.v]
    delay: 50ps # for its flip-flop, and again for its inverter

  capture:
    adapter: gate
    files: [../examples/hold-violation/register.v]
    register: { clock: clk }

stimulus:
  - { net: clk, clock: { period: 10ns, firstRise: 5ns } }

probes: [clk, d, q]
