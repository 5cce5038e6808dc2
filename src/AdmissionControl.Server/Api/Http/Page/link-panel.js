// Shows the link that was picked: its pools, which follow the status, and its leases.
// To list leases the server scans them all, so they are fetched only when the user asks, or the link or the plan changes.

/** @import { Highlight } from "./map.js" */
/** @import { Lease, LeasePage, Pool, Status } from "./messages.js" */
import { ApiError, get } from "./api.js";
import { create, element, setText } from "./dom.js";
import { formatExactAmount, formatWhole } from "./numbers.js";
import { describeEnds, describeState, describeUse, isInTrouble, joinNames } from "./pool-text.js";

const PAGE_SIZE = 50;

export class LinkPanel {
  /** Empty while the panel is closed. */
  #link = "";

  /** @type {Pool[]} */
  #pools = [];

  /** The lease whose path is shown on the map. @type {Lease | undefined} */
  #lease;

  #nextPageToken = "";

  /** Numbers the requests, so that a late page is never added to a newer list. */
  #lastAsked = 0;

  #onPickLease;

  /** @param {() => void} onPickLease */
  constructor(onPickLease) {
    this.#onPickLease = onPickLease;
  }

  /** @returns {Highlight[]} */
  get highlights() {
    /** @param {Highlight["kind"]} kind @param {string[]} pools */
    const mark = (kind, pools) => pools.map((pool) => ({ pool, kind }));

    return [...mark("lease", Object.keys(this.#lease?.uses ?? {})), ...mark("selected", this.#pools.map((pool) => pool.name))];
  }

  get isOpen() {
    return this.#link !== "";
  }

  /** The nodes of the link, and of the lease that is shown. */
  get nodes() {
    const hops = [...this.#pools, ...(this.#lease?.hops ?? []), ...(this.#lease?.backupHops ?? [])];
    return hops.flatMap((hop) => [hop.from, hop.to]);
  }

  /** @param {string} link @param {Status} status */
  open(link, status) {
    this.#link = link;
    this.#showPools(status);
    void this.refreshLeases(status);
  }

  close() {
    this.#link = "";
    this.#pools = [];
    this.#lease = undefined;
    element("link-panel").hidden = true;
  }

  /** @param {Status} status */
  update(status) {
    if (!this.isOpen) {
      return;
    }

    const wasDown = this.#pools.some((pool) => pool.down);
    this.#showPools(status);
    if (this.#pools.length === 0) {
      this.close();
    } else if (this.#pools.some((pool) => pool.down) !== wasDown) {
      void this.refreshLeases(status);
    }
  }

  /** @param {Status} status */
  refreshLeases(status) {
    this.#lease = undefined;
    this.#nextPageToken = "";
    element("lease-list").replaceChildren();
    return this.addLeases(status);
  }

  /** Adds the next page to the list. @param {Status} status */
  async addLeases(status) {
    this.#lastAsked++;
    const asked = this.#lastAsked;
    setText(element("lease-count"), "Listing its leases…");
    element("lease-more").hidden = true;

    /** @type {LeasePage | ApiError} */
    const page = await get("leases", { domain: status.domain, link: this.#link, pageSize: `${PAGE_SIZE}`, pageToken: this.#nextPageToken });
    if (asked !== this.#lastAsked) {
      return;
    }

    if (page instanceof ApiError) {
      setText(element("lease-count"), page.message);
      return;
    }

    const list = element("lease-list");
    list.append(...page.leases.map((lease) => this.#createItem(lease, status)));
    this.#nextPageToken = page.nextPageToken;
    const hasMore = page.nextPageToken !== "";
    const count = list.childElementCount === 1 ? "1 lease" : `${formatWhole(list.childElementCount)} leases`;
    setText(element("lease-count"), `${hasMore ? "The first " : ""}${count}, at ${new Date().toLocaleTimeString()}.`);
    element("lease-more").hidden = !hasMore;
  }

  /** @param {Status} status */
  #showPools(status) {
    this.#pools = status.pools.filter((pool) => pool.link === this.#link);
    const rows = this.#pools.map((pool) => {
      const state = create("td", isInTrouble(pool) ? "alarm" : "", describeState(pool));
      return create("tr", "", create("td", "", describeEnds(pool)), create("td", "", describeUse(pool, status)), state);
    });
    setText(element("link-name"), `Link ${this.#link}`);
    element("link-pools").replaceChildren(...rows);
    element("link-panel").hidden = false;
  }

  /** @param {Lease} lease @param {Status} status */
  #createItem(lease, status) {
    const isTyped = lease.requestType !== "";
    const name = create("button", "pick", isTyped ? lease.requestType : joinNames(lease.source, "→", lease.target));
    name.title = "Show its path";
    name.addEventListener("click", () => {
      this.#lease = this.#lease === lease ? undefined : lease;
      d3.selectAll("#lease-list .pick").attr("aria-pressed", false);
      name.ariaPressed = `${this.#lease === lease}`;
      this.#onPickLease();
    });

    const amount = isTyped ? d3.max(this.#pools, (pool) => lease.uses[pool.name]) : lease.bandwidth;
    const facts = [formatExactAmount(amount ?? 0, status), isTyped ? lease.pattern : lease.serviceClass, lease.label];
    const holder = lease.holder === "" ? "" : `, held by ${lease.holder}`;
    return create(
      "li", "", name, ` ${facts.filter((fact) => fact !== "").join(", ")} `,
      create("span", "alarm", lease.broken ? "broken" : ""),
      create("div", "note", `${lease.leaseId}${holder}`));
  }
}
