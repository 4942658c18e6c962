// The dashboard's list of users, with all that is theirs.

import { control, graphql, masterToken, openWizard } from "./api.js";
import { button, find, make, showList } from "./dom.js";

/** @typedef {import("./dashboard.js").Act} Act */
/**
 * @typedef {object} User
 * @property {string} id
 * @property {string} name
 * @property {string} externalUserId
 * @property {boolean} isTestUser
 * @property {{token: string, expiresAt: string}[]} [accessTokens]
 * @property {{code: string, expiresAt: string}[]} [authorizationCodes]
 * @property {{id: string, name: string}[]} [authentications]
 * @property {{id: string, name: string, enabled: boolean, solutionVersion?: object}[]} [solutionInstances]
 */

const PAGE_SIZE = 10;
/** The server sends at most this many of each kind of thing per user. */
const MOST_PER_USER = 20;
const search = find("#search", HTMLInputElement);
const previous = find("#previous", HTMLButtonElement);
const next = find("#next", HTMLButtonElement);
/** The cursors that led to the page on show. @type {string[]} */
let trail = [];

/** @returns {string} */
export function usersPath() {
  const query = new URLSearchParams({ first: String(PAGE_SIZE), search: search.value.trim() });
  if (trail.length > 0) query.set("after", trail[trail.length - 1]);
  return `users?${query}`;
}

/** @returns {string} */
export function firstPage() {
  trail = [];
  return usersPath();
}

/**
 * @param {Act} act
 * @returns {void}
 */
export function setUpUsers(act) {
  search.oninput = () => act(firstPage);
  previous.onclick = () => act(() => trail.pop());
  next.onclick = () => act(() => trail.includes(next.value) || trail.push(next.value));
}

/**
 * @param {{users: User[], next: string | null, total: number}} page
 * @param {number} now The account's time, in milliseconds.
 * @param {Act} act
 * @returns {void}
 */
export function showUsers(page, now, act) {
  const list = find("#users", HTMLElement);
  const whenEmpty = page.total > 0 ? "No user matches." : "No users yet. Create one in the playground, or from your app.";
  showList(list, page.users, (user) => drawUser(user, act), whenEmpty);
  for (const time of list.querySelectorAll("time")) time.textContent = timeLeft(Date.parse(time.dateTime) - now);
  find("#user-count", HTMLElement).textContent = page.total.toLocaleString("en");
  find("#expiring", HTMLElement).hidden = !page.users.some((user) => user.authentications);
  next.value = page.next ?? "";
  next.disabled = !page.next;
  previous.disabled = trail.length === 0;
  find("#pager", HTMLElement).hidden = next.disabled && previous.disabled;
}

/**
 * @param {User} user
 * @param {Act} act
 * @returns {HTMLElement}
 */
function drawUser(user, act) {
  const instances = user.solutionInstances?.map((it) => [
    it.name,
    make("span", it.enabled ? "tag good" : "tag", it.enabled ? "enabled" : "disabled"),
    it.solutionVersion && make("span", "tag", "upgrade waiting"),
    button("Open wizard", () => act(() => openWizard(it.id, () => newCode(user.id)))),
  ]);
  const authentications = user.authentications?.map((it) => [
    it.name,
    make("code", "muted secret", it.id),
    button("Send expiring", () => act(() => sendExpiring(it.id))),
  ]);
  const groups = {
    Instances: instances,
    Authentications: authentications,
    Tokens: user.accessTokens?.map((it) => drawSecret(it.token, it.expiresAt)),
    Codes: user.authorizationCodes?.map((it) => drawSecret(it.code, it.expiresAt)),
  };
  const owned = make("dl", "");
  for (const [title, rows] of Object.entries(groups)) {
    if (!rows) continue;
    const more = rows.length === MOST_PER_USER && make("span", "muted", `Only the first ${MOST_PER_USER} are shown.`);
    owned.append(make("dt", "", title), make("dd", "", ...rows.map((row) => make("div", "row", ...row)), more));
  }
  const heading = make("div", "row", make("b", "", user.name), make("code", "", user.externalUserId));
  heading.append(make("span", "tag", user.isTestUser ? "test" : "billable"), make("code", "muted end", user.id));
  return make("article", "item", heading, owned);
}

/**
 * @param {string} secret
 * @param {string} dateTime When it expires.
 * @returns {HTMLElement[]}
 */
function drawSecret(secret, dateTime) {
  return [make("code", "secret", secret), Object.assign(make("time", "muted"), { dateTime })];
}

/**
 * @param {number} milliseconds
 * @returns {string}
 */
function timeLeft(milliseconds) {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const [minutes, hours, days] = [60, 3600, 86400].map((unit) => Math.floor(seconds / unit));
  if (days > 0) return `${days} d ${hours % 24} h left`;
  return hours > 0 ? `${hours} h ${minutes % 60} min left` : `${minutes} min ${seconds % 60} s left`;
}

/**
 * @param {string} userId
 * @returns {Promise<string>}
 */
async function newCode(userId) {
  const query = "mutation ($userId: ID!) { generateAuthorizationCode(input: {userId: $userId}) { authorizationCode } }";
  const { body, hint } = await graphql({ query, variables: { userId } }, masterToken.value);
  if (!body.data) throw new Error(`No code for the wizard: ${hint}`);
  return body.data.generateAuthorizationCode.authorizationCode;
}

/**
 * @param {string} authId
 * @returns {Promise<void>}
 */
async function sendExpiring(authId) {
  const received = find("#received", HTMLOutputElement);
  const url = find("#receiver", HTMLInputElement).value.trim() || null;
  received.value = "";
  const { status } = await control("POST", `authentications/${encodeURIComponent(authId)}/expiring`, { url });
  received.value = `The app answered ${status}.`;
}
