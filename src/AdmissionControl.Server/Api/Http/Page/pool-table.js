// The table of pools, with those in trouble first.

/** @import { Pool, Status } from "./messages.js" */
import { create, element, setText, showList } from "./dom.js";
import { bandOf, fullnessOf } from "./fullness.js";
import { hasEnds } from "./network.js";
import { formatFigure, formatWhole, priceUnitOf } from "./numbers.js";
import { describeEnds, describeState, describeUse, hasOwnLinkName, isInTrouble } from "./pool-text.js";

const MAX_ROWS = 200;

/** @param {Status} status @param {(link: string) => void} onPickLink */
export function showPoolTable(status, onPickLink) {
  const isCut = status.pools.length > MAX_ROWS;
  const sorted = isCut ? d3.sort(status.pools, (pool) => -fullnessOf(pool)) : status.pools;
  const pools = d3.sort(sorted, (pool) => !pool.down, (pool) => !isInTrouble(pool), (pool) => !pool.overridden).slice(0, MAX_ROWS);
  const caption = `${MAX_ROWS} of ${formatWhole(status.pools.length)} pools: those in trouble, then the fullest`;
  setText(element("caption"), isCut ? caption : "Pools");

  // A price on a curve moves with the load, and so says more than the plan's fixed one.
  const hasCurves = status.pools.some((pool) => pool.routePrice !== undefined);
  const priceUnit = priceUnitOf(status);
  setText(element("price"), `${hasCurves ? "Price now" : "Price"}, per ${priceUnit.name}`);

  showList(element("pools"), pools, (pool) => pool.name, createRow, (row, pool) => {
    const [name, bar, state, use, price] = row.children;
    showName(name, pool, onPickLink);
    showBar(bar, pool);
    setText(state, describeState(pool));
    state.classList.toggle("alarm", isInTrouble(pool));
    setText(use, describeUse(pool, status));
    const unitPrice = hasCurves ? pool.routePrice : pool.price;
    setText(price, formatFigure(unitPrice === undefined ? undefined : unitPrice * priceUnit.modelUnits));
  });
}

/** @param {Pool} pool */
function createRow(pool) {
  const name = create("td", "", create("button", "pick", pool.name), " ", create("span", "note"));
  const bar = create("td", "", create("div", "bar", create("div", "")));
  return create("tr", "", name, bar, create("td", ""), create("td", ""), create("td", ""));
}

/** @param {Element} cell @param {Pool} pool @param {(link: string) => void} onPickLink */
function showName(cell, pool, onPickLink) {
  const button = /** @type {HTMLButtonElement} */ (cell.children[0]);
  button.disabled = !hasEnds(pool);
  button.onclick = () => onPickLink(pool.link);

  const notes = [];
  if (hasEnds(pool) && pool.name !== `${pool.from}>${pool.to}`) {
    notes.push(describeEnds(pool));
  }

  if (hasEnds(pool) && hasOwnLinkName(pool)) {
    notes.push(`link ${pool.link}`);
  }

  if (pool.overridden) {
    notes.push("capacity set by an operator");
  }

  setText(cell.children[1], notes.join(", "));
}

/** @param {Element} cell @param {Pool} pool */
function showBar(cell, pool) {
  const fill = /** @type {HTMLElement} */ (cell.children[0].children[0]);
  fill.className = bandOf(pool).name;
  fill.style.width = pool.down ? "0" : `${100 * Math.min(1, fullnessOf(pool))}%`;
}
