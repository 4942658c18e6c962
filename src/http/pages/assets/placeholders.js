// What stands in a draft for an id: a placeholder from Tray's examples, or one of our own marks.

/** @import { Known } from "./current-user.js" */
/** @import { Draft } from "./editors.js" */

/** Such as d869ec65-XXXX-XXXX-XXXX-ac5c1a3958b6. After `solutionId` or `authId` and the like, it is not a user's id. */
const USER_ID = /(?<!(?:solution|instance|auth|authentication|service|environment|workflow)Id"?\s*:\s*")\b\w{8}(?:-XXXX){3}-\w{12}\b/gi;

/** A kept draft has a mark in place of each of these ids, so that it follows them. This is what shows while one is not known. */
const UNKNOWN = { userId: "create a user first", solutionId: "list solutions first", instanceId: "create an instance first" };

/**
 * @param {Draft} draft
 * @param {(text: string) => string} change
 * @returns {Draft}
 */
function changed({ query, variables }, change) {
  return { query: change(query), variables: change(variables) };
}

/**
 * @param {Known} known
 * @returns {{mark: string, id: string}[]} Both in quotes, so that only a whole value matches.
 */
function marks(known) {
  const keys = /** @type {(keyof typeof UNKNOWN)[]} */ (Object.keys(UNKNOWN));
  return keys.map((key) => ({ mark: `"{{${key}}}"`, id: JSON.stringify(known[key] ?? UNKNOWN[key]) }));
}

/**
 * @param {Draft} draft As the editor shows it.
 * @param {Known} known
 * @returns {Draft} As it is kept.
 */
export function withMarks(draft, known) {
  return changed(draft, (text) => marks(known).reduce((result, { mark, id }) => result.replaceAll(id, mark), text));
}

/**
 * @param {Draft} draft As it is kept.
 * @param {Known} known
 * @returns {Draft} As the editor shows it.
 */
export function withIds(draft, known) {
  return changed(draft, (text) => marks(known).reduce((result, { mark, id }) => result.replaceAll(mark, () => id), text));
}

/**
 * @param {Draft} draft
 * @returns {boolean}
 */
export function hasPlaceholder({ query, variables }) {
  return query.search(USER_ID) >= 0 || variables.search(USER_ID) >= 0;
}

/**
 * @param {Draft} draft
 * @param {string} userId
 * @returns {Draft}
 */
export function withoutPlaceholders(draft, userId) {
  return changed(draft, (text) => text.replace(USER_ID, () => userId));
}
