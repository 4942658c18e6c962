// The playground's current user: what is known of them, checked against the control API. That API
// meets no fault and leaves no trace in the journal.

import { control, findUser } from "./api.js";
import { nameOf } from "./dashboard-names.js";
import { newUser } from "./steps.js";

/** @import { User } from "./dashboard-users.js" */
/**
 * @typedef {object} Known
 * @property {string} [userId]
 * @property {string} [name]
 * @property {string} [token] The latest that was minted for them.
 * @property {string} [typedToken] One that was typed in its place.
 * @property {string} [code]
 * @property {string} [instanceId]
 * @property {string} [solutionId]
 */
/** @typedef {"user" | "token" | "code" | "instanceId"} Part */

/** A text in quotes that follows `userId`, or looks like one of Tray's ids. */
const MAYBE_USER_ID = /(?<=userId"?\s*:\s*")[^"]+|(?<=")\w{8}(?:-\w{4}){3}-\w{12}(?=")/g;
const MOST_LOOK_UPS = 10;

/**
 * A token, a code and an instance are one user's, so another user starts without them.
 * @param {User | undefined} user
 * @param {Known} before
 * @returns {Known}
 */
export function switchedTo(user, { solutionId }) {
  return { userId: user?.id, name: user && nameOf(user), solutionId };
}

/** @returns {Promise<User>} */
export function addUser() {
  return control("POST", "users", { ...newUser(), isTestUser: true });
}

/**
 * @param {{query?: string, variables?: unknown}} request
 * @returns {Promise<User[]>} The users whose ids stand in it.
 */
export async function usersNamedIn({ query, variables }) {
  const ids = new Set(`${query} ${JSON.stringify(variables)}`.match(MAYBE_USER_ID));
  const found = await Promise.all([...ids].slice(0, MOST_LOOK_UPS).map((id) => findUser(id).catch(() => undefined)));
  return found.flatMap((user) => user ?? []);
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
 * Takes from a reply what belongs to the current user. A user who was just created becomes the current one.
 * @param {Known} before
 * @param {any} data The `data` of a response.
 * @param {User[]} named The users that the request named.
 * @returns {Promise<Known>}
 */
export async function afterReply(before, data, named) {
  const userId = data?.createExternalUser?.userId ?? before.userId ?? named[0]?.id;
  const user = userId ? await findUser(userId, true) : undefined;
  // A user who is gone for another reason stays, so that the page can say so.
  const isSwitch = user ? user.id !== before.userId : Boolean(data?.removeExternalUser);
  const known = isSwitch ? switchedTo(user, before) : { ...before };
  known.solutionId = data?.viewer?.solutions?.edges?.[0]?.node?.id ?? known.solutionId;
  if (!user) return known;

  known.name = nameOf(user);
  const found = {
    token: data?.authorize?.accessToken,
    code: data?.generateAuthorizationCode?.authorizationCode,
    instanceId: data?.createSolutionInstance?.solutionInstance?.id,
  };
  for (const part of /** @type {const} */ (["token", "code", "instanceId"])) {
    if (owns(user, part, found[part])) known[part] = found[part];
  }
  if (known.token !== before.token) delete known.typedToken;
  return known;
}

/**
 * @param {Known} known
 * @returns {Promise<Part | undefined>} The first thing that is kept here and that the server no longer has.
 */
export async function findDead(known) {
  if (!known.userId) return undefined;
  const user = await findUser(known.userId, true);
  if (!user) return "user";
  return /** @type {const} */ (["token", "code", "instanceId"]).find((part) => known[part] && !owns(user, part, known[part]));
}
