// The dashboard: polls the account, and wires up its actions.

import { Forbidden, control, masterToken, readHealth } from "./api.js";
import { showCatalogue } from "./dashboard-catalogue.js";
import { setUpFaults, showFaults } from "./dashboard-faults.js";
import { showMerge } from "./dashboard-merge.js";
import { showDeliveries, showRequests, showUnmatched } from "./dashboard-traffic.js";
import { readUsers, setUpUsers, showUsers } from "./dashboard-users.js";
import { find, messageOf } from "./dom.js";

/** @typedef {(action: () => unknown) => Promise<void>} Act */

const POLL_MS = 1000;
const TYPING_PAUSE_MS = 300;
const LONGEST_PRESS_MS = 2000;
const RESET_WARNING =
  "Reset the account to its seed? All users, instances, authentications and tokens made since will be lost, " +
  "and so will its clock, faults, requests and deliveries.";
const TAKEN_OVER = "A test run has the server. Until it ends, your app acts in that run's account, and the default account's user tokens are refused.";
const account = find("#account", HTMLElement);
const freeze = find("#freeze", HTMLButtonElement);
let frozen = false;
let latest = 0;
/** The timer that runs while the token is half typed. */
let typing = 0;
/** Settles once no pointer is down. A redraw in the middle of a click could move its target away. */
let pointerUp = Promise.resolve();

/** @returns {Promise<any>} Null if the token is not the default account's. */
async function readUnmatched() {
  try {
    return await control("GET", "unmatched");
  } catch (error) {
    if (!(error instanceof Forbidden)) throw error;
    return null;
  }
}

/** @returns {Promise<void>} */
async function refresh() {
  const mine = ++latest;
  let problem = "";
  try {
    if (!masterToken.value.trim()) throw new Error("Enter the master token that the server was started with.");
    // Alone, so that a wrong token is refused only once.
    const clock = await control("GET", "clock");
    const [users, catalogue, { faults }, requests, deliveries, unmatched, health] = await Promise.all([
      readUsers(),
      control("GET", "catalogue"),
      control("GET", "faults"),
      control("GET", "requests"),
      control("GET", "deliveries?refused=true"),
      readUnmatched(),
      readHealth(),
    ]);
    await pointerUp;
    if (mine !== latest) return;
    const unsaved = health.error && `Changes are not being saved, and will be lost at a restart: ${health.error.message}.`;
    showBanner("#files", [unsaved, health.seedError && `The seed's last edit was not merged. ${health.seedError}`].filter(Boolean).join("\n"));
    showBanner("#run", health.isTakenOver ? TAKEN_OVER : "");
    showMerge(health.lastMerge);
    frozen = clock.frozen;
    freeze.textContent = frozen ? "Unfreeze" : "Freeze";
    const time = `${clock.now.slice(0, 19).replace("T", " ")} UTC`;
    find("#now", HTMLElement).textContent = frozen ? `${time}, frozen` : time;
    showUsers(users, catalogue.solutions, Date.parse(clock.now), act);
    showCatalogue(catalogue);
    showFaults(faults);
    showRequests(requests);
    showDeliveries(deliveries);
    showUnmatched(unmatched);
  } catch (error) {
    problem = messageOf(error);
  }
  if (mine !== latest) return;
  showBanner("#problem", problem);
  account.hidden = problem !== "";
}

/**
 * Leaves the same text alone, which a screen reader would read out again.
 * @param {string} selector
 * @param {string} text
 * @returns {void}
 */
function showBanner(selector, text) {
  const banner = find(selector, HTMLElement);
  if (banner.textContent !== text) banner.textContent = text;
}

/** @type {Act} */
async function act(action) {
  const refusal = find("#refusal", HTMLElement);
  refusal.textContent = "";
  try {
    await action();
  } catch (error) {
    refusal.textContent = messageOf(error);
  }
  await refresh();
}

/** @returns {Promise<void>} */
async function poll() {
  if (!document.hidden && !typing) await refresh();
  setTimeout(poll, POLL_MS);
}

const actions = {
  "#add-minutes": () => control("POST", "clock", { advanceSeconds: 5 * 60 }),
  "#add-days": () => control("POST", "clock", { advanceSeconds: 2 * 24 * 3600 }),
  "#freeze": () => control("POST", "clock", { frozen: !frozen }),
  "#reset": () => confirm(RESET_WARNING) && control("POST", "reset"),
  "#clear-faults": () => control("DELETE", "faults"),
};
for (const [selector, action] of Object.entries(actions)) {
  find(selector, HTMLButtonElement).onclick = () => act(action);
}
masterToken.addEventListener("input", () => {
  // A refresh that is under way belongs to the old token.
  latest++;
  clearTimeout(typing);
  typing = setTimeout(() => {
    typing = 0;
    refresh();
  }, TYPING_PAUSE_MS);
});
account.onpointerdown = () => {
  pointerUp = new Promise((resolve) => {
    // A menu or another window can swallow the end of a press.
    setTimeout(resolve, LONGEST_PRESS_MS);
    window.onpointerup = window.onpointercancel = () => setTimeout(resolve);
  });
};
find("#request-filters", HTMLElement).oninput = refresh;
if (!masterToken.value) masterToken.focus();
setUpUsers(act);
setUpFaults(act);
poll();
