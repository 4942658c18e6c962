// The dashboard's list of users, with all that is theirs.

import { NotFound, control, mint, openWizard } from "./api.js";
import { button, copyButton, drawValue, find, keyed, make, showList } from "./dom.js";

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
 * @property {Instance[]} [solutionInstances]
 */
/**
 * @typedef {object} Instance
 * @property {string} id
 * @property {string} name
 * @property {string} solutionId
 * @property {string} [solution] Its title, which this page adds.
 * @property {boolean} enabled
 * @property {object} [solutionVersion]
 * @property {{externalId: string, value?: unknown, rawValue?: string}[]} configValues
 * @property {{externalId: string, authId: string}[]} authValues
 * @property {{triggerUrl?: string}[]} workflows
 */

const PAGE_SIZE = 10;
/** The server sends at most this many of each kind of thing per user. */
const MOST_PER_USER = 20;
const TWO_DAYS_MS = 2 * 24 * 3600 * 1000;
const search = find("#search", HTMLInputElement);
const previous = find("#previous", HTMLButtonElement);
const next = find("#next", HTMLButtonElement);
/** The cursors that led to the page on show. @type {string[]} */
let trail = [];

/** @returns {Promise<{users: User[], next: string | null, total: number}>} */
export async function readUsers() {
  const query = new URLSearchParams({ first: String(PAGE_SIZE), search: search.value.trim() });
  if (trail.length === 0) return control("GET", `users?${query}`);
  query.set("after", trail[trail.length - 1]);
  // A reset forgets the page's cursor, and removing users can empty the page.
  const page = await control("GET", `users?${query}`).catch(() => null);
  if (page?.users.length) return page;
  trail = page ? trail.slice(0, -1) : [];
  return readUsers();
}

/**
 * @param {HTMLFormElement} form
 * @returns {Promise<void>}
 */
async function addUser(form) {
  const fields = Object.fromEntries(new FormData(form));
  const added = find("#added", HTMLOutputElement);
  added.value = "";
  await control("POST", "users", fields).catch((error) => {
    // The server words it for a seed, with a line and a column.
    if (!error.message.includes("duplicate externalUserId")) throw error;
    throw new Error(`A user with the externalUserId ${JSON.stringify(fields.externalUserId)} already exists.`);
  });
  form.reset();
  added.value = `Added ${fields.name} at the end of the list.`;
}

/**
 * @param {Act} act
 * @returns {void}
 */
export function setUpUsers(act) {
  search.oninput = () => act(() => (trail = []));
  const form = find("#add-user", HTMLFormElement);
  let isAdding = false;
  form.onsubmit = (event) => {
    event.preventDefault();
    if (isAdding) return;
    isAdding = true;
    act(() => addUser(form).finally(() => (isAdding = false)));
  };
  // The second half of a double click may find the form empty again.
  find("button", HTMLElement, form).onclick = ({ detail }) => detail < 2;
  previous.onclick = () => act(() => trail.pop());
  next.onclick = () => act(() => trail.includes(next.value) || trail.push(next.value));
}

/**
 * @param {{users: User[], next: string | null, total: number}} page
 * @param {{id: string, title: string}[]} solutions
 * @param {number} now The account's time, in milliseconds.
 * @param {Act} act
 * @returns {void}
 */
export function showUsers(page, solutions, now, act) {
  const titles = new Map(solutions.map(({ id, title }) => [id, title]));
  for (const instance of page.users.flatMap((user) => user.solutionInstances ?? [])) instance.solution = titles.get(instance.solutionId);
  const list = find("#users", HTMLElement);
  const whenEmpty = page.total > 0 ? "No user matches." : "No users yet. Add one here, in the playground, or from your app.";
  showList(list, page.users, (user) => drawUser(user, now, act), whenEmpty, ({ id }) => id);
  for (const time of list.querySelectorAll("time")) time.textContent = timeLeft(Date.parse(time.dateTime) - now);
  find("#user-count", HTMLElement).textContent = page.total.toLocaleString("en");
  find("#expiring", HTMLElement).hidden = !page.users.some((user) => user.authentications);
  next.value = page.next ?? "";
  next.disabled = !page.next;
  previous.disabled = trail.length === 0;
  find("#pager", HTMLElement).hidden = next.disabled && previous.disabled;
}

/**
 * @template {{expiresAt: string}} T
 * @param {T[] | undefined} secrets The soonest to expire first.
 * @param {number} now
 * @returns {T[] | undefined}
 */
function newestFirst(secrets, now) {
  // One that outlasts any minted token came from a seed, and so is older than those.
  const isSeeded = (/** @type {T} */ { expiresAt }) => Number(Date.parse(expiresAt) > now + TWO_DAYS_MS + 60_000);
  return secrets?.toReversed().sort((a, b) => isSeeded(a) - isSeeded(b));
}

/**
 * @param {User} user
 * @param {number} now
 * @param {Act} act
 * @returns {HTMLElement}
 */
function drawUser(user, now, act) {
  const groups = {
    Instances: user.solutionInstances?.map((instance) => drawInstance(instance, user, act)),
    Authentications: user.authentications?.map(({ id, name }) =>
      keyed(id, make("div", "row", name, make("code", "muted secret", id), button("Send expiring", () => act(() => sendExpiring(id))))),
    ),
    Tokens: newestFirst(user.accessTokens, now)?.map(({ token, expiresAt }) => drawSecret(token, expiresAt)),
    Codes: newestFirst(user.authorizationCodes, now)?.map(({ code, expiresAt }) => drawSecret(code, expiresAt)),
  };
  const owned = make("dl", "");
  for (const [title, rows] of Object.entries(groups)) {
    if (!rows) continue;
    const more = rows.length === MOST_PER_USER && make("span", "muted", `Only ${MOST_PER_USER} are shown.`);
    owned.append(keyed(title, make("dt", "", title)), keyed(title, make("dd", "", ...rows, more)));
  }
  const mintToken = Object.assign(button("Mint a token", () => act(() => mint("token", user.id))), { className: "end", ariaLabel: `Mint a token for ${user.name}` });
  const remove = Object.assign(button("Remove", () => act(() => removeUser(user))), { className: "danger", ariaLabel: `Remove ${user.name}` });
  const heading = make("div", "row", make("b", "", user.name), make("code", "", user.externalUserId));
  heading.append(make("span", "tag", user.isTestUser ? "test" : "billable"), mintToken, remove);
  return make("article", "item", heading, drawValue("userId", user.id), owned);
}

/**
 * @param {Instance} instance
 * @param {User} owner
 * @param {Act} act
 * @returns {HTMLElement}
 */
function drawInstance({ id, name, solution, enabled, solutionVersion, configValues, authValues, workflows }, owner, act) {
  const heading = make(
    "div",
    "row",
    name,
    make("span", "muted", `of ${solution}`),
    make("span", enabled ? "tag good" : "tag", enabled ? "enabled" : "disabled"),
    solutionVersion && make("span", "tag", "upgrade waiting"),
    button("Open wizard", () => act(() => openWizard(id, () => mint("code", owner.id)))),
  );
  const drawn = make(
    "div",
    "instance",
    heading,
    drawValue("id", id),
    ...configValues.map(({ externalId, value, rawValue }) => drawValue(externalId, rawValue ?? JSON.stringify(value ?? null))),
    ...authValues.map(({ externalId, authId }) => drawValue(externalId, authId)),
    ...workflows.map(({ triggerUrl }) => triggerUrl && drawValue("triggerUrl", triggerUrl)),
  );
  return keyed(id, drawn);
}

/**
 * @param {string} secret
 * @param {string} dateTime When it expires.
 * @returns {HTMLElement}
 */
function drawSecret(secret, dateTime) {
  return keyed(secret, make("div", "row", make("code", "secret", secret), copyButton("secret"), Object.assign(make("time", "muted"), { dateTime })));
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
 * @param {User} user
 * @returns {Promise<void>}
 */
async function removeUser({ id, name }) {
  if (!confirm(`Remove ${name}? Their solution instances, authentications, tokens and codes will be lost too.`)) return;
  await control("DELETE", `users/${encodeURIComponent(id)}`).catch((error) => {
    // Somebody else has removed them, which is what was asked for.
    if (!(error instanceof NotFound)) throw error;
  });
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
