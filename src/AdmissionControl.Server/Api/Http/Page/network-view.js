// Ties the map to the two panels beside it.

/** @import { Status } from "./messages.js" */
/** @import { MapNode } from "./network.js" */
/** @import { Point } from "./shapes.js" */
import { bendLinks } from "./bends.js";
import { element, setText } from "./dom.js";
import { canPlaceByCoordinates, placeByCoordinates } from "./geography.js";
import { placeByLayout } from "./layout.js";
import { LinkPanel } from "./link-panel.js";
import { NetworkMap } from "./map.js";
import { drawLegend } from "./markers.js";
import { buildNetwork, fingerprintOf, hasEnds } from "./network.js";
import { formatWhole } from "./numbers.js";
import { clearEnds, fillForm, onFormChange, pickNode, readEnds } from "./path-form.js";
import { PathPanel } from "./path-panel.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

export class NetworkView {
  #map = new NetworkMap();
  #pathPanel = new PathPanel();
  #linkPanel = new LinkPanel(() => this.#showSelection(this.#linkPanel.nodes));
  #status;
  #fingerprint = "";

  /** Where the pointer is, while it is over the map. @type {Point | undefined} */
  #pointer;

  /** @param {Status} status */
  constructor(status) {
    this.#status = status;
    drawLegend();
    this.#listenToMap();
    this.#listenToPanels();
  }

  /** Takes the model of a new plan. If its network is the same, the map keeps its zoom. @param {Status} status With its nodes. */
  async setModel(status) {
    const hasGraph = status.pools.some(hasEnds);
    element("network").hidden = !hasGraph;

    const network = buildNetwork(status);
    fillForm(status, hasGraph ? [...network.nodes.keys()] : []);
    const fingerprint = fingerprintOf(status);
    if (fingerprint === this.#fingerprint) {
      // The new plan may be that of a server that has restarted and has other leases.
      if (this.#linkPanel.isOpen) {
        void this.#linkPanel.refreshLeases(status);
      }

      return;
    }

    this.#fingerprint = fingerprint;
    this.#linkPanel.close();
    if (hasGraph) {
      await placeNodes([...network.nodes.values()]);
      bendLinks(network);
    }

    this.#map.setNetwork(network);
  }

  /** Also asks again about the request in the form, so that its answer is as live as the map. @param {Status} status */
  async update(status) {
    this.#status = status;
    this.#map.setStatus(status);
    this.#linkPanel.update(status);
    this.#showTooltip();
    await this.#pathPanel.ask(status);
    this.#showSelection([]);
  }

  /** @param {string} link */
  showLink(link) {
    this.#linkPanel.open(link, this.#status);
    this.#showSelection(this.#linkPanel.nodes);
    element("network").scrollIntoView({ block: "nearest" });
  }

  /** @param {string} node */
  showNode(node) {
    this.#map.reveal([node]);
  }

  #listenToMap() {
    const svg = element("map");

    /** @param {MouseEvent} event */
    const pointOf = (event) => {
      const [x, y] = d3.pointer(event, svg);
      return { x, y };
    };

    svg.addEventListener("pointermove", (event) => {
      this.#pointer = pointOf(event);
      this.#showTooltip();
    });
    svg.addEventListener("pointerleave", () => {
      this.#pointer = undefined;
      hideTooltip();
    });
    svg.addEventListener("click", (event) => {
      const { node, link } = this.#map.findAt(pointOf(event));
      if (node !== undefined) {
        pickNode(node.name);
        this.#linkPanel.close();
        void this.#tryRequest(false);
      } else if (link !== undefined) {
        this.#linkPanel.open(link, this.#status);
        this.#showSelection([]);
      }
    });
  }

  #listenToPanels() {
    onFormChange(() => void this.#tryRequest(true));
    element("path-clear").addEventListener("click", () => {
      clearEnds();
      void this.#tryRequest(false);
    });
    element("lease-more").addEventListener("click", () => void this.#linkPanel.addLeases(this.#status));
    element("lease-refresh").addEventListener("click", () => void this.#linkPanel.refreshLeases(this.#status));
    element("link-close").addEventListener("click", () => {
      this.#linkPanel.close();
      this.#showSelection([]);

      // The button has gone, and the keyboard would be left nowhere.
      element("source").focus();
    });
  }

  #showTooltip() {
    if (this.#pointer !== undefined) {
      showTooltip(this.#map.findAt(this.#pointer), this.#pointer, this.#status);
    }
  }

  /** @param {boolean} mayMoveMap False after a click on the map, which must not move away under the pointer. */
  async #tryRequest(mayMoveMap) {
    await this.#pathPanel.ask(this.#status);
    this.#showSelection(mayMoveMap ? this.#pathPanel.nodes : []);
  }

  /** @param {string[]} nodesToReveal */
  #showSelection(nodesToReveal) {
    this.#map.setHighlights([...this.#pathPanel.highlights, ...this.#linkPanel.highlights], readEnds());
    this.#map.reveal(nodesToReveal);
  }
}

/** @param {MapNode[]} nodes */
async function placeNodes(nodes) {
  const note = element("map-note");
  const arrows = "An arrow shows how full the link is in its direction.";
  if (!canPlaceByCoordinates(nodes)) {
    setText(note, "Laying the network out…");
    await placeByLayout(nodes);
    setText(note, `${arrows} The model gives too few coordinates, so the places are not geographic.`);
    return;
  }

  placeByCoordinates(nodes);
  const estimated = nodes.filter((node) => node.isEstimated).length;
  const hollow = estimated === 0 ? "" : ` Hollow nodes (${formatWhole(estimated)}) have no coordinates, and lie among their neighbours.`;
  setText(note, `${arrows}${hollow}`);
}
