// The list at the top of the page: what is down, draining or refused.

/** @import { Pool, Status } from "./messages.js" */
import { create, element, setText, showList } from "./dom.js";
import { BANDS, bandOf } from "./fullness.js";
import { hasEnds } from "./network.js";
import { formatAmount, formatExactAmount, formatUse, formatWhole } from "./numbers.js";

// A long list would push the map off the screen.
const MAX_OF_A_KIND = 4;

/**
 * @typedef {object} Trouble
 * @property {string} subject
 * @property {string} text What follows the subject.
 * @property {() => void} [show] Shows it on the map.
 */

/**
 * @param {Status} status
 * @param {(link: string) => void} onPickLink
 * @param {(node: string) => void} onPickNode
 */
export function showTrouble(status, onPickLink, onPickNode) {
  const downPools = status.pools.filter((pool) => pool.down);
  const links = status.downLinks.map((link) => {
    const pools = downPools.filter((pool) => pool.link === link);
    return describeDown(`Link ${link}`, pools, status, () => onPickLink(link));
  });
  const nodes = status.downNodes.map((node) => {
    const pools = downPools.filter((pool) => pool.from === node || pool.to === node);
    return describeDown(`Node ${node}`, pools, status, () => onPickNode(node));
  });
  const draining = status.pools.filter((pool) => bandOf(pool) === BANDS.draining).map((pool) => ({
    subject: `Pool ${pool.name}`,
    text: ` is draining: it holds ${formatUse(pool.used, pool.capacity, status)}.`,
    show: hasEnds(pool) ? () => onPickLink(pool.link) : undefined,
  }));
  const faults = status.planFileFaults.map((fault) => ({ subject: "A file was refused,", text: ` so an older plan serves: ${fault}` }));
  const unusedOverrides = status.overrides.filter((override) => override.modelCapacity === undefined).map((override) => ({
    subject: `Pool ${override.pool}`,
    text: ` is not in the model, but an operator has set its capacity to ${formatExactAmount(override.capacity, status)}.`,
  }));

  const troubles = [
    ...shorten(nodes, "nodes that are down"),
    ...shorten(links, "links that are down"),
    ...shorten(draining, "pools that are draining"),
    ...shorten(faults, "faults in the file"),
    ...shorten(unusedOverrides, "such capacities"),
  ];
  element("trouble").hidden = troubles.length === 0;
  document.title = troubles.length === 0 ? "AdmissionControl" : "⚠ AdmissionControl";
  showList(element("trouble"), troubles, (trouble) => trouble.subject, createItem, updateItem);
}

/**
 * @param {string} subject
 * @param {Pool[]} pools
 * @param {Status} status
 * @param {() => void} show
 * @returns {Trouble}
 */
function describeDown(subject, pools, status, show) {
  if (pools.length === 0) {
    return { subject, text: " is down, and has no pool in the model." };
  }

  const held = d3.sum(pools, (pool) => pool.used);
  const text = held === 0 ? " is down." : ` is down, and broken leases hold ${formatAmount(held, status)} of its pools.`;
  return { subject, text, show };
}

/** @param {Trouble[]} troubles @param {string} kind @returns {Trouble[]} */
function shorten(troubles, kind) {
  if (troubles.length <= MAX_OF_A_KIND) {
    return troubles;
  }

  const shown = troubles.slice(0, MAX_OF_A_KIND - 1);
  return [...shown, { subject: `${formatWhole(troubles.length - shown.length)} more ${kind}`, text: "." }];
}

/** @param {Trouble} trouble */
function createItem(trouble) {
  return create("li", "", create("button", "pick", trouble.subject), create("span", ""));
}

/** @param {HTMLElement} item @param {Trouble} trouble */
function updateItem(item, trouble) {
  const button = /** @type {HTMLButtonElement} */ (item.children[0]);
  button.disabled = trouble.show === undefined;
  button.onclick = trouble.show ?? null;
  setText(item.children[1], trouble.text);
}
