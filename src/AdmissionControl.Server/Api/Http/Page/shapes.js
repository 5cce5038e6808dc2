// The geometry of what the map draws, in pixels.

/** @typedef {{ x: number, y: number }} Point */
/** @typedef {{ start: Point, end: Point }} Segment */

/** The sign on each kind of marker, as SVG path data around its middle. */
export const SIGNS = {
  down: "M-4,-4L4,4M-4,4L4,-4",
  draining: "M0,-5V1M0,5V5.1",
  obstacle: "M-4.5,0H4.5",
  end: "M0,0V0.1",
};

/** @param {Segment} segment @param {number} share From 0 at its start to 1 at its end. @returns {Point} */
export function pointAlong({ start, end }, share) {
  return { x: start.x + (end.x - start.x) * share, y: start.y + (end.y - start.y) * share };
}

/** @param {Segment} segment */
export function lengthOf({ start, end }) {
  return Math.hypot(end.x - start.x, end.y - start.y);
}

/** @param {Segment} segment @param {number} distance To the right of its direction. @returns {Segment} */
export function shiftSideways(segment, distance) {
  const length = lengthOf(segment);
  return { start: locate(segment, 0, distance), end: locate(segment, length, distance) };
}

/** @param {Point} point @param {Segment} segment */
export function distanceTo(point, segment) {
  const { start, end } = segment;
  const projection = (point.x - start.x) * (end.x - start.x) + (point.y - start.y) * (end.y - start.y);
  const share = Math.max(0, Math.min(1, projection / (lengthOf(segment) ** 2 || 1)));
  return lengthOf({ start: point, end: pointAlong(segment, share) });
}

/** @param {Point[]} points */
export function linePath(points) {
  return `M${points.map((point) => `${point.x.toFixed(1)},${point.y.toFixed(1)}`).join("L")}`;
}

/**
 * The outline of an arrow. A width of 0 gives a plain line, to be stroked.
 * @param {Segment} segment
 * @param {number} width Of its shaft.
 * @param {boolean} hasHead
 */
export function arrowPath(segment, width, hasHead) {
  if (width === 0) {
    return linePath([segment.start, segment.end]);
  }

  const length = lengthOf(segment);
  const shaft = width / 2;

  // On a short arrow, a head would hide the shaft.
  const headLength = 1.2 * width + 4;
  if (!hasHead || length < 2 * headLength) {
    return outline(segment, [[0, shaft], [length, shaft], [length, -shaft], [0, -shaft]]);
  }

  const neck = length - headLength;
  const barb = shaft + 1.5 + width / 4;
  return outline(segment, [[0, shaft], [neck, shaft], [neck, barb], [length, 0], [neck, -barb], [neck, -shaft], [0, -shaft]]);
}

/** @param {Segment} segment @param {number[][]} corners Each as its distances along the segment and to its right. */
function outline(segment, corners) {
  return `${linePath(corners.map(([along, right]) => locate(segment, along, right)))}Z`;
}

/** @param {Segment} segment @param {number} along @param {number} right @returns {Point} */
function locate(segment, along, right) {
  const { start, end } = segment;
  const length = lengthOf(segment) || 1;
  const forwardX = (end.x - start.x) / length;
  const forwardY = (end.y - start.y) / length;
  return { x: start.x + forwardX * along - forwardY * right, y: start.y + forwardY * along + forwardX * right };
}
