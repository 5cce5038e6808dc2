// What the map and the tables say of a pool.

/** @import { Ends, Pool, Units } from "./messages.js" */
import { BANDS, bandOf } from "./fullness.js";
import { formatAmount, formatPercent, formatUse } from "./numbers.js";

// Hebrew, Arabic and the scripts between them, and their presentation forms.
const RIGHT_TO_LEFT = /[\u05d0-\u08c9\ufb1d-\ufefc]/;

/**
 * Between two names that read from right to left, a browser would swap them and leave the arrow as it is. Unicode's isolates prevent that.
 * @param {string} from
 * @param {string} arrow
 * @param {string} to
 */
export function joinNames(from, arrow, to) {
  const [first, second] = [from, to].map((name) => (RIGHT_TO_LEFT.test(name) ? `\u2068${name}\u2069` : name));
  return `${first} ${arrow} ${second}`;
}

/** @param {Pool} pool */
export function describeEnds(pool) {
  return joinNames(pool.from, pool.twoWay ? "↔" : "→", pool.to);
}

/** Most links are named after their ends, which then need no repeating. @param {Ends} ends */
export function hasOwnLinkName(ends) {
  return ends.link !== [ends.from, ends.to].sort().join("-");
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
