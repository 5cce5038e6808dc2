// Chooses which nodes get their names on the map, and where, so that a name hides nothing. Zooming in makes room for more.

/** @import { MapNode } from "./network.js" */
/** @import { Point } from "./shapes.js" */
/** @import { Viewport } from "./viewport.js" */

const MAX_CHARACTERS = 22;
const HEIGHT = 14;
const MARKER_RADIUS = 8;

// Of an average character, a little overstated. Measuring each name would lay the page out again.
const CHARACTER_WIDTH = 7;
const BOLD_CHARACTER_WIDTH = 8.5;

// The sides of a node that its name may take.
const SIDES = [{ x: 0, y: -1 }, { x: 0, y: 1 }, { x: 1, y: 0 }, { x: -1, y: 0 }, { x: 0.7, y: -0.7 }, { x: -0.7, y: -0.7 },
  { x: 0.7, y: 0.7 }, { x: -0.7, y: 0.7 }];

/** @typedef {Point & { node: MapNode, text: string, width: number }} Label Its point is its middle. */

/**
 * @param {MapNode[]} nodes Those that matter most come first.
 * @param {Set<MapNode>} important Those whose names are placed first.
 * @param {Point[]} markers
 * @param {Viewport} viewport
 */
export function placeLabels(nodes, important, markers, viewport) {
  // On a crowded map, names that merely do not overlap would still bury the links. There no name could avoid every node.
  const spacing = viewport.isCrowded ? 28 : 2;
  const inView = nodes.filter((node) => viewport.contains(viewport.toScreen(node)));
  const nodePoints = viewport.isCrowded ? [] : inView.map((node) => viewport.toScreen(node));

  /** @param {Label} label */
  const isClear = (label) =>
    fits(label, viewport) &&
    !markers.some((marker) => covers(label, marker, MARKER_RADIUS)) &&
    !nodePoints.some((point) => covers(label, point, 2));

  /** @type {Label[]} */
  const labels = [];
  for (const node of d3.sort(inView, (candidate) => !important.has(candidate))) {
    const isImportant = important.has(node);
    const gap = isImportant ? MARKER_RADIUS + 3 : 3 + 6 * viewport.detail;
    const text = shorten(node.name);
    const width = text.length * (isImportant ? BOLD_CHARACTER_WIDTH : CHARACTER_WIDTH);
    const point = viewport.toScreen(node);
    const places = sortSides(node).map((side) => ({ node, text, width, ...placeBeside(point, side, gap, width) }));
    const free = places.find((label) => !labels.some((other) => overlap(label, other, isImportant ? 0 : spacing)) && isClear(label));
    if (free !== undefined) {
      labels.push(free);
    }
  }

  return labels;
}

/** The sides that are farthest from the node's links come first. @param {MapNode} node */
function sortSides(node) {
  const directions = [...node.neighbours].map((other) => Math.atan2(other.y - node.y, other.x - node.x));
  return d3.sort(SIDES, (side) => d3.max(directions, (direction) => Math.cos(direction - Math.atan2(side.y, side.x))) ?? 0);
}

/** @param {string} name */
function shorten(name) {
  const characters = [...name];
  return characters.length > MAX_CHARACTERS ? `${characters.slice(0, MAX_CHARACTERS - 1).join("")}…` : name;
}

/** @param {Point} point @param {Point} side @param {number} gap @param {number} width @returns {Point} The middle of the label. */
function placeBeside(point, side, gap, width) {
  const x = point.x + side.x * gap + (Math.sign(side.x) * width) / 2;
  const y = point.y + side.y * gap + (Math.sign(side.y) * HEIGHT) / 2;
  return { x, y };
}

/** @param {Label} label @param {Viewport} viewport */
function fits(label, viewport) {
  const topLeft = { x: label.x - label.width / 2, y: label.y - HEIGHT / 2 };
  const bottomRight = { x: label.x + label.width / 2, y: label.y + HEIGHT / 2 };
  return viewport.contains(topLeft) && viewport.contains(bottomRight);
}

/** @param {Label} label @param {Point} point @param {number} radius */
function covers(label, point, radius) {
  return Math.abs(label.x - point.x) < label.width / 2 + radius && Math.abs(label.y - point.y) < HEIGHT / 2 + radius;
}

/** @param {Label} first @param {Label} second @param {number} spacing */
function overlap(first, second, spacing) {
  return Math.abs(first.x - second.x) < (first.width + second.width) / 2 + spacing && Math.abs(first.y - second.y) < HEIGHT + spacing;
}

/** @param {string} layer The selector of an SVG group. @param {Label[]} labels @param {Set<MapNode>} important */
export function drawLabels(layer, labels, important) {
  d3.select(layer).selectChildren().data(labels).join("text")
    .attr("class", (label) => (important.has(label.node) ? "label important" : "label"))
    .attr("x", (label) => label.x)
    .attr("y", (label) => label.y)
    .text((label) => label.text);
}
