# yaml-language-server: $schema=tutti.schema.json
#
# A loop between gates and an analog block with no clock, and so no barrier: a relaxation oscillator.
#
# The converter's two thresholds are the hysteresis. "warm" becomes 1 where it rises through 2 V and 0 where it falls
# through 1 V, so each half period is RC ln 2 = 6.93 ns, and a little more for the gates.
until: 100ns
supply: 3V
converters: { low: 1V, high: 2V, ramp: 20ps }

blocks:
  control:
    adapter: gate
    files: [../examples/thermostat/control.v]
    delay: 10ps

  room:
    adapter: swec
    files: [../examples/thermostat/room.sp]
    inputs: [heat]
    outputs: [warm]

stimulus:
  - { net: on, values: [[0, 0], [5ns, 1]] }

probes: [on, heat, warm, 'v(warm)']
