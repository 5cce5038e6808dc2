// The serving plan, and the figures of the last few seconds.

/** @import { Status } from "./messages.js" */
import { element, setText } from "./dom.js";
import { formatFigure, formatShare, formatWhole } from "./numbers.js";

const RATE_WINDOW_MS = 10_000;

/** @type {{ ms: number, domain: string, requests: number, blocked: number, revenue: number }[]} */
let samples = [];

/** @param {Status} status */
export function showSummary(status) {
  const method = status.planMethod === "" ? "" : ` (${status.planMethod})`;
  const leader = status.leader === "" ? "" : `. Led by ${status.leader}`;
  const since = new Date(status.planApplyTime).toLocaleString();
  setText(element("plan"), `Plan version ${status.planVersion}${method} from ${status.planSource}, since ${since}${leader}`);
  setText(element("leases"), formatWhole(status.activeLeases));
  showRates(status);

  const expected = [];
  if (status.forecast !== undefined) {
    expected.push(`forecast ${formatFigure(status.forecast)}`);
  }

  if (status.bound !== undefined) {
    expected.push(`bound ${formatFigure(status.bound)}`);
  }

  setText(element("expected"), expected.join(", "));
}

/** @param {Status} status */
function showRates(status) {
  const { domain, blocked, revenue } = status;
  const now = { ms: performance.now(), domain, requests: status.admitted + blocked, blocked, revenue };

  // The totals begin again after a restart.
  samples = samples.filter((old) => now.ms - old.ms < RATE_WINDOW_MS && old.domain === domain && old.requests <= now.requests);
  samples.push(now);

  const first = samples[0];
  const seconds = (now.ms - first.ms) / 1000;
  const requests = now.requests - first.requests;
  setText(element("requests"), seconds > 0 ? formatFigure(requests / seconds) : "–");
  setText(element("blocked"), requests > 0 ? formatShare(blocked - first.blocked, requests) : "–");
  setText(element("revenue"), seconds > 0 ? formatFigure((revenue - first.revenue) / seconds) : "–");
}
