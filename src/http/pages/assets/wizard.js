// The Config Wizard.

import { find } from "./dom.js";
import { app, end, enter, readConnection, showStatus, start, tell } from "./popup.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */
/** @typedef {{id: string, kind?: string, saved: boolean, isTouched: boolean, field: HTMLElement, control: Control}} Slot */

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;
const form = find("#form", HTMLFormElement);
const fields = /** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll("[data-slot]"));
/** @type {Slot[]} */
const slots = [...fields].map((field) => ({
  id: field.dataset.slot ?? "",
  kind: field.dataset.kind,
  saved: field.dataset.saved === "true",
  isTouched: false,
  field,
  control: /** @type {Control} */ (field.querySelector("input, select, textarea")),
}));
const accounts = slots.filter((slot) => slot.kind === "auth");
const settings = slots.filter((slot) => slot.kind !== "auth");

/**
 * @param {Slot} slot
 * @returns {string | null} The value as Tray stores it, or null for an empty field.
 */
function jsonOf({ kind, control, field, isTouched }) {
  const original = field.dataset.json;
  if (kind === "boolean") return String(control.matches(":checked"));
  if (control.value === "") return null;
  if (original && !isTouched) return original;
  // A number keeps its digits, which may be more than a double holds.
  if (kind === "json" || (kind === "number" && JSON_NUMBER.test(control.value))) return control.value;
  if (kind === "number") return JSON.stringify(Number(control.value));
  // A text area has only one kind of line ending.
  return JSON.stringify(original?.includes("\\r\\n") ? control.value.replaceAll("\n", "\r\n") : control.value);
}

/**
 * @param {Slot} slot
 * @returns {boolean}
 */
function wantsNew({ control }) {
  return control.querySelector("[data-new]:checked") !== null;
}

/** @returns {Map<string, unknown>} */
function ownErrors() {
  const errors = new Map();
  for (const { id, kind, control } of slots) {
    if (control.ariaRequired === "true" && kind !== "boolean" && control.value.trim() === "") errors.set(id, "This is required.");
  }
  for (const slot of settings.filter(({ kind }) => kind === "json")) {
    try {
      JSON.parse(jsonOf(slot) ?? "null");
    } catch {
      errors.set(slot.id, "This must be valid JSON.");
    }
  }
  return errors;
}

/**
 * @param {string | null} text Tray also stores text that holds no JSON.
 * @returns {unknown}
 */
function valueOf(text) {
  try {
    return JSON.parse(text ?? "null");
  } catch {
    return text;
  }
}

/** @returns {Promise<Map<string, unknown>>} The app's errors, by external id. */
function askApp() {
  if (!app || app.closed) throw new Error("With customValidation=true the app checks these values, but this page has no app to ask. Open it as a popup without noopener, or in an iframe.");
  showStatus("Waiting for the app to check these values…");
  return new Promise((resolve, reject) => {
    window.onmessage = ({ source, data: message }) => {
      if (source !== app || message?.type !== "tray.configPopup.client.validation") return;
      const errors = message.data?.errors ?? {};
      if ("errors" in message || "inProgress" in message) reject(new Error("The app's answer has `errors` or `inProgress` outside `data`. Tray reads them only inside it."));
      else if (message.data?.inProgress) return;
      else if (Object.getPrototypeOf(errors) === Object.prototype) resolve(new Map(Object.entries(errors)));
      else reject(new Error("The app's `errors` must be a plain object, with a message under each slot's external id."));
    };
    const values = settings.map((slot) => [slot.id, valueOf(jsonOf(slot))]);
    const visibleValues = settings.map((slot) => slot.id);
    tell("tray.configPopup.validate", { data: { visibleValues, configValues: Object.fromEntries(values) } });
  });
}

/**
 * @param {Slot} slot
 * @param {string} message Empty for none.
 * @returns {void}
 */
function showError({ field, control }, message) {
  find(":scope > .error", HTMLElement, field).textContent = message;
  control.ariaInvalid = String(message !== "");
}

/**
 * @param {any} error Text, or whatever else an app sends for one.
 * @returns {string}
 */
function textOf(error) {
  if (!error || typeof error !== "object") return String(error || "");
  if (Array.isArray(error)) return error.map(textOf).join(" ") || "[]";
  return typeof error.message === "string" && error.message ? error.message : JSON.stringify(error);
}

/**
 * @param {Map<string, unknown>} errors
 * @returns {boolean} Whether there were any.
 */
function showErrors(errors) {
  for (const slot of slots) showError(slot, textOf(errors.get(slot.id)));
  const raised = [...errors].filter(([, message]) => message);
  const unplaced = raised.filter(([id]) => !slots.some((slot) => slot.id === id));
  showStatus(unplaced.map(([id, message]) => `${id}: ${textOf(message)}`).join(" "), "error");
  if (raised.length === 0) return false;
  enter("editing");
  const first = slots.find((slot) => errors.get(slot.id));
  first?.control.focus();
  // The error stands below its control, where the footer may cover it.
  first?.field.scrollIntoView({ block: "nearest" });
  return true;
}

/** @returns {Promise<object | null>} What to save, or null if the form shows errors. */
async function read() {
  if (showErrors(ownErrors())) return null;
  if (form.dataset.validates === "true" && showErrors(await askApp())) return null;
  const isFallback = (/** @type {Slot} */ slot) => !slot.saved || slot.control.ariaRequired === "true";
  const defaults = settings.filter((slot) => !slot.isTouched && isFallback(slot) && jsonOf(slot) !== null);
  const chosen = accounts.filter((slot) => slot.isTouched && !wantsNew(slot));
  // Only what the person touched, since the app may have changed the rest while this page was open.
  return {
    config: settings.filter((slot) => slot.isTouched).map((slot) => [slot.id, jsonOf(slot)]),
    defaults: defaults.map((slot) => [slot.id, jsonOf(slot)]),
    auth: chosen.filter((slot) => slot.control.value).map((slot) => [slot.id, slot.control.value]),
    disconnect: chosen.filter((slot) => !slot.control.value).map((slot) => slot.id),
    newAuth: accounts.filter(wantsNew).map((slot) => [slot.id, readConnection(slot.field)]),
  };
}

for (const slot of slots) {
  slot.field.addEventListener("input", () => {
    slot.isTouched = true;
    showError(slot, "");
  });
  // With the focus, it would count up or down while the person scrolls.
  if (slot.kind === "number") slot.control.addEventListener("wheel", () => slot.control.blur(), { passive: true });
}
for (const slot of accounts) {
  const inset = find("fieldset", HTMLFieldSetElement, slot.field);
  const follow = () => (inset.hidden = inset.disabled = !wantsNew(slot));
  slot.control.addEventListener("change", follow);
  follow();
}
start({
  kind: "wizard",
  read,
  saved() {
    end("Configuration saved");
    tell("tray.configPopup.finish");
  },
  failed: (err) => tell("tray.configPopup.error", { err }),
  cancelType: "tray.configPopup.cancel",
});
tell("tray.configPopup.ready");
