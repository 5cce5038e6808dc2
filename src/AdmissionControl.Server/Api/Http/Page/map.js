// Draws the network, with each direction of a link coloured by how full it is.

/** @import { Pool, Status } from "./messages.js" */
/** @import { Marker } from "./markers.js" */
/** @import { Arrow, MapNode, Network } from "./network.js" */
/** @import { Point, Segment } from "./shapes.js" */
import { bendLine } from "./bends.js";
import { BANDS, bandOf } from "./fullness.js";
import { drawLabels, placeLabels } from "./labels.js";
import { drawMarkers } from "./markers.js";
import { arrowPath, distanceTo, lengthOf, linePath, pointAlong, shiftSideways } from "./shapes.js";
import { MIN_DETAIL, Viewport } from "./viewport.js";

const NODE_RADIUS = 6;
const LANE_WIDTH = 13;
const HIGHLIGHT_WIDTH = 24;

// How near the pointer must be to pick something, in pixels.
const REACH = 10;

/**
 * @typedef {object} Highlight
 * @property {string} pool
 * @property {"path" | "backup" | "refused" | "lease" | "selected"} kind
 * @property {boolean} [isObstacle]
 */

export class NetworkMap {
  #viewport = new Viewport(() => this.#drawSoon());

  /** @type {Network} */
  #network = { nodes: new Map(), arrows: new Map() };

  /** The best-connected first, since they are named first. @type {MapNode[]} */
  #nodes = [];

  /** @type {Map<string, Pool>} */
  #pools = new Map();

  /** @type {Pick<Status, "downLinks" | "downNodes">} */
  #down = { downLinks: [], downNodes: [] };

  /** @type {Highlight[]} */
  #highlights = [];

  /** The nodes of the request that is being tried. @type {string[]} */
  #ends = [];

  #isDrawPending = false;

  /** @param {Network} network With its nodes placed. */
  setNetwork(network) {
    this.#network = network;
    this.#nodes = d3.sort(network.nodes.values(), (node) => -node.neighbours.size);
    this.#viewport.reset(network);
  }

  /** @param {Status} status */
  setStatus(status) {
    this.#pools = new Map(status.pools.map((pool) => [pool.name, pool]));
    this.#down = status;
    this.#drawSoon();
  }

  /** @param {Highlight[]} highlights @param {string[]} ends */
  setHighlights(highlights, ends) {
    // The request is asked again after each status, and mostly gets the same path. That need not draw the map a second time.
    if (JSON.stringify([highlights, ends]) === JSON.stringify([this.#highlights, this.#ends])) {
      return;
    }

    this.#highlights = highlights;
    this.#ends = ends;
    this.#drawSoon();
  }

  /** Brings these nodes into view. @param {string[]} names */
  reveal(names) {
    this.#viewport.reveal(this.#findNodes(names));
  }

  /**
   * What a click at this point means. Taking the nearest thing makes a thin line as easy to pick as a wide one.
   * @param {Point} point
   * @returns {{ node?: MapNode, link?: string }}
   */
  findAt(point) {
    /** @param {MapNode} node */
    const toNode = (node) => lengthOf({ start: point, end: this.#viewport.toScreen(node) });
    const node = d3.least(this.#nodes, toNode);
    if (node !== undefined && toNode(node) <= REACH * this.#viewport.detail + 2) {
      return { node };
    }

    /** @param {Arrow} arrow */
    const toArrow = (arrow) => d3.min(this.#laneOf(arrow), (half) => distanceTo(point, half)) ?? Infinity;
    const arrow = d3.least(this.#network.arrows.values(), toArrow);
    return arrow !== undefined && toArrow(arrow) <= REACH ? { link: arrow.link } : {};
  }

  /** However many changes come within one frame, the map is drawn once. */
  #drawSoon() {
    if (this.#isDrawPending) {
      return;
    }

    this.#isDrawPending = true;
    requestAnimationFrame(() => {
      this.#isDrawPending = false;
      this.#drawHighlights();
      this.#drawArrows();
      this.#drawNodes();
      const markers = this.#listMarkers();
      this.#drawLabels(markers);
      drawMarkers(markers, this.#viewport.detail);
      this.#viewport.markDrawn();
    });
  }

  #drawHighlights() {
    const width = HIGHLIGHT_WIDTH * Math.max(0.5, this.#viewport.detail);
    const lines = this.#highlights.flatMap(({ pool, kind }) =>
      this.#findArrows([pool]).map((arrow) => ({ pool, kind, lane: this.#laneOf(arrow) })));
    d3.select("#map-highlights").selectChildren().data(lines).join("path")
      .attr("class", (line) => `highlight ${line.kind}`)
      .attr("data-name", (line) => line.pool)
      .attr("stroke-width", width)
      .attr("d", (line) => linePath([line.lane[0].start, line.lane[0].end, line.lane[1].end]));
  }

  #drawArrows() {
    const room = (this.#viewport.detail - MIN_DETAIL) / (1 - MIN_DETAIL);
    d3.select("#map-arrows").selectChildren().data(this.#network.arrows.values()).join("path")
      .each((arrow, index, paths) => {
        const band = this.#bandOf(arrow);
        const width = band.crowdedWidth + room * (band.width - band.crowdedWidth);
        const path = /** @type {Element} */ (paths[index]);
        setAttribute(path, "data-name", arrow.pool);
        setAttribute(path, "class", `arrow ${band.name}`);
        const segments = this.#segmentsOf(arrow);
        const pieces = segments.map((segment) => arrowPath(segment, width, !arrow.twoWay && segment === segments.at(-1)));
        setAttribute(path, "d", pieces.join(""));
      });
  }

  #drawNodes() {
    const radius = (NODE_RADIUS * this.#viewport.detail).toFixed(1);
    d3.select("#map-nodes").selectChildren().data(this.#nodes).join("circle")
      .each((node, index, circles) => {
        const point = this.#viewport.toScreen(node);
        const circle = /** @type {Element} */ (circles[index]);
        setAttribute(circle, "data-name", node.name);
        setAttribute(circle, "class", node.isEstimated ? "node estimated" : "node");
        setAttribute(circle, "cx", point.x.toFixed(1));
        setAttribute(circle, "cy", point.y.toFixed(1));
        setAttribute(circle, "r", radius);
      });
  }

  /** @param {Marker[]} markers */
  #drawLabels(markers) {
    const selectedArrows = this.#findArrows(this.#highlights.filter(({ kind }) => kind === "selected").map(({ pool }) => pool));
    const important = new Set([
      ...this.#findNodes([...this.#ends, ...this.#down.downNodes]),
      ...[...selectedArrows, ...this.#listArrowsOfDownLinks()].flatMap((arrow) => [arrow.from, arrow.to]),
    ]);
    const labels = placeLabels(this.#nodes, important, markers, this.#viewport);

    // On a crowded map a name is longer than several links, and on top of them it could hide a full one.
    const isBehind = d3.group(labels, (label) => this.#viewport.isCrowded && !important.has(label.node));
    drawLabels("#map-labels-behind", isBehind.get(true) ?? [], important);
    drawLabels("#map-labels", isBehind.get(false) ?? [], important);
  }

  /** Those that matter most come last, and so lie on top. @returns {Marker[]} */
  #listMarkers() {
    const oneArrowOfEachDownLink = new Map(this.#listArrowsOfDownLinks().map((arrow) => [arrow.link, arrow]));
    const draining = d3.filter(this.#network.arrows.values(), (arrow) => this.#bandOf(arrow) === BANDS.draining);
    const obstacles = this.#findArrows(this.#highlights.filter(({ isObstacle }) => isObstacle).map(({ pool }) => pool));

    /** @param {Marker["kind"]} kind @param {MapNode} node @returns {Marker} */
    const onNode = (kind, node) => ({ kind, name: `node ${node.name}`, ...this.#viewport.toScreen(node) });

    /** @param {Marker["kind"]} kind @param {Arrow} arrow @returns {Marker} */
    const onPool = (kind, arrow) => ({ kind, name: `pool ${arrow.pool}`, ...pointAlong(this.#laneOf(arrow)[0], arrow.sharesLane ? 0.5 : 1) });

    /** @param {Marker["kind"]} kind @param {Arrow} arrow @returns {Marker} */
    const onLink = (kind, arrow) => ({ kind, name: `link ${arrow.link}`, ...this.#laneOf(arrow)[0].end });

    return [
      ...this.#findNodes(this.#ends).map((node) => onNode("end", node)),
      ...draining.map((arrow) => onPool("draining", arrow)),
      ...obstacles.map((arrow) => onPool("obstacle", arrow)),
      ...[...oneArrowOfEachDownLink.values()].map((arrow) => onLink("down", arrow)),
      ...this.#findNodes(this.#down.downNodes).map((node) => onNode("down", node)),
    ];
  }

  #listArrowsOfDownLinks() {
    const downLinks = new Set(this.#down.downLinks);
    return d3.filter(this.#network.arrows.values(), (arrow) => downLinks.has(arrow.link));
  }

  /** The whole way between the arrow's nodes, as its two halves. @param {Arrow} arrow */
  #laneOf(arrow) {
    const straight = { start: this.#viewport.toScreen(arrow.from), end: this.#viewport.toScreen(arrow.to) };
    const shifted = shiftSideways(straight, arrow.lane * LANE_WIDTH * this.#viewport.detail);
    return bendLine(shifted, arrow.bend * lengthOf(shifted));
  }

  /** The arrow's own part of its lane. @param {Arrow} arrow @returns {Segment[]} */
  #segmentsOf(arrow) {
    const [first, second] = this.#laneOf(arrow);
    if (arrow.sharesLane) {
      return [first];
    }

    // The head stops short of the node, which would hide it.
    const nodeShare = (NODE_RADIUS * this.#viewport.detail) / (lengthOf(second) || 1);
    return [first, { start: second.start, end: pointAlong(second, Math.max(0, 1 - nodeShare)) }];
  }

  /** @param {Arrow} arrow */
  #bandOf(arrow) {
    const pool = this.#pools.get(arrow.pool);
    return pool === undefined ? BANDS.closed : bandOf(pool);
  }

  /** Leaves out names that the network does not have. @param {string[]} names */
  #findNodes(names) {
    return names.flatMap((name) => this.#network.nodes.get(name) ?? []);
  }

  /** @param {string[]} pools */
  #findArrows(pools) {
    return pools.flatMap((pool) => this.#network.arrows.get(pool) ?? []);
  }
}

/** Most of a large map is the same from one second to the next, and the browser repaints only what is set. */
function setAttribute(/** @type {Element} */ target, /** @type {string} */ name, /** @type {string} */ value) {
  if (target.getAttribute(name) !== value) {
    target.setAttribute(name, value);
  }
}
