# yaml-language-server: $schema=tutti.schema.json
# A sine wave from a lookup table, which runs on an adapter that is no part of Tutti.
until: 320ns
blocks:
  phase:
    adapter: model
    files: [../examples/rom/phase.ts]
  table:
    adapter: ../examples/rom/rom-adapter.js
    files: [../examples/rom/sine.hex]
    addressBits: 4
    access: 2ns
stimulus:
  - { net: clk, clock: { period: 10ns } }
probes: [clk, address, data]
