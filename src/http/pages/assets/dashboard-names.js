// The names of the users that the journal mentions. A name is kept after its user is removed.

import { findUser } from "./api.js";

/** @import { Recorded } from "./dashboard-traffic.js" */
/** @import { User } from "./dashboard-users.js" */

/** Each look-up goes through the whole account. */
const MOST_LOOK_UPS = 10;
/** By id. Empty for an id that the account does not have. @type {Map<string, string>} */
const names = new Map();

/**
 * @param {User} user
 * @returns {string}
 */
export function nameOf({ name, externalUserId }) {
  return `${name} (${externalUserId})`;
}

/**
 * @param {Recorded} request
 * @returns {string | undefined} The user whose token it has, or whom its input names.
 */
export function userIdOf({ userId, inputs }) {
  return userId ?? inputs.map((input) => input.userId ?? input.criteria?.userId).find((id) => typeof id === "string");
}

/**
 * @param {Recorded[]} requests
 * @param {User[]} shown The users on the page, who need no look-up.
 * @returns {Promise<Map<string, string>>}
 */
export async function readNames(requests, shown) {
  for (const user of shown) names.set(user.id, nameOf(user));
  const unknown = new Set(requests.flatMap((request) => userIdOf(request) || []).filter((id) => !names.has(id)));
  /** @type {(id: string) => Promise<unknown>} */
  const lookUp = (id) => findUser(id).then((user) => names.set(id, user ? nameOf(user) : ""), () => names.set(id, ""));
  await Promise.all([...unknown].slice(-MOST_LOOK_UPS).map(lookUp));
  return names;
}
