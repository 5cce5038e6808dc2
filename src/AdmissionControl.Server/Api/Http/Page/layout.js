// Places the nodes of a network that has no coordinates. The same network always gets the same picture.
//
// Springs along the links alone leave a long, thin network folded over itself. So each node is also tied to a few far-apart nodes,
// the pivots, by springs as long as its number of hops from them. That approximates a layout of least stress.

/** @import { MapNode } from "./network.js" */

const LINK_LENGTH = 30;
const MAX_PIVOTS = 30;
const TICKS = 200;

// How long the layout runs before it lets the page respond.
const SLICE_MS = 40;

/** @typedef {{ node: MapNode, hops: Map<MapNode, number> }} Pivot */

/** @param {MapNode[]} nodes */
export async function placeByLayout(nodes) {
  const pivots = choosePivots(nodes);
  placeRoughly(nodes, pivots);

  const links = nodes.flatMap((node) => [...node.neighbours].map((other) => ({ source: node, target: other, hops: 1 })));
  const ties = pivots.flatMap((pivot) => [...pivot.hops].map(([node, hops]) => ({ source: pivot.node, target: node, hops })));
  const springs = d3.forceLink([...links, ...ties.filter((tie) => tie.hops > 1)])
    .distance((spring) => spring.hops * LINK_LENGTH)
    .strength((spring) => 0.5 / spring.hops ** 1.5);
  const simulation = d3.forceSimulation(nodes)
    .force("springs", springs)
    .force("repulsion", d3.forceManyBody().strength(-LINK_LENGTH).distanceMax(4 * LINK_LENGTH))
    .force("spacing", d3.forceCollide(0.4 * LINK_LENGTH).strength(0.5))
    .alphaDecay(1 - 0.01 ** (1 / TICKS))
    .stop();

  let sliceStart = performance.now();
  for (let tick = 0; tick < TICKS; tick++) {
    simulation.tick();
    if (performance.now() - sliceStart > SLICE_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      sliceStart = performance.now();
    }
  }

  turnLengthwise(nodes);
}

/** Each pivot is the node that is farthest from those before it. @param {MapNode[]} nodes */
function choosePivots(nodes) {
  /** @type {Pivot[]} */
  const pivots = [];
  const hopsToNearest = countHops(nodes[0], nodes);
  while (pivots.length < Math.min(MAX_PIVOTS, nodes.length)) {
    const node = d3.greatest(nodes, (candidate) => hopsToNearest.get(candidate)) ?? nodes[0];
    const hops = countHops(node, nodes);
    for (const [other, count] of hops) {
      const before = pivots.length === 0 ? Infinity : (hopsToNearest.get(other) ?? 0);
      hopsToNearest.set(other, Math.min(before, count));
    }

    pivots.push({ node, hops });
  }

  return pivots;
}

/** A node that cannot be reached counts as a little beyond the farthest that can. @param {MapNode} start @param {MapNode[]} nodes */
function countHops(start, nodes) {
  const hops = new Map([[start, 0]]);

  // A map's iterator also visits what is added meanwhile, which makes this a breadth-first search.
  for (const [node, count] of hops) {
    for (const neighbour of node.neighbours) {
      if (!hops.has(neighbour)) {
        hops.set(neighbour, count + 1);
      }
    }
  }

  const beyond = (d3.max(hops.values()) ?? 0) + 2;
  return new Map(nodes.map((node) => [node, hops.get(node) ?? beyond]));
}

/** Gives the springs a start that is already unfolded: two pivots span each axis. @param {MapNode[]} nodes @param {Pivot[]} pivots */
function placeRoughly(nodes, pivots) {
  /** @param {MapNode} node @param {Pivot} start @param {Pivot} end */
  const along = (node, start, end) => (((start.hops.get(node) ?? 0) - (end.hops.get(node) ?? 0)) * LINK_LENGTH) / 2;

  const [west, east = west] = pivots;

  /** How much of the distance between two pivots the first axis leaves unexplained. @param {Pivot[]} pair */
  const unexplained = ([start, end]) => {
    const across = along(start.node, west, east) - along(end.node, west, east);
    return ((start.hops.get(end.node) ?? 0) * LINK_LENGTH) ** 2 - across ** 2;
  };

  const [north, south] = d3.greatest(d3.cross(pivots, pivots), unexplained) ?? [west, east];
  const random = d3.randomLcg(0.5);
  for (const node of nodes) {
    node.x = along(node, west, east) + random();
    node.y = along(node, north, south) + random();
  }
}

/** Turns the picture so that its longest axis lies across the screen. @param {MapNode[]} nodes */
function turnLengthwise(nodes) {
  const middleX = d3.mean(nodes, (node) => node.x) ?? 0;
  const middleY = d3.mean(nodes, (node) => node.y) ?? 0;
  const covariance = d3.sum(nodes, (node) => (node.x - middleX) * (node.y - middleY));
  const varianceGap = d3.sum(nodes, (node) => (node.x - middleX) ** 2 - (node.y - middleY) ** 2);
  const angle = Math.atan2(2 * covariance, varianceGap) / 2;
  for (const node of nodes) {
    const { x, y } = node;
    node.x = x * Math.cos(angle) + y * Math.sin(angle);
    node.y = y * Math.cos(angle) - x * Math.sin(angle);
  }
}
