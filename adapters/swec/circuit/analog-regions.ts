import type { UnionFind } from '../../../base/union-find';
import type { Design, Transistor } from './design';
import { isClamp } from './elements';
import { NONE, steadyLevel, type Wiring } from './wiring';

/** A resistor in this range sets a current or a gain. A smaller one is wiring, and a larger one a leak. */
const LEAST_LOAD_OHMS = 1e3;
const LEAST_FEEDBACK_OHMS = 1e4;
const MOST_OHMS = 1e8;
/** A capacitor this large between two signals is there to pass charge. */
const LEAST_PASSING_FARADS = 100e-15;
/** A constant voltage is a bias if it is this share of the swing away from both rails. */
const OFF_RAIL = 0.1;
/** Analog regions are joined up to this many nodes. A larger one is logic on a shared supply, whatever else it has. */
const MOST_NODES = 2000;

/**
 * Finds the regions that work on small signals or with much gain, which the tolerances of logic would get wrong, and
 * joins those that touch. `sets` has the regions. Returns a node of each analog one.
 */
export function joinAnalog(design: Design, wiring: Wiring, sets: UnionFind): number[] {
  const { leader, isConstant } = wiring;
  const regionOf = (node: number): number => (leader[node] === NONE ? NONE : sets.find(leader[node]));
  const forced = design.elements.flatMap(({ model, nodes }) => (isClamp(model, nodes, isConstant) ? [] : nodes));
  const signs = signsOfAnalog(design, wiring, regionOf);
  if (forced.length + signs.length === 0) return [];

  const sizes = new Int32Array(leader.length);
  leader.forEach((own) => own === NONE || sizes[sets.find(own)]++);
  const analog = new Set([...forced, ...signs.filter((node) => sizes[regionOf(node)] <= MOST_NODES)].map(regionOf));
  analog.delete(NONE);
  const links = linksOf(design, regionOf);
  const hasChannel = new Set(design.transistors.flatMap(({ drain, source }) => [regionOf(drain), regionOf(source)]));
  // A network that feeds an analog region is analog too, as is a stage that lies only between such regions.
  const fed = new Set(links.flatMap(([from, to]) => (analog.has(from) ? to : [])));
  for (const [from, to] of links) if (!analog.has(from)) fed.delete(to);
  const feeders = links.filter(([from, to]) => analog.has(to) && (!hasChannel.has(from) || fed.has(from)));
  for (const [from] of feeders) if (sizes[from] <= MOST_NODES) analog.add(from);
  for (const [from, to] of links) {
    const [one, other] = [sets.find(from), sets.find(to)];
    const size = sizes[one] + sizes[other];
    if (analog.has(from) && analog.has(to) && one !== other && size <= MOST_NODES) sizes[sets.join(one, other)] = size;
  }
  return [...analog];
}

/** From each region to those whose gates it drives, and both ways along capacitors. */
function linksOf({ transistors, passives }: Design, regionOf: (node: number) => number): [number, number][] {
  const links: [number, number][] = [];
  const add = (from: number, to: number): void => {
    if (from !== to && from !== NONE && to !== NONE) links.push([from, to]);
  };
  for (const { gate, drain, source } of transistors) add(regionOf(gate), Math.max(regionOf(drain), regionOf(source)));
  for (const { positive, negative } of passives) {
    add(regionOf(positive), regionOf(negative));
    add(regionOf(negative), regionOf(positive));
  }
  return links;
}

/** The nodes of what logic does not have: biased transistors, current sources, load resistors and passing capacitors. */
function signsOfAnalog(design: Design, wiring: Wiring, regionOf: (node: number) => number): number[] {
  const { leader, isConstant } = wiring;
  const signs = design.currentSources.flatMap(({ positive, negative }) => [positive, negative]);
  const isBias = findBiases(design, wiring);
  const isInner = new Uint8Array(leader.length);
  /** By region: whether it has a channel, and whether anything conducts to it from a driven node. */
  const [hasChannel, isFed] = [new Uint8Array(leader.length), new Uint8Array(leader.length)];
  const conduct = (one: number, other: number): void => {
    if ((leader[one] === NONE) !== (leader[other] === NONE)) isFed[Math.max(regionOf(one), regionOf(other))] = 1;
  };
  for (const { gate, drain, source, outerDrain, outerSource } of design.transistors) {
    if (isBias[gate]) signs.push(drain, source);
    if (drain !== outerDrain) isInner[drain] = 1;
    if (source !== outerSource) isInner[source] = 1;
    if (leader[drain] !== NONE || leader[source] !== NONE) hasChannel[Math.max(regionOf(drain), regionOf(source))] = 1;
    conduct(drain, source);
  }
  for (const { positive, negative, siemens, farads } of design.passives) {
    const isOnRail = isConstant[positive] === 1 || isConstant[negative] === 1;
    if (farads >= LEAST_PASSING_FARADS && !isOnRail)
      signs.push(...[positive, negative].filter((node) => hasChannel[regionOf(node)]));
    if (siemens < 1 / MOST_OHMS) continue;
    conduct(positive, negative);
    const isLoad =
      siemens <= 1 / (isOnRail ? LEAST_LOAD_OHMS : LEAST_FEEDBACK_OHMS) && !isInner[positive] && !isInner[negative];
    if (isLoad && hasChannel[Math.max(regionOf(positive), regionOf(negative))]) signs.push(positive, negative);
  }
  // What no supply feeds only moves charge about.
  hasChannel.forEach((has, region) => has && !isFed[region] && signs.push(region));
  return signs.filter((node) => leader[node] !== NONE);
}

/** Marks the gates of current mirrors, and constant nodes between the rails that supply nothing. */
function findBiases({ transistors, swingVolts }: Design, { leader, drives, isConstant }: Wiring): Uint8Array {
  const isBias = new Uint8Array(leader.length);
  const levels = drives
    .filter(({ node }) => node < leader.length && isConstant[node])
    .map(({ node, terms }) => [node, steadyLevel(terms)]);
  const lowest = levels.reduce((least, [, volts]) => Math.min(least, volts), 0);
  for (const [node, volts] of levels) {
    if (volts > lowest + OFF_RAIL * swingVolts && volts < (1 - OFF_RAIL) * swingVolts) isBias[node] = 1;
  }
  const references = new Map<number, Transistor>();
  for (const transistor of transistors) {
    const { gate, outerDrain, outerSource, bulk } = transistor;
    isBias[bulk] = 0;
    if (leader[gate] !== NONE && (gate === outerDrain) !== (gate === outerSource)) references.set(gate, transistor);
  }
  for (const { gate, device, outerDrain, outerSource } of references.size > 0 ? transistors : []) {
    const reference = references.get(gate);
    if (reference?.device.polarity !== device.polarity || gate === outerDrain || gate === outerSource) continue;
    const rail = reference.outerDrain + reference.outerSource - gate;
    if (rail === outerDrain || rail === outerSource) isBias[gate] = 1;
  }
  return isBias;
}
