# yaml-language-server: $schema=tutti.schema.json
#
# A counter from 0 to 5, whose one loop passes through all three levels:
#
#   state (transistors) --q--> increment (switches) --sum--> wrap (gates) --d--> state
#
# Ports of the same name are joined. `tutti check` shows the converters and how the loop is broken.
until: 160ns
supply: 3.3V

blocks:
  increment:
    adapter: switch
    files: [../examples/counter/increment.sim]
    inputs: [q0, q1, q2] # a .sim file states no directions, and neither does SPICE
    outputs: [sum0, sum1, sum2]

  wrap:
    adapter: gate
    files: [../examples/counter/wrap.v]
    delay: 100ps # for each gate that states none

  state:
    adapter: swec
    files: [../examples/counter/register.sp]
    top: register
    inputs: [clk, d0, d1, d2]
    outputs: [q0, q1, q2]
    # A register on a loop becomes its barrier: the blocks then meet once a clock cycle, not at every event.
    register: { clock: clk, setup: 300ps }

stimulus:
  - { net: clk, clock: { period: 10ns, firstRise: 5ns } }
  - { net: rst, values: [[0, 1], [8ns, 0]] }

probes: [clk, rst, q0, q1, q2, 'v(q0)'] # v(...) records the voltage itself
