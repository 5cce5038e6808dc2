// Numbers as people read them. The commands write amounts by the same rules, and the tests hold both to one list of cases.

/** @import { Units } from "./messages.js" */

const USUAL_DIGITS = 3;

// With more, the rounding errors of a double would show.
const MAX_DIGITS = 15;

/** From the largest down. */
export const SPEED_UNITS = [
  { name: "Ebit/s", bitsPerSecond: 1e18 },
  { name: "Pbit/s", bitsPerSecond: 1e15 },
  { name: "Tbit/s", bitsPerSecond: 1e12 },
  { name: "Gbit/s", bitsPerSecond: 1e9 },
  { name: "Mbit/s", bitsPerSecond: 1e6 },
  { name: "kbit/s", bitsPerSecond: 1e3 },
  { name: "bit/s", bitsPerSecond: 1 },
];

/** The bits per second of the model's unit, if it is one of those above. A unit such as Mibit/s is kept as it is. @param {Units} units */
export function sizeOf(units) {
  return SPEED_UNITS.find((unit) => unit.bitsPerSecond === units.unitBitsPerSecond)?.bitsPerSecond;
}

/** What prices are given for. One bit/s is worth too little to read, so a speed is priced by the Mbit/s at least. @param {Units} units */
export function priceUnitOf(units) {
  const unitSize = sizeOf(units);
  if (unitSize === undefined) {
    return { name: "unit", modelUnits: 1 };
  }

  const unit = chooseSpeedUnit(Math.max(unitSize, 1e6));
  return { name: unit.name, modelUnits: unit.bitsPerSecond / unitSize };
}

/** @param {number} number */
export function formatWhole(number) {
  return number.toLocaleString("en");
}

/** A price, a rate or a revenue, or a dash if there is none. @param {number | undefined} number */
export function formatFigure(number, digits = USUAL_DIGITS) {
  if (number === undefined) {
    return "–";
  }

  const size = Math.abs(number);
  if (size >= 1e15 || (size > 0 && size < 1e-6)) {
    return number.toExponential(digits - 1);
  }

  if (size >= 1e6) {
    return number.toLocaleString("en", { notation: "compact", compactDisplay: "long", maximumSignificantDigits: digits });
  }

  return round(number, digits);
}

/** Two figures that are compared, with enough digits to tell them apart. @param {number} first @param {number} second */
export function formatCompared(first, second) {
  const digits = digitsToTellApart(first, second);
  return [formatFigure(first, digits), formatFigure(second, digits)];
}

/** A whole percentage. It says 0% or 100% only if that is exact. @param {number} part @param {number} whole At least the part. */
export function formatPercent(part, whole) {
  const percent = Math.round((100 * part) / whole);
  if (percent === 0 && part > 0) {
    return "<1%";
  }

  return percent === 100 && part < whole ? ">99%" : `${percent}%`;
}

/** The same, with two digits for a small share, where 0.2% and 1.4% differ greatly. @param {number} part @param {number} whole */
export function formatShare(part, whole) {
  return part < whole / 10 ? `${round((100 * part) / whole, 2)}%` : formatPercent(part, whole);
}

/** Such as "7.5 Gbit/s" or "12 cores". @param {number} amount In the model's unit. @param {Units} units */
export function formatAmount(amount, units, digits = USUAL_DIGITS) {
  const unitSize = sizeOf(units);
  if (unitSize === undefined) {
    return `${formatWhole(amount)} ${units.unit}`.trimEnd();
  }

  const bitsPerSecond = amount * unitSize;
  const unit = chooseSpeedUnit(bitsPerSecond || unitSize, digits);
  return `${round(bitsPerSecond / unit.bitsPerSecond, digits)} ${unit.name}`;
}

/** With every digit, for an amount that someone has set or may type back. @param {number} amount @param {Units} units */
export function formatExactAmount(amount, units) {
  return formatAmount(amount, units, MAX_DIGITS);
}

/** Such as "7.5 of 10 Gbit/s". @param {number} used @param {number} capacity @param {Units} units */
export function formatUse(used, capacity, units) {
  const unitSize = sizeOf(units);
  if (unitSize === undefined) {
    return `${formatWhole(used)} of ${formatAmount(capacity, units)}`;
  }

  const usedBits = used * unitSize;
  const capacityBits = capacity * unitSize;
  const digits = digitsToTellApart(usedBits, capacityBits);
  const unit = chooseSpeedUnit(capacityBits || usedBits || unitSize, digits);
  const usedInUnit = usedBits / unit.bitsPerSecond;
  if (used > 0 && usedInUnit < 0.01) {
    return `${formatAmount(used, units)} of ${formatAmount(capacity, units)}`;
  }

  return `${round(usedInUnit, digits)} of ${round(capacityBits / unit.bitsPerSecond, digits)} ${unit.name}`;
}

/** @param {number} first @param {number} second */
export function digitsToTellApart(first, second) {
  let digits = USUAL_DIGITS;
  while (first !== second && digits < MAX_DIGITS && round(first, digits) === round(second, digits)) {
    digits++;
  }

  return digits;
}

/** The largest unit of which the speed, once rounded, is at least one. @param {number} bitsPerSecond */
export function chooseSpeedUnit(bitsPerSecond, digits = USUAL_DIGITS) {
  const rounded = Number(Math.abs(bitsPerSecond).toPrecision(digits));
  return SPEED_UNITS.find((unit) => rounded >= unit.bitsPerSecond) ?? SPEED_UNITS[SPEED_UNITS.length - 1];
}

// To make a format takes far longer than to use one, and a large table is written each second.
const roundings = Array.from({ length: MAX_DIGITS }, (_, index) => new Intl.NumberFormat("en", { maximumSignificantDigits: index + 1 }));

/** @param {number} number @param {number} digits Significant ones. */
function round(number, digits) {
  return roundings[digits - 1].format(number);
}
