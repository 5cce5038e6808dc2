// What the map and the tables say of a pool.

/** @import { Pool, Units } from "./messages.js" */
import { BANDS, bandOf } from "./fullness.js";
import { formatAmount, formatPercent, formatUse } from "./numbers.js";

/** @param {Pool} pool */
export function describeEnds(pool) {
  return `${pool.from} ${pool.twoWay ? "↔" : "→"} ${pool.to}`;
}

/** A percentage, or a word where one would mislead. @param {Pool} pool */
export function describeState(pool) {
  const band = bandOf(pool);
  const hasPercentage = band !== BANDS.down && band !== BANDS.draining && band !== BANDS.closed;
  return hasPercentage ? formatPercent(pool.used, pool.capacity) : band.legend;
}

/** @param {Pool} pool @param {Units} units */
export function describeUse(pool, units) {
  if (pool.down) {
    return pool.used === 0 ? "nothing held" : `${formatAmount(pool.used, units)} held`;
  }

  return formatUse(pool.used, pool.capacity, units);
}

/** @param {Pool} pool */
export function isInTrouble(pool) {
  return pool.down || pool.used > pool.capacity;
}
