// Places nodes by their coordinates.

/** @import { MapNode } from "./network.js" */
import { lengthOf } from "./shapes.js";

// Enough for a place to spread along a chain of nodes that have no coordinates.
const AVERAGING_ROUNDS = 200;

/** @param {MapNode} node */
function hasCoordinates(node) {
  return node.details?.latitude !== undefined && node.details.longitude !== undefined;
}

/** A few coordinates, or the same ones everywhere, say too little about the rest. @param {MapNode[]} nodes */
export function canPlaceByCoordinates(nodes) {
  const located = nodes.filter(hasCoordinates);
  const places = new Set(located.map((node) => `${node.details?.latitude},${node.details?.longitude}`));
  return places.size >= 2 && located.length >= nodes.length / 2;
}

/** @param {MapNode[]} nodes */
export function placeByCoordinates(nodes) {
  const located = nodes.filter(hasCoordinates);
  project(located);
  estimatePlaces(nodes.filter((node) => !hasCoordinates(node)), located);
  separateCoincident(nodes);
}

/** An equirectangular projection that is true to scale at the network's middle latitude. @param {MapNode[]} nodes */
function project(nodes) {
  const [south = 0, north = 0] = d3.extent(nodes, (node) => node.details?.latitude);
  const stretch = Math.cos((((south + north) / 2) * Math.PI) / 180);
  const west = findWesternEdge(nodes.map((node) => node.details?.longitude ?? 0));
  for (const node of nodes) {
    const { latitude = 0, longitude = 0 } = node.details ?? {};
    node.x = ((longitude - west + 360) % 360) * stretch;
    node.y = -latitude;
  }
}

/** Cuts the globe in the widest gap between nodes, so that a network across the Pacific stays in one piece. @param {number[]} longitudes */
function findWesternEdge(longitudes) {
  const sorted = d3.sort(longitudes);
  const gaps = d3.pairs([sorted[sorted.length - 1] - 360, ...sorted], (before, after) => after - before);
  return sorted[d3.maxIndex(gaps)];
}

/**
 * Moves each node that has no coordinates to the middle of its neighbours. One with no neighbours waits below the rest.
 * @param {MapNode[]} unlocated
 * @param {MapNode[]} located
 */
function estimatePlaces(unlocated, located) {
  const middle = d3.mean(located, (node) => node.x) ?? 0;
  const [top = 0, bottom = 0] = d3.extent(located, (node) => node.y);
  for (const node of unlocated) {
    node.isEstimated = true;
    node.x = middle;
    node.y = bottom + (bottom - top) / 10;
  }

  for (let round = 0; round < AVERAGING_ROUNDS; round++) {
    for (const node of unlocated) {
      node.x = d3.mean(node.neighbours, (neighbour) => neighbour.x) ?? node.x;
      node.y = d3.mean(node.neighbours, (neighbour) => neighbour.y) ?? node.y;
    }
  }
}

/** Sets nodes that share a place, such as the routers of one city, on a small ring around it. @param {MapNode[]} nodes */
function separateCoincident(nodes) {
  const lengths = nodes.flatMap((node) => [...node.neighbours].map((other) => lengthOf({ start: node, end: other })));
  const usualLength = d3.median(lengths.filter((length) => length > 1e-6)) ?? 1;
  const radius = usualLength / 6;
  const places = d3.group(nodes, (node) => `${node.x.toFixed(5)},${node.y.toFixed(5)}`);
  for (const sharers of places.values()) {
    if (sharers.length === 1) {
      continue;
    }

    sharers.forEach((node, index) => {
      const angle = (2 * Math.PI * index) / sharers.length;
      node.x += radius * Math.cos(angle);
      node.y += radius * Math.sin(angle);
    });
  }
}
