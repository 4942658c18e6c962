// The playground's current user: what is known of them, checked against the control API. That API
// meets no fault and leaves no trace in the journal.

import { control, findUser } from "./api.js";
import { rootFields } from "./operation.js";
import { newUser } from "./steps.js";

/** @import { User } from "./dashboard-users.js" */
/**
 * @typedef {object} Known
 * @property {string} [userId]
 * @property {string} [name]
 * @property {boolean} [isRemoved] Whether a run on this page removed them.
 * @property {string} [token] The latest that was minted for them, or typed in its place.
 * @property {string} [code]
 * @property {string} [instanceId]
 * @property {string} [solutionId]
 * @property {Record<number, boolean>} [done] By step.
 */
/** @typedef {"user" | "token" | "code" | "instanceId"} Part */

/** A text in quotes that follows `userId`, or looks like one of Tray's ids. */
const MAYBE_USER_ID = /(?<=userId"?\s*:\s*")[^"]+|(?<=")\w{8}(?:-\w{4}){3}-\w{12}(?=")/g;
const MOST_LOOK_UPS = 10;
/** The root field that makes each thing. @type {[Exclude<Part, "user">, string][]} */
const MAKERS = [["token", "authorize"], ["code", "generateAuthorizationCode"], ["instanceId", "createSolutionInstance"]];

/** @type {(user: User) => string} */
const nameOf = ({ name, externalUserId }) => `${name} (${externalUserId})`;

/**
 * A token, a code, an instance and the steps' ticks are one user's, so another user starts without them.
 * @param {User | undefined} user
 * @param {Known} before
 * @returns {Known}
 */
export function switchedTo(user, { solutionId }) {
  return { userId: user?.id, name: user && nameOf(user), solutionId };
}

/** @returns {Promise<User>} */
export function addUser() {
  return control("POST", "users", { ...newUser(), isTestUser: false });
}

/**
 * @param {string} text A request's operation and variables.
 * @param {string} userToken Empty if it is to be sent with the master token.
 * @param {Known} known
 * @returns {Promise<{note: string, isAboutOther: boolean}>} Whom the request is about.
 */
export async function describe(text, userToken, { userId }) {
  const ids = [...new Set(text.match(MAYBE_USER_ID))].slice(0, MOST_LOOK_UPS);
  const [holder, ...named] = await Promise.all([userToken, ...ids].map((key) => (key ? findUser(key).catch(() => undefined) : undefined)));
  /** @type {(user: User) => string} */
  const who = (user) => `${nameOf(user)}, ${user.id === userId ? "the current user" : "who is not the current user"}.`;
  const notes = [holder && `This request has the token of ${who(holder)}`, ...named.map((user) => user && `This request names ${who(user)}`)];
  return { note: notes.filter(Boolean).join(" "), isAboutOther: [holder, ...named].some((user) => user && user.id !== userId) };
}

/**
 * @param {User} user
 * @param {Exclude<Part, "user">} part
 * @param {string | undefined} value
 * @returns {boolean}
 */
function owns({ accessTokens = [], authorizationCodes = [], solutionInstances = [] }, part, value) {
  if (part === "token") return accessTokens.some(({ token }) => token === value);
  if (part === "code") return authorizationCodes.some(({ code }) => code === value);
  return solutionInstances.some(({ id }) => id === value);
}

/**
 * @param {unknown} value
 * @returns {string[]} Every text in it, under whatever keys.
 */
function textsIn(value) {
  if (typeof value === "string") return [value];
  return value && typeof value === "object" ? Object.values(value).flatMap(textsIn) : [];
}

/**
 * Takes from a reply what belongs to the current user. Only a user who was just created becomes the current one.
 * @param {Known} before
 * @param {{query?: string, variables?: unknown}} request
 * @param {any} data The `data` of its response.
 * @returns {Promise<{known: Known, hasCreated: boolean}>}
 */
export async function afterReply(before, request, data) {
  const fields = rootFields(request).filter(({ key }) => data?.[key]);
  const sent = JSON.stringify(request);
  /** The texts that a field's last use made, and did not only echo. @type {(name: string) => string[] | undefined} */
  const madeBy = (name) => {
    const field = fields.findLast((field) => field.name === name);
    return field && textsIn(data[field.key]).filter((text) => !sent.includes(text));
  };
  const created = madeBy("createExternalUser");
  const candidates = await Promise.all((created ?? [before.userId]).map((id) => (id ? findUser(id, true) : undefined)));
  const user = candidates.find(Boolean);
  const known = created ? switchedTo(user, before) : { ...before };
  known.solutionId = data?.viewer?.solutions?.edges?.[0]?.node?.id ?? known.solutionId;
  if (user) {
    known.name = nameOf(user);
    for (const [part, maker] of MAKERS) known[part] = madeBy(maker)?.find((text) => owns(user, part, text)) ?? known[part];
  } else if (known.userId && madeBy("removeExternalUser")) {
    known.isRemoved = true;
  }
  return { known, hasCreated: created !== undefined };
}

/**
 * @param {Known} known
 * @returns {Promise<Part | undefined>} The first thing that is kept here and that the server no longer has.
 */
export async function findDead(known) {
  if (!known.userId || known.isRemoved) return undefined;
  const user = await findUser(known.userId, true);
  if (!user) return "user";
  const dead = MAKERS.map(([part]) => part).filter((part) => known[part] && !owns(user, part, known[part]));
  // Another user's token may have been pasted on purpose.
  if (dead[0] === "token" && (await findUser(known.token ?? ""))) dead.shift();
  return dead[0];
}
