// The form that describes a request to try.

/** @import { Status } from "./messages.js" */
import { element, input, select, setOptions } from "./dom.js";
import { SPEED_UNITS, chooseSpeedUnit, formatAmount, sizeOf } from "./numbers.js";
import { hasEnds } from "./network.js";

const OFFERED_UNITS = ["bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s"];

/** Offers the nodes, classes and units of a model. @param {Status} status @param {string[]} nodes */
export function fillForm(status, nodes) {
  const sorted = nodes.toSorted(new Intl.Collator("en", { numeric: true }).compare);
  setOptions(select("source"), ["", ...sorted]);
  setOptions(select("target"), ["", ...sorted]);
  setOptions(select("service-class"), status.serviceClasses);

  const units = sizeOf(status) === undefined ? [status.unit || "units"] : OFFERED_UNITS;
  const isSameKind = units.includes(select("bandwidth-unit").value);
  setOptions(select("bandwidth-unit"), units);
  if (!isSameKind) {
    suggestBandwidth(status);
  }
}

/** The source and the target, or as many of them as are chosen. */
export function readEnds() {
  return [select("source").value, select("target").value].filter((node) => node !== "");
}

/** The first node that is picked is the source and the second the target. The third begins again. @param {string} node */
export function pickNode(node) {
  const source = select("source");
  const target = select("target");
  if (source.value === "" || target.value !== "") {
    source.value = node;
    target.value = "";
  } else if (source.value === node) {
    source.value = "";
  } else {
    target.value = node;
  }
}

export function clearEnds() {
  select("source").value = "";
  select("target").value = "";
}

/** @param {() => void} listener */
export function onFormChange(listener) {
  element("path-form").addEventListener("input", listener);
  element("path-form").addEventListener("submit", (event) => event.preventDefault());
}

/**
 * @param {Status} status
 * @returns {Record<string, string> | string} The query for Explain, or what is wrong with the form.
 */
export function readRequest(status) {
  if (select("source").value === select("target").value) {
    return "Choose two different nodes.";
  }

  const typed = input("bandwidth").valueAsNumber;
  const unit = SPEED_UNITS.find((candidate) => candidate.name === select("bandwidth-unit").value);
  const unitSize = sizeOf(status);
  const factor = unit && unitSize ? unit.bitsPerSecond / unitSize : 1;

  // A decimal such as 1.1 is not exact in binary, so the product may be a hair off a whole number.
  const bandwidth = Number((typed * factor).toPrecision(15));
  if (bandwidth > Number.MAX_SAFE_INTEGER) {
    return "The bandwidth is too large.";
  }

  if (!Number.isInteger(bandwidth) || bandwidth < 1) {
    return `The bandwidth must be ${formatAmount(1, status)}, or a whole multiple of that.`;
  }

  return {
    domain: status.domain,
    source: select("source").value,
    target: select("target").value,
    bandwidth: `${bandwidth}`,
    serviceClass: select("service-class").value,
    bidirectional: `${input("bidirectional").checked}`,
    backup: `${input("backup").checked}`,
  };
}

/** A power of ten that is at most a tenth of a usual link. @param {Status} status */
function suggestBandwidth(status) {
  const usualCapacity = d3.median(status.pools.filter(hasEnds), (pool) => pool.capacity) ?? 0;
  const amount = 10 ** Math.floor(Math.log10(Math.max(1, usualCapacity / 10)));
  const unitSize = sizeOf(status);
  if (unitSize === undefined) {
    input("bandwidth").valueAsNumber = amount;
    return;
  }

  const bitsPerSecond = amount * unitSize;
  const unit = chooseSpeedUnit(Math.min(bitsPerSecond, 1e12));
  input("bandwidth").valueAsNumber = bitsPerSecond / unit.bitsPerSecond;
  select("bandwidth-unit").value = unit.name;
}
