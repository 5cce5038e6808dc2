// Says what is under the pointer on the map.

/** @import { Status } from "./messages.js" */
/** @import { MapNode } from "./network.js" */
/** @import { Point } from "./shapes.js" */
import { create, element } from "./dom.js";
import { describeEnds, describeState, describeUse } from "./pool-text.js";

const MAX_LINES = 9;
const GAP = 14;

/** @param {{ node?: MapNode, link?: string }} found @param {Point} point @param {Status} status */
export function showTooltip({ node, link }, point, status) {
  if (node !== undefined) {
    show(describeNode(node, status), point);
  } else if (link !== undefined) {
    show(describeLink(link, status), point);
  } else {
    hideTooltip();
  }
}

export function hideTooltip() {
  element("tooltip").hidden = true;
  element("map").classList.remove("over-something");
}

/** @param {MapNode} node @param {Status} status */
function describeNode(node, status) {
  const lines = [status.downNodes.includes(node.name) ? `${node.name} (down)` : node.name];
  if (node.isEstimated) {
    lines.push("It has no coordinates.");
  }

  const attributes = Object.entries(node.details?.attributes ?? {});
  return [...lines, ...attributes.map(([key, value]) => `${key}: ${value}`)];
}

/** @param {string} link @param {Status} status */
function describeLink(link, status) {
  const pools = status.pools.filter((pool) => pool.link === link);
  return [`Link ${link}`, ...pools.map((pool) => `${describeEnds(pool)}: ${describeUse(pool, status)}, ${describeState(pool)}`)];
}

/** @param {string[]} lines @param {Point} point */
function show(lines, point) {
  const tooltip = element("tooltip");
  tooltip.replaceChildren(...lines.slice(0, MAX_LINES).map((line) => create("div", "", line)));
  tooltip.hidden = false;
  element("map").classList.add("over-something");

  // It opens towards the middle of the map, and so stays within it.
  const { clientWidth, clientHeight } = element("map-frame");
  const isOnLeft = point.x < clientWidth / 2;
  const isOnTop = point.y < clientHeight / 2;
  tooltip.style.left = isOnLeft ? `${point.x + GAP}px` : "";
  tooltip.style.right = isOnLeft ? "" : `${clientWidth - point.x + GAP}px`;
  tooltip.style.top = isOnTop ? `${point.y + GAP}px` : "";
  tooltip.style.bottom = isOnTop ? "" : `${clientHeight - point.y + GAP}px`;
}
