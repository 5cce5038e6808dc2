// The round signs that make a place on the map stand out at any zoom, and the legend that explains the map.

/** @import { Point } from "./shapes.js" */
import { BANDS } from "./fullness.js";
import { SIGNS, arrowPath } from "./shapes.js";

/** @typedef {Point & { kind: keyof typeof SIGNS, name: string }} Marker */

/** @param {Marker[]} markers @param {number} detail */
export function drawMarkers(markers, detail) {
  // A path can have an obstacle on every hop, so those shrink with the links. What is down never does.
  /** @param {Marker} marker */
  const scaleOf = (marker) => (marker.kind === "obstacle" ? Math.max(0.55, 0.9 * detail) : 1);

  d3.select("#map-markers").selectChildren()
    .data(markers, (marker) => keyOf(/** @type {Marker} */ (marker)))
    .join((added) => added.append((marker) => createMarker(marker.kind)).attr("data-name", (marker) => marker.name))
    .attr("transform", (marker) => `translate(${marker.x},${marker.y}) scale(${scaleOf(marker)})`);
}

export function drawLegend() {
  for (const band of Object.values(BANDS)) {
    const item = d3.select("#legend").append("li");
    const picture = item.append("svg").attr("width", 36).attr("height", 20);
    const segment = { start: { x: 1, y: 10 }, end: { x: 35, y: 10 } };
    picture.append("path").attr("class", `arrow ${band.name}`).attr("d", arrowPath(segment, band.width, true));
    if (band === BANDS.down || band === BANDS.draining) {
      const kind = band === BANDS.down ? "down" : "draining";
      picture.append(() => createMarker(kind)).attr("transform", "translate(14,10) scale(0.7)").select(".ring").remove();
    }

    item.append("span").text(band.legend);
  }
}

/** @param {Marker} marker */
function keyOf(marker) {
  return `${marker.kind} ${marker.name}`;
}

/** @param {keyof typeof SIGNS} kind */
function createMarker(kind) {
  const marker = d3.create("svg:g").attr("class", `marker ${kind}`);
  marker.append("circle").attr("class", "ring").attr("r", 19);
  marker.append("circle").attr("class", "disc").attr("r", 10);
  marker.append("path").attr("d", SIGNS[kind]);
  return /** @type {Element} */ (marker.node());
}
