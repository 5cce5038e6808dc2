// How full a pool is, in the bands that the map, its legend and the tables share. status.css gives each band its colour.

/** @import { Pool } from "./messages.js" */

/**
 * @typedef {object} Band
 * @property {string} name Its CSS class.
 * @property {string} legend
 * @property {number} width Of its arrows, in pixels. A fuller pool is wider, so the map can be read without colour.
 * @property {number} crowdedWidth The same on a crowded map, where only the fullest pools stay wide.
 */

/** @satisfies {Record<string, Band>} */
export const BANDS = {
  idle: { name: "idle", legend: "idle", width: 2, crowdedWidth: 1 },
  light: { name: "light", legend: "under 50%", width: 3.5, crowdedWidth: 1.5 },
  half: { name: "half", legend: "50–75%", width: 5, crowdedWidth: 3 },
  busy: { name: "busy", legend: "75–90%", width: 6.5, crowdedWidth: 5 },
  full: { name: "full", legend: "90–100%", width: 8, crowdedWidth: 6.5 },
  draining: { name: "draining", legend: "draining", width: 8, crowdedWidth: 6.5 },
  closed: { name: "closed", legend: "no capacity", width: 0, crowdedWidth: 0 },
  down: { name: "down", legend: "down", width: 0, crowdedWidth: 0 },
};

/** Infinite for a pool that is in use and has no capacity. @param {Pool} pool */
export function fullnessOf(pool) {
  return pool.used === 0 ? 0 : pool.used / pool.capacity;
}

/** @param {Pool} pool @returns {Band} */
export function bandOf(pool) {
  if (pool.down) {
    return BANDS.down;
  }

  if (pool.used > pool.capacity) {
    return BANDS.draining;
  }

  if (pool.capacity === 0) {
    return BANDS.closed;
  }

  const fullness = fullnessOf(pool);
  if (fullness >= 0.9) {
    return BANDS.full;
  }

  if (fullness >= 0.75) {
    return BANDS.busy;
  }

  if (fullness >= 0.5) {
    return BANDS.half;
  }

  return fullness > 0 ? BANDS.light : BANDS.idle;
}
