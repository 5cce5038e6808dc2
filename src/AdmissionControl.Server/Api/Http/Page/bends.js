// Bends each link that would run through a node that is not one of its ends. Straight, it would hide the links of that node, and its
// own marker could be taken for the node's.

/** @import { Arrow, MapNode, Network } from "./network.js" */
/** @import { Segment } from "./shapes.js" */
import { distanceTo, lengthOf, pointAlong, shiftSideways } from "./shapes.js";

// These are shares of a link's length. It bends further for each node in its way, so that links along one line leave a node at different
// angles.
const MIN_CLEARANCE = 0.03;
const BEND_PER_NODE = 0.09;
const MAX_BEND = 0.36;

/** @param {Network} network With its nodes placed. */
export function bendLinks(network) {
  const nodes = d3.sort(network.nodes.values(), (node) => node.x);
  const usualLength = usualLengthOf(network);
  for (const arrow of network.arrows.values()) {
    // Both directions must bend the same way, so both are judged in the order of their names.
    const isForward = arrow.from.name < arrow.to.name;
    const line = isForward ? { start: arrow.from, end: arrow.to } : { start: arrow.to, end: arrow.from };
    const length = lengthOf(line);
    const nearby = findNearby(nodes, arrow, MAX_BEND * length);
    const inTheWay = nearby.filter((node) => distanceTo(node, line) < MIN_CLEARANCE * Math.min(length, 2 * usualLength));
    if (inTheWay.length === 0) {
      continue;
    }

    const size = Math.min(BEND_PER_NODE * inTheWay.length, MAX_BEND);
    const bend = d3.greatest([size, -size], (share) => clearanceOf(bendLine(line, share * length), nearby)) ?? size;
    arrow.bend = isForward ? bend : -bend;
  }
}

/** The median length of a link, in the units of the layout. @param {Network} network */
export function usualLengthOf(network) {
  return d3.median(network.arrows.values(), (arrow) => lengthOf({ start: arrow.from, end: arrow.to })) || 1;
}

/** The two halves of a line whose middle is moved to its right. @param {Segment} line @param {number} distance @returns {Segment[]} */
export function bendLine(line, distance) {
  const middle = pointAlong(shiftSideways(line, distance), 0.5);
  return [{ start: line.start, end: middle }, { start: middle, end: line.end }];
}

/** The other nodes in or near the box around an arrow. @param {MapNode[]} nodes By x. @param {Arrow} arrow @param {number} margin */
function findNearby(nodes, { from, to }, margin) {
  const byX = d3.bisector((/** @type {MapNode} */ node) => node.x);
  const column = nodes.slice(byX.left(nodes, Math.min(from.x, to.x) - margin), byX.right(nodes, Math.max(from.x, to.x) + margin));
  const top = Math.min(from.y, to.y) - margin;
  const bottom = Math.max(from.y, to.y) + margin;
  return column.filter((node) => node !== from && node !== to && node.y >= top && node.y <= bottom);
}

/** @param {Segment[]} segments @param {MapNode[]} nodes */
function clearanceOf(segments, nodes) {
  return d3.min(d3.cross(segments, nodes, (segment, node) => distanceTo(node, segment))) ?? Infinity;
}
