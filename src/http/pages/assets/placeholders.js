// Tray's examples have ids such as d869ec65-XXXX-XXXX-XXXX-ac5c1a3958b6, which people paste as they are.

/** @import { Draft } from "./editors.js" */

/** After `solutionId` or `authId` and the like, a placeholder is not a user's id. */
const USER_ID = /(?<!(?:solution|instance|auth|authentication|service|environment|workflow)Id"?\s*:\s*")\b\w{8}(?:-XXXX){3}-\w{12}\b/gi;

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
export function withUserId({ query, variables }, userId) {
  return { query: query.replace(USER_ID, userId), variables: variables.replace(USER_ID, userId) };
}
