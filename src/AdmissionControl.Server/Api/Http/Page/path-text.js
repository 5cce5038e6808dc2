// Puts the answer of Explain into words.

/** @import { Explanation, Units } from "./messages.js" */
import { formatCompared, formatExactAmount, formatFigure } from "./numbers.js";

/** @type {Record<string, string>} */
const REFUSALS = {
  REASON_KEPT_FOR_OTHERS: "the room is kept for others",
  REASON_FULL: "no path has room",
  REASON_NO_PATH: "even an idle network could not carry it",
};

/** What is wrong with a hop that stops the request, by the cause. @type {Record<string, string>} */
const OBSTACLES = {
  ROUTE_CAUSE_PRICE_ABOVE_REWARD: "highest price",
  ROUTE_CAUSE_NO_ROOM: "no room",
  ROUTE_CAUSE_TOO_WIDE: "too narrow",
  ROUTE_CAUSE_NO_WAY_BACK: "no way back",
};

/** @param {Explanation} answer */
export function isAdmitted(answer) {
  return answer.reason === "REASON_ADMITTED";
}

/** @param {Explanation} answer */
export function describeVerdict(answer) {
  if (!isAdmitted(answer)) {
    return `Would be refused: ${REFUSALS[answer.reason] ?? answer.reason}.`;
  }

  const hops = answer.hops.length === 1 ? "1 hop" : `${answer.hops.length} hops`;
  const milliseconds = 1000 * Number.parseFloat(answer.latency ?? "0s");
  const latency = milliseconds > 0 ? `, ${formatFigure(milliseconds)} ms` : "";
  return `Would be admitted: ${hops}${latency}.`;
}

/** @param {Explanation} answer */
export function describeObstacle(answer) {
  return OBSTACLES[answer.cause] ?? "stops it";
}

/**
 * Covers the causes that the form can bring about. It sets no limits on the path.
 * @param {Explanation} answer
 * @param {number} bandwidth
 * @param {Units} units
 */
export function describeCause(answer, bandwidth, units) {
  const [price, reward] = formatCompared(answer.price ?? 0, answer.reward);
  const above = `The price is ${price}, above the reward of ${reward}.`;
  switch (answer.cause) {
    case "ROUTE_CAUSE_PRICE_COVERED":
      return `The price is ${price}, within the reward of ${reward}.`;
    case "ROUTE_CAUSE_ALWAYS_ADMIT":
      return `${above} But the class ${answer.serviceClass} has alwaysAdmit.`;
    case "ROUTE_CAUSE_NO_FORECAST":
      return `${above} But the model has no forecast to keep room for.`;
    case "ROUTE_CAUSE_PRICE_ABOVE_REWARD":
      return above;
    case "ROUTE_CAUSE_NO_ROOM":
      return `There is no room for ${formatExactAmount(bandwidth, units)} now. An idle network would have room on these hops.`;
    case "ROUTE_CAUSE_CUT_OFF":
      return "No links that are up and have capacity lead there.";
    case "ROUTE_CAUSE_TOO_WIDE":
      return `The widest path carries ${formatExactAmount(answer.maxBandwidth, units)}.`;
    case "ROUTE_CAUSE_NO_WAY_BACK":
      return "This path could serve, but none can also carry it in the other direction.";
    case "ROUTE_CAUSE_NO_BACKUP":
      return "This path could serve, but no two were found that share no link or risk group.";
    default:
      return answer.cause;
  }
}
