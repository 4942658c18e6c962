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

/**
 * @param {"wizard" | "dialog" | "cancel"} what
 * @param {object} form
 * @returns {Promise<object>}
 */
export async function submit(what, form) {
  const { root, key } = document.body.dataset;
  const response = await fetch(`${root}external/submit/${what}`, {
    method: "POST",
    headers: { Authorization: `Bearer ${key}`, "Content-Type": "application/json" },
    body: JSON.stringify(form),
    keepalive: what === "cancel",
  });
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error?.message ?? response.statusText);
  return reply;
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

/**
 * Locks the form while it is being checked or saved.
 * @param {boolean} busy
 * @returns {void}
 */
export function setBusy(busy) {
  find("#fields", HTMLFieldSetElement).disabled = busy;
  find("#finish", HTMLButtonElement).disabled = busy;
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
 * @param {object} page
 * @param {() => Promise<void>} page.finish
 * @param {(message: string) => void} page.failed
 * @param {string} page.cancelType
 * @returns {void}
 */
export function start({ finish, failed, cancelType }) {
  const form = find("#form", HTMLFormElement);
  const cancel = find("#cancel", HTMLButtonElement);
  form.onsubmit = async (event) => {
    event.preventDefault();
    showStatus("");
    setBusy(true);
    try {
      await finish();
    } catch (error) {
      showStatus(messageOf(error), "error");
      failed(messageOf(error));
    }
    setBusy(false);
  };
  cancel.onclick = () => {
    // The person has left either way, and an unspent key expires by itself.
    submit("cancel", {}).catch(() => {});
    end("Cancelled");
    tell(cancelType);
  };
  document.onkeydown = (event) => {
    if (event.key === "Escape" && !form.hidden) cancel.click();
  };
  cancel.disabled = false;
  setBusy(false);
  // In an iframe, taking the focus would scroll the app's page.
  const first = form.querySelector("input:not([type=hidden]), select, textarea");
  if (window.parent === window && first instanceof HTMLElement) first.focus();
}
