// Which part of the network the map shows: fitting, panning and zooming. Only places are scaled. Lines and text keep their size.

/** @import { MapNode, Network } from "./network.js" */
/** @import { Point } from "./shapes.js" */
import { usualLengthOf } from "./bends.js";
import { element } from "./dom.js";

export const MIN_DETAIL = 0.3;

const MARGIN = 45;
const MAX_ZOOM = 500;

// From this length of a usual link, in pixels, everything is drawn at its full size.
const ROOMY_LINK = 90;

// A larger map takes too long to draw for each frame of a drag or a zoom. Its last picture is moved and stretched until that ends.
const MAX_ARROWS_IN_A_FRAME = 300;

export class Viewport {
  #svg = d3.select(/** @type {Element} */ (element("map")));
  #zoom = d3.zoom().scaleExtent([1, MAX_ZOOM]).clickDistance(4);
  #transform = d3.zoomIdentity;
  #drawnTransform = d3.zoomIdentity;
  #bounds = { middleX: 0, middleY: 0, width: 0, height: 0 };
  #usualLength = 1;
  #isLarge = false;

  /** Pixels for each unit of the layout, when the whole network is shown. */
  #fit = 1;

  width = 0;
  height = 0;

  /** @param {() => void} onChange Draws the map again. */
  constructor(onChange) {
    this.#zoom.on("zoom", (event) => {
      this.#transform = event.transform;
      if (this.#isLarge) {
        this.#stretchPicture();
      } else {
        onChange();
      }
    });
    this.#zoom.on("end", onChange);

    // A double click would pick its node twice and zoom as well.
    this.#svg.call(this.#zoom).on("dblclick.zoom", null);
    element("zoom-in").addEventListener("click", () => this.#zoom.scaleBy(this.#svg, 2));
    element("zoom-out").addEventListener("click", () => this.#zoom.scaleBy(this.#svg, 0.5));
    element("zoom-fit").addEventListener("click", () => this.#zoom.transform(this.#svg, d3.zoomIdentity));
    new ResizeObserver(() => {
      this.#measure();
      onChange();
    }).observe(element("map-frame"));
  }

  /** From MIN_DETAIL to 1: how large lines and nodes may be without covering the links between them. */
  get detail() {
    const usualPixels = this.#usualLength * this.#fit * this.#transform.k;
    return Math.max(MIN_DETAIL, Math.min(1, usualPixels / ROOMY_LINK));
  }

  /** Whether links are too short to be told apart one by one. */
  get isCrowded() {
    return this.detail < 0.45;
  }

  /** Shows the whole of a network whose nodes have been placed. @param {Network} network */
  reset(network) {
    this.#bounds = boundsOf([...network.nodes.values()]);
    this.#usualLength = usualLengthOf(network);
    this.#isLarge = network.arrows.size > MAX_ARROWS_IN_A_FRAME;
    this.#measure();
    this.#zoom.transform(this.#svg, d3.zoomIdentity);
  }

  /** Call it when the map has been drawn for the present view. */
  markDrawn() {
    this.#drawnTransform = this.#transform;
    this.#stretchPicture();
  }

  /** @param {Point} place In the units of the layout. @returns {Point} */
  toScreen(place) {
    const [x, y] = this.#transform.apply(this.#toUnzoomed(place));
    return { x, y };
  }

  /** @param {Point} point On the screen. */
  contains(point) {
    return point.x >= 0 && point.x <= this.width && point.y >= 0 && point.y <= this.height;
  }

  /** Moves to these nodes, unless they are easy to see already. @param {MapNode[]} nodes */
  reveal(nodes) {
    const isInView = nodes.every((node) => this.contains(this.toScreen(node)));
    if (nodes.length === 0 || (isInView && !this.isCrowded)) {
      return;
    }

    const bounds = boundsOf(nodes);
    const roomyScale = ROOMY_LINK / this.#usualLength;
    const zoom = Math.max(1, Math.min(this.#scaleToFit(bounds), roomyScale) / this.#fit);
    const [x, y] = this.#toUnzoomed({ x: bounds.middleX, y: bounds.middleY });
    const centred = d3.zoomIdentity.translate(this.width / 2, this.height / 2).scale(zoom).translate(-x, -y);
    this.#zoom.transform(this.#svg, zoom === 1 ? d3.zoomIdentity : centred);
  }

  #stretchPicture() {
    const drawn = this.#drawnTransform;
    d3.select("#map-picture").attr("transform", `${this.#transform.scale(1 / drawn.k).translate(-drawn.x, -drawn.y)}`);
  }

  #measure() {
    this.width = element("map-frame").clientWidth;
    this.height = element("map-frame").clientHeight;
    this.#fit = this.#scaleToFit(this.#bounds);
    this.#zoom.translateExtent([[-MARGIN, -MARGIN], [this.width + MARGIN, this.height + MARGIN]]);
  }

  /** @param {{ width: number, height: number }} bounds */
  #scaleToFit(bounds) {
    const smallest = this.#usualLength / 100;
    const across = Math.max(1, this.width - 2 * MARGIN) / Math.max(bounds.width, smallest);
    const down = Math.max(1, this.height - 2 * MARGIN) / Math.max(bounds.height, smallest);
    return Math.min(across, down);
  }

  /** @param {Point} place @returns {[number, number]} */
  #toUnzoomed(place) {
    const x = this.width / 2 + (place.x - this.#bounds.middleX) * this.#fit;
    const y = this.height / 2 + (place.y - this.#bounds.middleY) * this.#fit;
    return [x, y];
  }
}

/** @param {Point[]} places */
function boundsOf(places) {
  const [left = 0, right = 0] = d3.extent(places, (place) => place.x);
  const [top = 0, bottom = 0] = d3.extent(places, (place) => place.y);
  return { middleX: (left + right) / 2, middleY: (top + bottom) / 2, width: right - left, height: bottom - top };
}
