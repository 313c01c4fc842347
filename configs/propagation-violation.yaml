# yaml-language-server: $schema=tutti.schema.json
#
# A flip-flop that is fed its own inverse, and so should halve the clock.
#
# What goes wrong: the output of "divider" takes 2.6 ns to answer the clock, but the next edge comes after 2 ns. The
# barrier is still answering one edge when the interval ends, so the run reports a propagation violation and exits
# with 1.
#
# The fix: give the loop time to settle. Change "period: 2ns" to "period: 4ns".
until: 40ns

blocks:
  invert:
    adapter: gate
    files: [../examples/propagation-violation/invert.v]
    delay: 100ps

  divider:
    adapter: gate
    files: [../examples/propagation-violation/register.v]
    register: { clock: clk }

stimulus:
  - { net: clk, clock: { period: 2ns, firstRise: 5ns } }

probes: [clk, d, q]
