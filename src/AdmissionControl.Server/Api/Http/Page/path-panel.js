// Asks the server what it would answer to the request in the form, and shows the path or the cause of the refusal.

/** @import { Highlight } from "./map.js" */
/** @import { ExplainedHop, Explanation, Status } from "./messages.js" */
import { ApiError, get } from "./api.js";
import { create, element, setText } from "./dom.js";
import { digitsToTellApart, formatAmount, formatFigure } from "./numbers.js";
import { readEnds, readRequest } from "./path-form.js";
import { describeCause, describeObstacle, describeVerdict, isAdmitted } from "./path-text.js";
import { hasOwnLinkName, joinNames } from "./pool-text.js";

export class PathPanel {
  /** @type {Explanation | undefined} */
  #answer;

  /** Numbers the questions, so that a late answer never replaces that of a newer one. */
  #lastAsked = 0;

  /** @returns {Highlight[]} */
  get highlights() {
    if (this.#answer === undefined) {
      return [];
    }

    const kind = isAdmitted(this.#answer) ? "path" : "refused";
    return [
      ...this.#answer.hops.map((hop) => toHighlight(hop, kind)),
      ...this.#answer.backupHops.map((hop) => toHighlight(hop, kind === "path" ? "backup" : kind)),
    ];
  }

  /** The nodes that the answer passes, or the ends if it has no path. */
  get nodes() {
    const hops = [...(this.#answer?.hops ?? []), ...(this.#answer?.backupHops ?? [])];
    return [...readEnds(), ...hops.map((hop) => hop.to)];
  }

  /** @param {Status} status */
  async ask(status) {
    this.#lastAsked++;
    const asked = this.#lastAsked;
    const ends = readEnds();
    element("path-clear").hidden = ends.length === 0;
    element("path-hint").hidden = ends.length === 2;
    if (ends.length < 2) {
      this.#answer = undefined;
      element("path-answer").hidden = true;
      return;
    }

    const request = readRequest(status);
    if (typeof request === "string") {
      this.#showError(request);
      return;
    }

    /** @type {Explanation | ApiError} */
    const answer = await get("explain", request);
    if (asked !== this.#lastAsked) {
      return;
    }

    if (answer instanceof ApiError) {
      this.#showError(answer.message);
    } else {
      this.#showAnswer(answer, Number(request.bandwidth), status);
    }
  }

  /** @param {string} message */
  #showError(message) {
    this.#answer = undefined;
    showWords(message, "", true);
    element("path-table").hidden = true;
  }

  /** @param {Explanation} answer @param {number} bandwidth @param {Status} status */
  #showAnswer(answer, bandwidth, status) {
    this.#answer = answer;
    showWords(describeVerdict(answer), describeCause(answer, bandwidth, status), !isAdmitted(answer));

    /** @param {ExplainedHop} hop */
    const createRow = (hop) => {
      const link = create("span", "note", hasOwnLinkName(hop) ? `link ${hop.link} ` : "");
      const obstacle = create("span", "alarm", hop.obstacle ? describeObstacle(answer) : "");
      const name = create("td", "", `${joinNames(hop.from, "→", hop.to)} `, link, obstacle);
      const free = formatAmount(Math.max(0, hop.free), status, digitsToTellApart(hop.free, bandwidth));
      return create("tr", "", name, create("td", "", free), create("td", "", formatFigure(hop.price)));
    };

    const rows = answer.hops.map(createRow);
    if (answer.backupHops.length > 0) {
      rows.push(create("tr", "", create("th", "", "Backup"), create("th", ""), create("th", "")), ...answer.backupHops.map(createRow));
    }

    element("path-hops").replaceChildren(...rows);
    element("path-table").hidden = rows.length === 0;
  }
}

/** @param {string} verdict @param {string} cause @param {boolean} isBad */
function showWords(verdict, cause, isBad) {
  setText(element("path-verdict"), verdict);
  element("path-verdict").classList.toggle("alarm", isBad);
  setText(element("path-cause"), cause);
  element("path-answer").hidden = false;
}

/** @param {ExplainedHop} hop @param {Highlight["kind"]} kind @returns {Highlight} */
function toHighlight(hop, kind) {
  return { pool: hop.pool, kind, isObstacle: hop.obstacle };
}
