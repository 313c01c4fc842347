import { join } from 'node:path';
import { Diagnostics } from '../../base/diagnostic';
import { readText } from '../../base/text';
import { LibertyCells } from '../../netlist/liberty';
import { loadFiles, run } from '../adapters/gate/harness';
import { describeWith, scratch, SHARED } from '../harness/outside';
import { simulate, valueAt } from '../harness/runs';

const sky130 = (path) => join(SHARED, 'circuits/sky130', path);
const LIBERTY = [sky130('cells/sky130hd_tt.lib.gz')];
const MODELS = [sky130('cells/sky130_hd_primitives.v'), sky130('cells/sky130_hd.v')];
const DEFINES = { FUNCTIONAL: '', UNIT_DELAY: '' };

describeWith('shared')("Caravel's gpio_control_block with its SDF", () => {
  const MACRO = "module gpio_logic_high(output gpio_logic1, input vccd1, vssd1); assign gpio_logic1 = 1'b1; endmodule";
  /** Shifted in from the left, so that the last three are the first bits of the control word. */
  const WORD = '1011001110100';
  const FIELDS = [
    'dm[2]',
    'dm[1]',
    'dm[0]',
    'vtrip_sel',
    'slow_sel',
    'ana_pol',
    'ana_sel',
    'ana_en',
    'ib_mode_sel',
    'inenb',
    'holdover',
  ];

  /** Resets, shifts the word in and loads it. */
  function configure(cells, periodPs) {
    const at = (periods) => `${20_000 + periods * periodPs}ps`;
    const tie = (level, nets) => nets.map((net) => ({ net, values: [[0, level]] }));
    const defaults = Array.from(WORD, (_, bit) => `gpio_defaults[${bit}]`);
    const files = [
      sky130('caravel/gpio_control_block.v'),
      'macro.v',
      ...cells,
      sky130('caravel/gpio_control_block.sdf'),
    ];
    const config = {
      until: `${40_000 + 16 * periodPs}ps`,
      blocks: {
        gpio: { adapter: 'gate', top: 'gpio_control_block', files, defines: { ...DEFINES, USE_POWER_PINS: '' } },
      },
      stimulus: [
        ...tie(1, ['vccd', 'vccd1']),
        ...tie(0, [
          'vssd',
          'vssd1',
          'mgmt_gpio_oeb',
          'mgmt_gpio_out',
          'pad_gpio_in',
          'user_gpio_oeb',
          'user_gpio_out',
          ...defaults,
        ]),
        {
          net: 'resetn',
          values: [
            [0, 0],
            ['10ns', 1],
          ],
        },
        { net: 'serial_data_in', values: [[0, 0], ...Array.from(WORD, (bit, n) => [at(n), Number(bit)])] },
        {
          net: 'serial_clock',
          values: [
            [0, 0],
            ...[...WORD].flatMap((_, n) => [
              [at(n + 0.5), 1],
              [at(n + 1), 0],
            ]),
          ],
        },
        {
          net: 'serial_load',
          values: [
            [0, 0],
            [at(14), 1],
            [at(15), 0],
          ],
        },
      ],
      probes: FIELDS.map((field) => `pad_gpio_${field}`),
    };
    return simulate(config, { 'macro.v': MACRO });
  }

  describe.each([
    ['Liberty', LIBERTY],
    ['the functional Verilog models', MODELS],
  ])('on %s', (_, cells) => {
    it('is fully annotated, and takes its control word cleanly at a slow clock', async () => {
      const { report, waves } = await configure(cells, 25_000);
      expect(report.violations).toEqual([]);
      expect(FIELDS.map((field) => valueAt(waves[`pad_gpio_${field}`], Infinity)).join('')).toBe(
        WORD.slice(0, FIELDS.length),
      );
      expect(report.warnings.filter(({ code }) => code.startsWith('sdf'))).toEqual([]);
      expect(report.processes[0].facts.sdf).toMatchObject([{ entries: 710, annotated: 710, unmatched: [] }]);
    });

    it("breaks the SDF's setup limits at a fast clock", async () => {
      const { report } = await configure(cells, 500);
      expect(report.violations).toContainEqual(
        expect.objectContaining({ kind: 'setup', source: expect.stringMatching(/gpio_control_block.sdf:\d+$/) }),
      );
    });
  });
});

describeWith('shared')('the sky130 Liberty file', () => {
  it("gives every kind of cell the behaviour of the foundry's Verilog model", () => {
    const cells = new LibertyCells(new Diagnostics());
    cells.add(readText({ path: LIBERTY[0] }));
    // One size of each. The power-gating cells need supplies of their own.
    const kinds = new Map(
      [...cells.names()]
        .filter((name) => !/lpflow|macro|probe/.test(name))
        .map((name) => [name.replace(/_\d+$/, ''), name]),
    );
    const outputs = [];
    const instances = [...kinds.values()].map((name) => {
      const ports = cells.find(name).ports.filter((port) => !/^V(PWR|GND|PB|NB)$/.test(port.name));
      const nets = ports.map((port, place) =>
        port.direction === 'output' ? outputs[outputs.push(`${name}_${port.name}`) - 1] : `i[${place}]`,
      );
      return `${name} u_${name} (${ports.map((port, place) => `.${port.name}(${nets[place]})`)});`;
    });
    const top = join(
      scratch({ 'top.v': `module top(input [9:0] i, output ${outputs});\n${instances.join('\n')}\nendmodule` }),
      'top.v',
    );

    // One input changes at a time, and the outputs are compared once it has settled.
    const [STEP_PS, STEPS] = [10_000, 600];
    const levels = Array(10).fill(0);
    const stimulus = Object.fromEntries(levels.map((_, bit) => [`i[${bit}]`, '0:0']));
    for (let step = 1, seed = 1; step < STEPS; step++) {
      const bit = (seed = (seed * 48271) % 2147483647) % levels.length;
      stimulus[`i[${bit}]`] += ` ${step * STEP_PS}:${(levels[bit] ^= 1)}`;
    }
    const [ours, theirs] = [LIBERTY, MODELS].map((files) => {
      const { waves } = run(loadFiles([top, ...files], { top: 'top', defines: DEFINES }), stimulus);
      return (name) => {
        const changes = (waves[name] ?? '').split(' ').map((change) => change.split(':'));
        return Array.from({ length: STEPS - 100 }, (_, step) => valueAt(changes, (step + 101) * STEP_PS - 1)).join('');
      };
    });
    expect(outputs.length).toBeGreaterThan(140);
    expect(outputs.filter((name) => ours(name) !== theirs(name))).toEqual([]);
  });
});
