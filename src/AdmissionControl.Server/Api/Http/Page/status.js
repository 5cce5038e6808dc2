"use strict";

const MOST_POOLS = 200;
const RATE_WINDOW_MS = 10_000;

const element = (id) => document.getElementById(id);
const whole = (number) => number.toLocaleString("en");
const rough = (number) =>
  number !== 0 && Math.abs(number) < 1e-4 ? number.toExponential(1) : number.toLocaleString("en", { maximumSignificantDigits: 3 });
const fullness = (pool) => (pool.used === 0 ? 0 : pool.used / pool.capacity);

let domain = new URLSearchParams(location.search).get("domain") ?? "";
let samples = [];

// Names are any text, so they only ever become text nodes.
function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function report(problem, isStale) {
  element("problem").textContent = problem;
  element("problem").hidden = !problem;
  element("status").classList.toggle("stale", isStale);
}

function showRates(status) {
  const now = { ms: performance.now(), requests: status.admitted + status.blocked, blocked: status.blocked, revenue: status.revenue };
  // The totals begin again after a restart.
  samples = [...samples.filter((old) => now.ms - old.ms < RATE_WINDOW_MS && old.requests <= now.requests), now];
  const [first] = samples;
  const seconds = (now.ms - first.ms) / 1000;
  const requests = now.requests - first.requests;
  element("requests").textContent = seconds ? rough(requests / seconds) : "–";
  element("blocked").textContent = requests ? `${rough((100 * (now.blocked - first.blocked)) / requests)}%` : "–";
  element("revenue").textContent = seconds ? rough((now.revenue - first.revenue) / seconds) : "–";
  element("expected").textContent = ["forecast", "bound"].filter((key) => key in status).map((key) => `${key} ${rough(status[key])}`).join(", ");
}

function poolRow(pool, hasCurves) {
  const notes = [
    pool.down && "down",
    pool.overridden && "capacity set by an operator",
    !pool.down && pool.used > pool.capacity && "draining",
  ].filter(Boolean);
  const bar = Object.assign(make("progress"), { value: Math.min(1, fullness(pool)) });
  const name = [pool.name + (notes.length ? ` (${notes.join(", ")})` : "")];
  if (pool.link) {
    const ends = `${pool.from} ${pool.twoWay ? "↔" : "→"} ${pool.to}, link ${pool.link}`;
    name.push(Object.assign(make("div", ends), { className: "note" }));
  }
  const price = hasCurves ? pool.routePrice : pool.price;
  const cells = [name, [bar], [whole(pool.used)], [whole(pool.capacity)], [price === undefined ? "–" : rough(price)]];
  return Object.assign(make("tr", ...cells.map((cell) => make("td", ...cell))), { className: notes.length ? "alarm" : "" });
}

function show(status) {
  const [plan] = status.recentPlans;
  element("plan").textContent =
    `Plan version ${plan.version}${plan.method && ` (${plan.method})`} from ${plan.source}, since ${new Date(plan.applyTime).toLocaleString()}` +
    (status.leader && `. Led by ${status.leader}`);
  element("leases").textContent = whole(status.activeLeases);
  showRates(status);

  const isCut = status.pools.length > MOST_POOLS;
  const pools = isCut ? status.pools.toSorted((a, b) => fullness(b) - fullness(a)).slice(0, MOST_POOLS) : status.pools;
  const caption = isCut ? `The ${MOST_POOLS} fullest of ${whole(status.pools.length)} pools` : "Pools";
  element("caption").textContent = caption + (status.unit && `, in ${status.unit}`);
  // A price on a curve moves with the load, and so says more than the plan's fixed one.
  const hasCurves = status.pools.some((pool) => "routePrice" in pool);
  element("price").textContent = hasCurves ? "Price now" : "Price";
  const markedFirst = pools.toSorted((a, b) => b.down - a.down || b.overridden - a.overridden);
  element("pools").replaceChildren(...markedFirst.map((pool) => poolRow(pool, hasCurves)));
  const down = [...status.downLinks.map((name) => `link ${name}`), ...status.downNodes.map((name) => `node ${name}`)];
  element("down").textContent = `Down: ${down.join(", ")}`;
  element("down").hidden = down.length === 0;

  if (element("domain").length !== status.domains.length) {
    element("domain").replaceChildren(...status.domains.map((name) => new Option(name, name, false, name === status.domain)));
  }
  element("domains").hidden = status.domains.length < 2;
  element("status").hidden = false;
  const unused = status.overrides.filter((set) => !("modelCapacity" in set)).map((set) => `${set.pool} (${whole(set.capacity)})`);
  element("overrides").textContent = `Capacities set by an operator for pools that are not in the model: ${unused.join(", ")}`;
  element("overrides").hidden = unused.length === 0;
  report(status.planFileFaults.slice(0, 5).map((fault) => `Plan file refused: ${fault}`).join("\n"), false);
}

async function poll() {
  try {
    const token = sessionStorage.getItem("token");
    const response = await fetch(`v1/status?${new URLSearchParams({ domain })}`, {
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      signal: AbortSignal.timeout(5000),
    });
    const body = await response.json();
    element("login").hidden = response.status !== 401 && response.status !== 403;
    if (response.ok) {
      show(body);
    } else {
      report(response.status === 401 && !token ? "" : body.message + (response.status === 404 ? ". Add ?domain=NAME to the address." : ""), true);
    }
  } catch {
    report("The server does not answer; still trying.", true);
  }
  setTimeout(poll, 1000);
}

element("login").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", element("token").value.trim());
});
element("domain").addEventListener("change", (event) => {
  [domain, samples] = [event.target.value, []];
  history.replaceState(null, "", `?${new URLSearchParams({ domain })}`);
});
poll();
