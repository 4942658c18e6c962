// The controls of one account. api.d.ts describes them, and every rule is the server's.

// These are taken now, before a test replaces the timers and the clock.
const { setTimeout: sleep } = require("node:timers/promises");
const { TrayMockError, control } = require("./http.js");

const now = process.hrtime.bigint;
const POLL_MS = 10;

/** @import * as Api from "./api.js" */

/** @type {Record<string, number>} */
const SECONDS = { days: 86400, hours: 3600, minutes: 60, seconds: 1, milliseconds: 0.001 };

/**
 * @param {any} user As the server writes one, without empty lists.
 * @returns {Api.User}
 */
function completed(user) {
  const lists = { accessTokens: [], authorizationCodes: [], authentications: [], solutionInstances: [] };
  return { ...lists, ...user, accessToken: user.accessTokens?.at(-1).token };
}

/**
 * @param {object} parameters
 * @returns {URLSearchParams}
 */
function query(parameters) {
  return new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== undefined && value !== null));
}

/**
 * Refuses part of a list, on which an assertion could pass for the wrong reason.
 * @param {any} reply
 * @param {string} clear The method that empties the list.
 * @returns {any}
 */
function whole(reply, clear) {
  if (!reply.incomplete) return reply;
  const message =
    `This list is incomplete: tray-mock has dropped its ${reply.dropped} oldest entries. ` +
    `Ask for the newest few with \`last\`, or call ${clear}() before the step that you check.`;
  throw new TrayMockError(200, { code: "incomplete", message });
}

/** @implements {Api.Account} */
class Account {
  /** The default account, whose token the server's own lists take. */
  #server;

  /**
   * @param {string} url
   * @param {string} masterToken
   * @param {string} [defaultToken]
   */
  constructor(url, masterToken, defaultToken = masterToken) {
    this.#server = { url, masterToken: defaultToken };
    this.url = url;
    this.graphqlUrl = `${url}/graphql`;
    this.masterToken = masterToken;
  }

  /** @type {Api.Account["addUser"]} */
  async addUser(user) {
    return /** @type {Api.User & {accessToken: string}} */ (completed(await control(this, "POST", "users", user)));
  }

  /** @type {Api.Account["users"]} */
  async users({ search } = {}) {
    const users = [];
    let page;
    do {
      page = await control(this, "GET", `users?${query({ search, whole: true, first: 1000, after: page?.next })}`);
      users.push(...page.users.map(completed));
    } while (page.next);
    return users;
  }

  /** @type {Api.Account["clock"]} */
  clock() {
    return control(this, "GET", "clock");
  }

  /** @type {Api.Account["advanceClock"]} */
  async advanceClock(by) {
    const advanceSeconds = Object.entries(by).reduce((sum, [unit, count = 0]) => sum + SECONDS[unit] * count, 0);
    if (typeof by !== "object" || !Object.keys(by).length || !Number.isFinite(advanceSeconds)) {
      throw new TypeError(`advanceClock takes an object with numbers of ${Object.keys(SECONDS).join(", ")}`);
    }
    return control(this, "POST", "clock", { advanceSeconds });
  }

  /** @type {Api.Account["setClock"]} */
  async setClock(now) {
    return control(this, "POST", "clock", { now: typeof now === "string" ? now : now.toISOString() });
  }

  /** @type {Api.Account["freezeClock"]} */
  freezeClock() {
    return control(this, "POST", "clock", { frozen: true });
  }

  /** @type {Api.Account["unfreezeClock"]} */
  unfreezeClock() {
    return control(this, "POST", "clock", { frozen: false });
  }

  /** @type {Api.Account["redeemCode"]} */
  async redeemCode(code) {
    return (await control(this, "POST", "codes/redeem", { code })).userId;
  }

  /** @type {Api.Account["finishWizard"]} */
  finishWizard(url, choices = {}) {
    return control(this, "POST", "pages/finish", { ...choices, config: choices.config ?? {}, url });
  }

  /** @type {Api.Account["finishAuthDialog"]} */
  async finishAuthDialog(url, choices = {}) {
    const { authId } = await control(this, "POST", "pages/finish", { ...choices, url });
    if (!authId) throw new TrayMockError(400, { code: "invalid_request", message: "This URL is the wizard's, and not the auth dialog's." });
    return { authId };
  }

  /** @type {Api.Account["addFault"]} */
  addFault(fault) {
    return control(this, "POST", "faults", fault);
  }

  /** @type {Api.Account["faults"]} */
  async faults() {
    return (await control(this, "GET", "faults")).faults;
  }

  /** @type {Api.Account["clearFaults"]} */
  async clearFaults() {
    await control(this, "DELETE", "faults");
  }

  /** @type {Api.Account["requests"]} */
  async requests(filter = {}) {
    return whole(await control(this, "GET", `requests?${query(filter)}`), "clearRequests").requests;
  }

  /** @type {Api.Account["waitForRequests"]} */
  async waitForRequests({ field, count = 1, timeoutMs = 5000 } = {}) {
    const started = now();
    for (;;) {
      const requests = await this.requests({ field });
      if (requests.length >= count) return requests;
      if (Number(now() - started) / 1e6 >= timeoutMs) {
        const message = `After ${timeoutMs} ms, tray-mock has ${requests.length} of ${count} requests${field ? ` for ${field}` : ""}.`;
        throw new TrayMockError(408, { code: "timeout", message: `${message}\n${await control(this, "GET", "report")}` });
      }
      await sleep(POLL_MS);
    }
  }

  /** @type {Api.Account["clearRequests"]} */
  async clearRequests() {
    await control(this, "DELETE", "requests");
  }

  /** @type {Api.Account["unmatched"]} */
  async unmatched(filter = {}) {
    return whole(await control(this.#server, "GET", `unmatched?${query(filter)}`), "clearUnmatched").requests;
  }

  /** @type {Api.Account["clearUnmatched"]} */
  async clearUnmatched() {
    await control(this.#server, "DELETE", "unmatched");
  }

  /** @type {Api.Account["deliveries"]} */
  async deliveries(filter = {}) {
    return whole(await control(this, "GET", `deliveries?${query(filter)}`), "clearDeliveries").deliveries;
  }

  /** @type {Api.Account["clearDeliveries"]} */
  async clearDeliveries() {
    await control(this, "DELETE", "deliveries");
  }

  /** @type {Api.Account["sendExpiringAuth"]} */
  async sendExpiringAuth(authId, options = {}) {
    return (await control(this, "POST", `authentications/${encodeURIComponent(authId)}/expiring`, options)).status;
  }

  /** @type {Api.Account["state"]} */
  state() {
    return control(this, "GET", "state");
  }

  /** @type {Api.Account["setState"]} */
  async setState(state) {
    await control(this, "PUT", "state", state);
  }

  /** @type {Api.Account["publishSolution"]} */
  publishSolution(id, solution) {
    return control(this, "PUT", `solutions/${encodeURIComponent(id)}`, solution);
  }

  /** @type {Api.Account["reset"]} */
  async reset() {
    await control(this, "POST", "reset");
  }

  /** @type {Api.Account["delete"]} */
  async delete() {
    await control(this, "DELETE", "account");
  }
}

module.exports = { Account };
