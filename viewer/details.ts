import type { ListedViolation, PageData, UnknownProbe } from '../backplane/results/page/data';
import { type Child, html, name, note, setChildren } from './dom';
import { formatTime, quoted } from './format';
import { entriesOf } from './lane-list';
import { unknownLanes } from './path-lanes';
import { stepsTable, timingTable } from './path-table';
import type { ProbeTree } from './probe-tree';
import { unknownSchematic, violationSchematic } from './schematic';
import { explainTerms } from './terms';
import { wavesOf } from './violation-waves';
import { type Timeline, WaveView } from './wave-view';

/** What all parts of the page draw on. */
export interface Results {
  readonly data: PageData;
  readonly tree: ProbeTree;
  readonly timeline: Timeline;
}

/** The command that traces a net's value. */
export function whyCommand({ config, set = [] }: PageData, net: string, timePs: number): Child {
  const settings = set.flatMap((setting) => ['--set', setting]);
  const words = ['tutti', 'why', ...settings, config ?? 'run.yaml', net, `${timePs}ps`];
  return [
    html('code', {}, words.map(quoted).join(' ')),
    !config && ['. To get that file, add ', html('code', {}, '--write-config run.yaml'), " to this run's command."],
  ];
}

/** Explains the chosen row of a list: in words, as a schematic, with waveforms and as a table. */
export class Details {
  readonly element: HTMLElement;
  private readonly above = html('div');
  private readonly below = html('div');
  private readonly view: WaveView;

  constructor(
    id: string,
    private readonly results: Results,
  ) {
    this.view = new WaveView(id, results.timeline);
    this.element = html('div', { class: 'details' }, this.above, this.view.element, this.below);
    this.showText();
  }

  showText(...text: Child[]): void {
    this.view.element.hidden = true;
    setChildren(this.above, text);
    setChildren(this.below);
  }

  /** Also for data that met its limit. */
  showViolation(violation: ListedViolation): void {
    const { kind, instance, timePs, message, launch, capture, path, waiver, slackPs } = violation;
    const { data, tree } = this.results;
    const { lanes, range, marks, notes } = wavesOf(violation, data.pinWaves, tree);
    const missing = capture ? 'Its path was left out to keep this page small.' : 'Its path was not traced.';
    this.showText(
      html(
        'h3',
        {},
        `${kind} at `,
        name(instance),
        launch && [', from ', name(launch.register)],
        `, ${formatTime(timePs)}`,
      ),
      html('p', { class: 'message' }, message),
      waiver && html('p', { class: 'waiver' }, `Waived (${waiver})`),
      path && violationSchematic(violation),
    );
    this.view.element.hidden = lanes.length === 0;
    this.view.show(entriesOf(lanes), range, marks);
    setChildren(
      this.below,
      note([...(!path && slackPs !== undefined && kind !== 'propagation' ? [missing] : []), ...notes].join(' ')),
      explainTerms([message, ...lanes.map(({ side }) => side)]),
      path && timingTable(violation),
    );
  }

  showUnknown({ name: net, tick, explanation }: UnknownProbe): void {
    const { data, timeline } = this.results;
    const timePs = timeline.toPs(tick);
    const heading = html('h3', {}, name(net), ` is x at ${formatTime(timePs)}`);
    if (!explanation)
      return this.showText(
        heading,
        html('p', {}, 'Finding its origin takes another run: ', whyCommand(data, net, timePs)),
      );
    const { origin, remedy, path, waves } = explanation;
    const { lanes, chains } = unknownLanes(path, waves);
    const message = html('p', { class: 'message' }, `Origin: ${origin}.`, remedy && ` Remedy: ${remedy}.`);
    this.showText(heading, message, path.length > 0 && unknownSchematic(path));
    if (path.length === 0) return;
    const [fromPs, lastPs] = [path[0].timePs, path.at(-1)!.timePs];
    const marginPs = (lastPs - fromPs) / 2 || Math.max(timePs - lastPs, waves[0].toPs - lastPs);
    this.view.element.hidden = false;
    this.view.show(entriesOf(lanes), [fromPs - marginPs, Math.min(waves[0].toPs, lastPs + marginPs)], { chains });
    setChildren(this.below, stepsTable(path));
  }
}
