// The dashboard: polls the account, and wires up its actions.

import { Forbidden, control, masterToken } from "./api.js";
import { setUpFaults, showFaults } from "./dashboard-faults.js";
import { showMerge } from "./dashboard-merge.js";
import { readNames } from "./dashboard-names.js";
import { showDeliveries, showRequests, showUnmatched } from "./dashboard-traffic.js";
import { readUsers, setUpUsers, showUsers } from "./dashboard-users.js";
import { find, messageOf } from "./dom.js";

/** @typedef {(action: () => unknown) => Promise<void>} Act */

const POLL_MS = 1000;
/** How many polls pass between looks for an account that has not existed yet. */
const POLLS_PER_LOOK = 10;
const TYPING_PAUSE_MS = 300;
const RESET_WARNING =
  "Reset the account to its seed? All users, instances, authentications and tokens made since will be lost, " +
  "and so will its clock, faults, requests and deliveries.";
const TAKEN_OVER = "A test run has the server. Until it ends, your app acts in that run's account, and the default account's user tokens are refused.";
const account = find("#account", HTMLElement);
const freeze = find("#freeze", HTMLButtonElement);
let frozen = false;
let latest = 0;
// Polling with a refused or half-typed token would only flood the log and the unmatched requests.
let isPollingPaused = false;
let hasTokenWorked = false;
let pausedPolls = 0;
let seesUnmatched = true;

/** @returns {Promise<any>} Null if the token is not the default account's. */
async function readUnmatched() {
  try {
    return seesUnmatched ? await control("GET", "unmatched") : null;
  } catch (error) {
    if (!(error instanceof Forbidden)) throw error;
    seesUnmatched = false;
    return null;
  }
}

/** @returns {Promise<void>} */
async function refresh() {
  const mine = ++latest;
  let problem = "";
  let isTokenRefused = false;
  try {
    if (!masterToken.value.trim()) throw new Error("Enter the master token that the server was started with.");
    // Alone, so that a wrong token is refused only once.
    const clock = await control("GET", "clock");
    const [users, { faults }, requests, deliveries, unmatched, { seedError, lastMerge, isTakenOver }] = await Promise.all([
      readUsers(),
      control("GET", "faults"),
      control("GET", "requests"),
      control("GET", "deliveries?refused=true"),
      readUnmatched(),
      control("GET", "health").catch(() => ({})),
    ]);
    const names = await readNames(requests.requests, users.users);
    if (mine !== latest) return;
    hasTokenWorked = true;
    showBanner("#files", seedError ? `The seed's last edit was not merged. ${seedError}` : "");
    showBanner("#run", isTakenOver ? TAKEN_OVER : "");
    showMerge(lastMerge);
    frozen = clock.frozen;
    freeze.textContent = frozen ? "Unfreeze" : "Freeze";
    const time = `${clock.now.slice(0, 19).replace("T", " ")} UTC`;
    find("#now", HTMLElement).textContent = frozen ? `${time}, frozen` : time;
    showUsers(users, Date.parse(clock.now), act);
    showFaults(faults);
    showRequests(requests, names);
    showDeliveries(deliveries);
    showUnmatched(unmatched);
  } catch (error) {
    isTokenRefused = error instanceof Forbidden;
    problem = messageOf(error);
  }
  if (mine !== latest) return;
  isPollingPaused = isTokenRefused;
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

/** @returns {Promise<boolean>} Whether a refused token's account exists by now. The health route refuses no token. */
async function isAccountBack() {
  if (!hasTokenWorked && ++pausedPolls % POLLS_PER_LOOK !== 0) return false;
  return control("GET", "health").then(({ isMasterToken }) => isMasterToken, () => false);
}

/** @returns {Promise<void>} */
async function poll() {
  if (!document.hidden && (!isPollingPaused || (await isAccountBack()))) await refresh();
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
let typing = 0;
masterToken.addEventListener("input", () => {
  isPollingPaused = true;
  hasTokenWorked = false;
  pausedPolls = 0;
  // A refresh that is under way belongs to the old token.
  latest++;
  clearTimeout(typing);
  typing = setTimeout(() => {
    seesUnmatched = true;
    refresh();
  }, TYPING_PAUSE_MS);
});
find("#request-filters", HTMLElement).oninput = refresh;
if (!masterToken.value) masterToken.focus();
setUpUsers(act);
setUpFaults(act);
poll();
