// Starts the page, and polls the server's status for it.

/** @import { Status } from "./messages.js" */
import { ApiError, get, hasToken, setToken } from "./api.js";
import { element, input, select, setOptions, setText } from "./dom.js";
import { NetworkView } from "./network-view.js";
import { showPoolTable } from "./pool-table.js";
import { showSummary } from "./summary.js";
import { showTrouble } from "./trouble.js";

const POLL_MS = 1000;

let domain = new URLSearchParams(location.search).get("domain") ?? "";

/** The plan whose nodes the map has. */
let drawnPlan = "";

/** @type {NetworkView | undefined} */
let view;

/** A server without a store numbers its plans from 1 again after a restart, so the version is not enough. @param {Status} status */
function identifyPlan(status) {
  return JSON.stringify([status.domain, status.planVersion, status.planApplyTime]);
}

/** Asks for the nodes only when the plan has changed. @returns {Promise<Status | ApiError>} */
async function fetchStatus() {
  /** @type {Status | ApiError} */
  const status = await get("status", { domain });
  if (status instanceof ApiError || identifyPlan(status) === drawnPlan) {
    return status;
  }

  return get("status", { domain, includeNodes: "true" });
}

/** @param {Status} status */
async function show(status) {
  view ??= new NetworkView(status);
  const network = view;
  element("status").hidden = false;
  showProblem("");
  showSummary(status);
  showTrouble(status, (link) => network.showLink(link), (node) => network.showNode(node));
  showPoolTable(status, (link) => network.showLink(link));
  showDomains(status);

  if (identifyPlan(status) !== drawnPlan) {
    drawnPlan = identifyPlan(status);
    await network.setModel(status);
  }

  await network.update(status);
}

/** @param {Status} status */
function showDomains(status) {
  const list = select("domain");
  setOptions(list, status.domains);
  if (document.activeElement !== list) {
    list.value = status.domain;
  }

  element("domains").hidden = status.domains.length < 2;
}

/** @param {ApiError} error */
function describeError(error) {
  switch (error.status) {
    case 0:
      return `${error.message} Still trying; what is shown is out of date.`;
    case 401:
      return hasToken() ? error.message : "";
    case 403:
    case 404:
      return `${error.message}. For another domain, add ?domain=NAME to the address.`;
    default:
      return error.message;
  }
}

/** @param {string} problem */
function showProblem(problem) {
  setText(element("problem"), problem);
  element("problem").hidden = problem === "";
}

async function refresh() {
  const status = await fetchStatus();
  const hasFailed = status instanceof ApiError;
  element("login").hidden = !hasFailed || (status.status !== 401 && status.status !== 403);
  element("status").classList.toggle("stale", hasFailed);
  if (hasFailed) {
    showProblem(describeError(status));
  } else {
    await show(status);
  }
}

async function poll() {
  try {
    await refresh();
  } finally {
    setTimeout(poll, POLL_MS);
  }
}

element("login").addEventListener("submit", (event) => {
  event.preventDefault();
  setToken(input("token").value.trim());
});
select("domain").addEventListener("change", () => {
  domain = select("domain").value;
  history.replaceState(null, "", `?${new URLSearchParams({ domain })}`);
});
void poll();
