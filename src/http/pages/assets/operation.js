// Reads which root fields a request runs, so that an alias or a fragment cannot hide one.

/** A block string, a string, a comment, a name or a mark. */
const TOKEN = /"""(?:\\"""|[^])*?"""|"(?:\\.|[^"\\])*"|#.*|\w+|\.\.\.|[^\s,]/g;

/** @typedef {(string | Selection)[]} Selection The tokens between a pair of braces. */
/** @typedef {{key: string, name: string}} Field Its key in the reply, and its name in the schema. */

/**
 * @param {string} query
 * @returns {Selection} Without strings, comments, arguments and directives.
 */
function outline(query) {
  /** @type {Selection[]} */
  const open = [[]];
  let parentheses = 0;
  let previous = "";
  for (const [token] of query.matchAll(TOKEN)) {
    if (token === "(") parentheses++;
    else if (token === ")") parentheses--;
    else if (parentheses > 0 || /^["#]/.test(token)) continue;
    else if (token === "{") open.push([]);
    else if (token === "}" && open.length > 1) open.at(-2)?.push(open.pop() ?? []);
    else if (token !== "@" && previous !== "@") open.at(-1)?.push(token);
    previous = token;
  }
  return open[0];
}

/**
 * @param {Selection} selection
 * @param {Map<string, Selection>} fragments Each is used up, so that a loop of them ends.
 * @returns {Field[]}
 */
function fieldsOf(selection, fragments) {
  const fields = [];
  const rest = [...selection];
  while (rest.length > 0) {
    const token = rest.shift();
    if (token === "...") {
      if (rest[0] === "on") rest.splice(0, 2);
      const next = rest.shift() ?? [];
      const inner = typeof next === "string" ? fragments.get(next) : next;
      if (typeof next === "string") fragments.delete(next);
      fields.push(...fieldsOf(inner ?? [], fragments));
    } else if (typeof token === "string") {
      fields.push({ key: token, name: rest[0] === ":" ? String(rest.splice(0, 2)[1]) : token });
    }
  }
  return fields;
}

/**
 * @param {{query?: string, operationName?: string | null}} request
 * @returns {Field[]}
 */
export function rootFields({ query = "", operationName }) {
  /** @type {Map<string, Selection>} */
  const fragments = new Map();
  /** @type {Selection} */
  let operation = [];
  /** @type {string[]} */
  let heading = [];
  for (const token of outline(query)) {
    if (typeof token === "string") {
      heading.push(token);
      continue;
    }
    if (heading[0] === "fragment") fragments.set(heading[1], token);
    else if (!operationName || heading[1] === operationName) operation = token;
    heading = [];
  }
  return fieldsOf(operation, fragments);
}
