// What the wizard and the auth dialog share: the app that opened them, and saving.

import { find, messageOf } from "./dom.js";

/** @type {Window | null} */
export const app = window.parent === window ? window.opener : window.parent;

/**
 * Any origin may listen, since whoever opened the page held its code.
 * @param {string} type
 * @param {object} [more]
 * @returns {void}
 */
export function tell(type, more = {}) {
  app?.postMessage({ type, ...more }, "*");
}

const LONGEST_WAIT_MS = 10_000;

/** The page's key is dead, so nothing can be saved from it any more. */
class Closed extends Error {}
/** The server's answer did not arrive, so nobody knows whether the form was saved. */
class Lost extends Error {
  message = "No answer came from tray-mock, so this may have been saved. Try again to find out.";
}

/**
 * @param {"wizard" | "dialog" | "cancel"} what
 * @param {object} form
 * @returns {Promise<any>}
 */
async function submit(what, form) {
  const { root, key } = document.body.dataset;
  const patience = new AbortController();
  setTimeout(() => patience.abort(), LONGEST_WAIT_MS);
  const response = await fetch(`${root}external/submit/${what}`, {
    method: "POST",
    headers: { Authorization: `Bearer ${key}`, "Content-Type": "application/json" },
    body: JSON.stringify(form),
    signal: patience.signal,
    keepalive: what === "cancel",
  }).catch(() => null);
  const reply = await response?.json().catch(() => null);
  if (reply && response?.ok) return reply;
  if (!reply?.error?.message) throw new Lost();
  throw new (response?.status === 403 ? Closed : Error)(reply.error.message);
}

/**
 * @param {ParentNode} within
 * @returns {{name: string, serviceId?: string, environmentId: string}}
 */
export function readConnection(within) {
  const service = find("[data-part=service]", HTMLSelectElement, within);
  const chosen = service.selectedOptions[0]?.dataset;
  // The name is empty only where its field is skipped.
  const name = find("[data-part=name]", HTMLInputElement, within).value || (chosen?.title ?? "");
  return { name, serviceId: chosen?.service, environmentId: service.value };
}

/**
 * @param {string} text
 * @param {"muted" | "error"} [tone]
 * @returns {void}
 */
export function showStatus(text, tone = "muted") {
  Object.assign(find("#status", HTMLElement), { textContent: text, className: tone });
}

/** What can be used in each phase of the page. */
const PHASES = {
  editing: ["#fields", "#finish", "#cancel"],
  checking: ["#cancel"],
  saving: [],
  // The form stays as it was sent, so that sending it again cannot save anything else.
  lost: ["#finish", "#cancel"],
  closed: ["#cancel"],
};

/**
 * @param {keyof typeof PHASES} phase
 * @returns {void}
 */
export function enter(phase) {
  /** @type {string[]} */
  const usable = PHASES[phase];
  for (const part of PHASES.editing) find(part, HTMLElement).toggleAttribute("disabled", !usable.includes(part));
  // With its fields locked, the keyboard has no other way to scroll it.
  const scroller = find("#form main", HTMLElement);
  if (usable.includes("#fields")) scroller.removeAttribute("tabindex");
  else scroller.tabIndex = 0;
}

/**
 * @param {string} title
 * @returns {void}
 */
export function end(title) {
  find("#form", HTMLFormElement).hidden = true;
  find("#done-title", HTMLElement).textContent = title;
  Object.assign(find("#done", HTMLElement), { hidden: false }).focus();
}

/**
 * Runs the page to its one outcome: saved or cancelled.
 * @param {object} page
 * @param {"wizard" | "dialog"} page.kind
 * @param {() => Promise<object | null>} page.read What to save, or null if the form shows errors.
 * @param {(answer: object) => void} page.saved
 * @param {(message: string) => void} page.failed
 * @param {string} page.cancelType
 * @returns {void}
 */
export function start({ kind, read, saved, failed, cancelType }) {
  const form = find("#form", HTMLFormElement);
  const cancel = find("#cancel", HTMLButtonElement);
  /** What was sent and never answered. @type {object | null} */
  let unanswered = null;
  form.onsubmit = async (event) => {
    event.preventDefault();
    showStatus("");
    enter("checking");
    let values = unanswered;
    try {
      values ??= await read();
      // The form is hidden if it was cancelled while the app checked it.
      if (!values || form.hidden) return;
      enter("saving");
      showStatus("Saving…");
      saved(await submit(kind, values));
    } catch (error) {
      if (form.hidden) return;
      unanswered = error instanceof Lost ? values : null;
      enter(unanswered ? "lost" : error instanceof Closed ? "closed" : "editing");
      showStatus(messageOf(error), "error");
      failed(messageOf(error));
    }
  };
  cancel.onclick = async () => {
    enter("saving");
    const cancelling = submit("cancel", {});
    // With nothing sent, the person has left either way, and an unspent key expires by itself.
    if (!unanswered) cancelling.catch(() => {});
    try {
      const answer = unanswered && (await cancelling).saved;
      if (answer) return saved(answer);
    } catch (error) {
      const message = error instanceof Lost ? error.message : `This may have been saved, and the page can no longer find out. ${messageOf(error)}`;
      enter("lost");
      showStatus(message, "error");
      return failed(message);
    }
    end("Cancelled");
    tell(cancelType);
  };
  document.onkeydown = (event) => {
    // Safari ends a composition before it reports the key, and then gives only this code.
    const endsComposition = event.isComposing || event.keyCode === 229;
    if (event.key === "Escape" && !endsComposition) cancel.click();
  };
  enter("editing");
  // In an iframe, taking the focus would scroll the app's page.
  const first = form.querySelector("input:not([type=hidden]), select, textarea");
  if (window.parent === window && first instanceof HTMLElement) first.focus();
}
