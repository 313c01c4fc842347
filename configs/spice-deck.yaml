# yaml-language-server: $schema=tutti.schema.json
#
# A whole SPICE deck as the only block. It brings its own sources, so it needs no ports and no stimulus.
until: 30ns # this ends the run, not the deck's .tran

blocks:
  deck:
    adapter: swec
    files: [../examples/spice-deck/inverter.cir]
    accuracy: fine # fast, normal, fine or finest

probes: ['v(in)', 'v(out)'] # nodes of the deck
