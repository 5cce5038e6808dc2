// The network as the map draws it: nodes, and an arrow for each pool that has ends.

/** @import { ModelNode, Pool, Status } from "./messages.js" */

/**
 * @typedef {object} MapNode
 * @property {string} name
 * @property {ModelNode | undefined} details
 * @property {Set<MapNode>} neighbours
 * @property {number} x Set by the layout, in units of its own.
 * @property {number} y
 * @property {boolean} isEstimated Whether it has no coordinates, on a map that is drawn by them.
 */

/**
 * The two directions of a link share a lane, and each has the half of it that leaves its own node.
 * @typedef {object} Arrow
 * @property {string} pool
 * @property {string} link
 * @property {MapNode} from
 * @property {MapNode} to
 * @property {boolean} twoWay
 * @property {boolean} sharesLane
 * @property {number} lane How many lanes to its right of the straight line it runs. Parallel links have a lane each.
 * @property {number} bend How far its middle lies to its right, as a share of its length.
 */

/**
 * @typedef {object} Network
 * @property {Map<string, MapNode>} nodes
 * @property {Map<string, Arrow>} arrows By the name of the pool.
 */

/** The same for two plans that would be drawn the same. @param {Status} status With its nodes. */
export function fingerprintOf(status) {
  const pools = status.pools.filter(hasEnds).map((pool) => [pool.name, pool.link, pool.from, pool.to, pool.twoWay]);
  return JSON.stringify([status.domain, status.nodes, pools]);
}

/** @param {Pool} pool */
export function hasEnds(pool) {
  return pool.link !== "";
}

/** @param {Status} status With its nodes. @returns {Network} */
export function buildNetwork(status) {
  const details = new Map(status.nodes.map((node) => [node.name, node]));

  /** @type {Network} */
  const network = { nodes: new Map(), arrows: new Map() };

  /** @param {string} name */
  function addNode(name) {
    const node = network.nodes.get(name) ?? { name, details: details.get(name), neighbours: new Set(), x: 0, y: 0, isEstimated: false };
    network.nodes.set(name, node);
    return node;
  }

  for (const name of details.keys()) {
    addNode(name);
  }

  const poolsByPair = d3.group(status.pools.filter(hasEnds), (pool) => JSON.stringify([pool.from, pool.to].sort()));
  for (const pools of poolsByPair.values()) {
    const lanes = splitIntoLanes(pools);
    lanes.forEach((lanePools, index) => {
      const offset = index - (lanes.length - 1) / 2;
      for (const pool of lanePools) {
        const from = addNode(pool.from);
        const to = addNode(pool.to);
        from.neighbours.add(to);
        to.neighbours.add(from);

        // One direction's right is the other's left.
        const lane = pool.from < pool.to ? offset : -offset;
        const sharesLane = lanePools.length === 2;
        network.arrows.set(pool.name, { pool: pool.name, link: pool.link, from, to, twoWay: pool.twoWay, sharesLane, lane, bend: 0 });
      }
    });
  }

  return network;
}

/** @param {Pool[]} pools All between the same two nodes. */
function splitIntoLanes(pools) {
  /** @type {Pool[][]} */
  const lanes = [];
  for (const pool of pools) {
    const opposite = lanes.find((lane) => lane.length === 1 && areOpposite(lane[0], pool));
    if (opposite === undefined) {
      lanes.push([pool]);
    } else {
      opposite.push(pool);
    }
  }

  return lanes;
}

/** @param {Pool} first @param {Pool} second */
function areOpposite(first, second) {
  return first.link === second.link && first.from === second.to && !first.twoWay && !second.twoWay;
}
