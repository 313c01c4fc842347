import { type Input, isInvertedName, type Survey } from './survey';

const CYCLES = 50;
const RESET_CYCLES = 2;
const LINE_COLUMNS = 100;
const PHASE_NAME = /phi_?(\d+)/i;
/** The processes of `.prm` files are often old and slow. */
const PERIOD_NANOSECONDS = { gate: 20, swec: 20, ngspice: 20, switch: 100 };
const WHY_ADAPTER = {
  gate: 'four-valued gates and flip-flops',
  switch: 'transistors as resistive switches',
  swec: 'transistor-level waveforms',
  ngspice: 'the deck has devices that swec does not model',
};

/** The text of a commented configuration. `files` and `schema` are as seen from its folder. */
export function draftConfiguration(survey: Survey, files: readonly string[], schema: string): string {
  const { adapter, supplyVolts, stopSeconds, probes, script } = survey;
  const stated = survey.inputs.flatMap(({ role }) => (role.kind === 'clock' && role.periodNs) || []);
  const period = stated.length > 0 ? Math.max(...stated) : PERIOD_NANOSECONDS[adapter];
  const stimulus = script ? [`- { cmd: ${quote(script)} }`] : stimulusLines(survey.inputs, period);
  return [
    `# yaml-language-server: $schema=${schema}`,
    '# Written by tutti init, as a place to start. Its times and stimulus are guesses: make them yours.',
    '',
    script
      ? '# The run ends with the script, unless you state "until".'
      : stopSeconds === undefined
        ? `until: ${time(CYCLES * period)}`
        : `until: ${Math.max(1, Math.round(stopSeconds * 1e12)) / 1000}ns # from the deck's .tran`,
    ...(supplyVolts ? [`supply: ${supplyVolts}V # the highest DC source of the deck`] : []),
    ...(!supplyVolts && adapter !== 'gate' ? ["supply: 3.3V # a guess: set your process's"] : []),
    '',
    'blocks:',
    '  dut:',
    ...blockLines(survey, files).map((line) => `    ${line}`),
    ...(stimulus.length > 0 ? ['', 'stimulus:', ...stimulus.map((line) => `  ${line}`)] : []),
    '',
    '# What is recorded. "dut.*" would add every node inside the block.',
    ...listLines('probes', probes),
    '',
  ].join('\n');
}

function blockLines({ adapter, top, inputs, outputs, hasStorage }: Survey, files: readonly string[]): string[] {
  const lines = [`adapter: ${adapter} # ${WHY_ADAPTER[adapter]}`, ...listLines('files', files)];
  if (top !== undefined) lines.push(`top: ${quote(top)}`);
  if (adapter === 'gate') {
    lines.push('# delay: 10ps # for the gates that state none');
    const hasReset = inputs.some(({ role }) => role.kind === 'reset');
    if (hasStorage && hasReset) lines.push('# initial: 0 # if flip-flops that the reset does not reach stay x');
    else if (hasStorage) lines.push('initial: 0 # no reset was found, so the flip-flops would stay x');
  } else if (inputs.length + outputs.length > 0) {
    const names = inputs.map(({ name }) => name);
    lines.push('# The netlist states no directions. These follow from what each node is wired to, and from its name.');
    lines.push('# An output that is x from the start may be an input that also feeds a pass transistor.');
    lines.push(...listLines('inputs', names), ...listLines('outputs', outputs));
  }
  return lines;
}

function stimulusLines(inputs: readonly Input[], period: number): string[] {
  const lines = inputs.flatMap(({ name, role, isTraced }) => {
    const entry = (wave: string, what: string): string[] => [
      `# ${what}, going by ${isTraced ? 'the flip-flops that it reaches' : 'its name'}.`,
      `- { net: ${quote(name)}, ${wave} }`,
    ];
    switch (role.kind) {
      case 'data':
        return [];
      case 'clock':
        if (role.periodNs)
          return [
            '# A clock, with the period that the SDC file gives it.',
            statedClock(name, role.periodNs, role.inputDelayNs),
          ];
        return entry(`clock: { ${clockOf(name, period)} }`, 'A clock');
      case 'reset': {
        const { activeLevel } = role;
        const values = `[[0, ${activeLevel}], [${time(RESET_CYCLES * period)}, ${1 - activeLevel}]]`;
        return entry(`values: ${values}`, `A reset, active ${activeLevel ? 'high' : 'low'}`);
      }
      default:
        return entry(`values: [[0, ${role.kind === 'power' ? 1 : 0}]]`, 'A supply');
    }
  });
  const data = inputs.filter(({ role }) => role.kind === 'data').map(({ name }) => name);
  if (data.length === 0) return lines;
  return [
    ...lines,
    '# Random data, changing away from any clock edge. For your own, use values: [[0, 0], [30ns, 1]] or vcd: file.vcd.',
    `- random: { every: ${period}ns, seed: 1 }`,
    ...listLines('nets', data).map((line) => `  ${line}`),
  ];
}

/** No edge falls at the start of a cycle, when the data changes. Odd and even phases do not overlap. */
function clockOf(name: string, period: number): string {
  const isEvenPhase = Number(PHASE_NAME.exec(name)?.[1]) % 2 === 0;
  const [rise, high] = [isEvenPhase ? 0.75 : 0.5, 0.2];
  const [start, length] = isInvertedName(name) ? [rise + high, 1 - high] : [rise, high];
  return `period: ${period}ns, firstRise: ${time(start * period)}, high: ${time(length * period)}`;
}

/** The design may need all of its period, so the data changes soon after the rise. */
function statedClock(name: string, period: number, inputDelay = 0.2 * period): string {
  return `- { net: ${quote(name)}, clock: { period: ${period}ns, firstRise: ${time(period - inputDelay)} } }`;
}

function time(nanoseconds: number): string {
  return `${Math.round(nanoseconds * 1000) / 1000}ns`;
}

function listLines(key: string, names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const rows = [''];
  for (const word of names.map(quote)) {
    if (rows.at(-1) && rows.at(-1)!.length + word.length > LINE_COLUMNS) rows.push('');
    rows[rows.length - 1] += ` ${word},`;
  }
  if (rows.length === 1) return [`${key}: [${rows[0].slice(1, -1)}]`];
  return [`${key}:`, '  [', ...rows.map((row) => `   ${row}`), '  ]'];
}

function quote(name: string): string {
  return /^(?!(null|true|false)$)([a-z_]|\.\.\/)[\w./-]*$/i.test(name) ? name : JSON.stringify(name);
}
