// The dashboard's and the playground's way to the server, through its public routes.

import { find } from "./dom.js";
import { keep, recall } from "./kept.js";

export const masterToken = find("#master-token", HTMLInputElement);
masterToken.value = recall("master token") || masterToken.value;
masterToken.addEventListener("input", () => keep("master token", masterToken.value));

const LONGEST_READ_MS = 5000;

/** The server refused a control call for its token. */
export class Forbidden extends Error {}
export class NotFound extends Error {}

/**
 * As `JSON.parse`, but a number that a double would round keeps its digits for `JSON.stringify`.
 * @param {string} text
 * @returns {any}
 */
export function parseExactly(text) {
  const { rawJSON } = /** @type {any} */ (JSON);
  /** @type {(key: string, value: unknown, context?: {source: string}) => unknown} */
  const revive = (_, value, context) => (context && typeof value === "number" && String(value) !== context.source ? rawJSON(context.source) : value);
  return JSON.parse(text, revive);
}

/**
 * @param {string} url
 * @param {string} token
 * @param {object | undefined} body
 * @param {{method: string, headers?: object, signal?: AbortSignal}} options
 * @returns {Promise<Response>}
 */
async function send(url, token, body, options) {
  if (!/^[!-~]*$/.test(token.trim())) throw new Error("A token is plain ASCII, with no spaces.");
  const headers = { Authorization: `Bearer ${token.trim()}`, "Content-Type": "application/json", ...options.headers };
  try {
    return await fetch(url, { ...options, headers, body: body && JSON.stringify(body) });
  } catch {
    throw new Error("No answer: the server has stopped or is busy, or a fault dropped the connection.");
  }
}

/**
 * @param {string} method
 * @param {string} path Under `/_mock`.
 * @param {object} [body]
 * @returns {Promise<{response: Response, reply: any}>}
 */
async function ask(method, path, body) {
  // The header keeps a refusal out of the log and the unmatched requests, since the page shows it.
  const options = { method, headers: { "Tray-Mock-Page": "true" }, signal: method === "GET" ? AbortSignal.timeout(LONGEST_READ_MS) : undefined };
  const response = await send(`_mock/${path}`, masterToken.value, body, options);
  return { response, reply: response.status === 204 ? null : parseExactly(await response.text()) };
}

/** @returns {Promise<any>} It has an `error` too, if the server is not well. */
export async function readHealth() {
  return (await ask("GET", "health")).reply;
}

/**
 * @param {string} method
 * @param {string} path Under `/_mock`.
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function control(method, path, body) {
  const { response, reply } = await ask(method, path, body);
  if (response.status === 401 || response.status === 403) throw new Forbidden(reply.error.message);
  if (!response.ok) throw new (response.status === 404 ? NotFound : Error)(reply.error?.message ?? response.statusText);
  return reply;
}

/**
 * Like every control call, it meets no fault and leaves no trace in the journal.
 * @param {"token" | "code"} kind
 * @param {string} userId
 * @returns {Promise<string>}
 */
export async function mint(kind, userId) {
  return (await control("POST", `users/${encodeURIComponent(userId)}/${kind}s`))[kind];
}

/**
 * @param {string} key A user's id, or one of their live tokens.
 * @param {boolean} [whole] Gives all that they own, however much that is.
 * @returns {Promise<import("./dashboard-users.js").User | undefined>}
 */
export async function findUser(key, whole = false) {
  const { users } = await control("GET", `users?${new URLSearchParams({ key, whole: String(whole) })}`);
  return users[0];
}

/**
 * @param {object} request
 * @param {string} token
 * @returns {Promise<{status: number, body: any, hint: string}>}
 */
export async function graphql(request, token) {
  const response = await send("graphql", token, request, { method: "POST" });
  const hint = response.headers.get("Tray-Mock-Hint") ?? "";
  const text = await response.text();
  // A fault can answer with any text.
  const body = await Promise.resolve(text).then(JSON.parse).catch(() => ({ notJson: text }));
  return { status: response.status, body: body ?? {}, hint: response.ok ? hint : `HTTP ${response.status}. ${hint}` };
}

/** @returns {Promise<string>} */
export async function schemaText() {
  return (await fetch("schema.graphql")).text();
}

/**
 * Opens the popup before the code is ready, since browsers allow one only straight after a click.
 * @param {string} instanceId
 * @param {() => Promise<string>} getCode
 * @returns {Promise<void>}
 */
export async function openWizard(instanceId, getCode) {
  const popup = window.open("", "_blank", "width=500,height=500");
  if (!popup) throw new Error("The browser blocked the wizard's window.");
  window.addEventListener("message", ({ source, data }) => {
    if (source === popup && /^tray\.configPopup\.(finish|cancel)$/.test(data?.type)) popup.close();
  });
  try {
    const path = `external/solutions/tray-mock/configure/${encodeURIComponent(instanceId)}`;
    popup.location.href = new URL(`${path}?code=${await getCode()}`, location.href).href;
  } catch (error) {
    popup.close();
    throw error;
  }
}
