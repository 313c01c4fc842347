// The program of report.html. Its data comes from backplane/results/page/.
import type { PageData } from '../backplane/results/page/data';
import { diagramSection } from './diagram';
import { html } from './dom';
import { followLinks, recall } from './link';
import { measurementsSection } from './measurements';
import { header, overview } from './overview';
import { ProbeTree } from './probe-tree';
import { ProbesSection } from './probes';
import { timeSection, warningsSection } from './run-facts';
import { slackSection, unexercisedSection } from './slacks';
import { startTheme } from './theme';
import { unknownsSection } from './unknowns';
import { ViolationsSection } from './violations';

const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;
const tree = new ProbeTree(data.probes);
const timeline = { endPs: data.reachedPs, toPs: tree.toPs };
const results = { data, tree, timeline };
const violations = new ViolationsSection(results);
startTheme();
followLinks();
document.title = `${data.title} · Tutti`;
document.body.append(
  html(
    'main',
    {},
    header(data),
    overview(data, (violation) => violations.reveal(violation)),
    violations.element,
    unknownsSection(results),
    measurementsSection(data),
    new ProbesSection(data, tree, timeline).element,
    slackSection(results),
    unexercisedSection(data),
    warningsSection(data),
    diagramSection(data),
    timeSection(data),
  ),
);
document.getElementById(recall('at') ?? '')?.scrollIntoView();
