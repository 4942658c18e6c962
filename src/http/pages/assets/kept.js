// What outlasts a reload. It is kept for the tab only, since it may hold tokens.

const PREFIX = "tray-mock ";

/**
 * @param {string} key
 * @returns {string | null}
 */
export function recall(key) {
  try {
    return sessionStorage.getItem(PREFIX + key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {string | null} text Null forgets it.
 * @returns {void}
 */
export function keep(key, text) {
  try {
    if (text === null) sessionStorage.removeItem(PREFIX + key);
    else sessionStorage.setItem(PREFIX + key, text);
  } catch {
    // Where storage is blocked or full, the page still works until it is left.
  }
}
