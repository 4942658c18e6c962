// The dashboard: polls the account, and wires up its actions.

import { control, masterToken } from "./api.js";
import { setUpFaults, showDeliveries, showFaults, showRequests } from "./dashboard-traffic.js";
import { firstPage, setUpUsers, showUsers, usersPath } from "./dashboard-users.js";
import { find, messageOf } from "./dom.js";

/** @typedef {(action: () => unknown) => Promise<void>} Act */

const POLL_MS = 1000;
const account = find("#account", HTMLElement);
const freeze = find("#freeze", HTMLButtonElement);
let frozen = false;
let latest = 0;

/** @returns {Promise<void>} */
async function refresh() {
  const mine = ++latest;
  let problem = "";
  try {
    if (!masterToken.value.trim()) throw new Error("Enter the master token that the server was started with.");
    const [clock, users, { faults }, { requests }, { deliveries }] = await Promise.all([
      control("GET", "clock"),
      // A reset or restart forgets the cursor of the page that was showing.
      control("GET", usersPath()).catch(() => control("GET", firstPage())),
      control("GET", "faults"),
      control("GET", "requests?last=15"),
      control("GET", "deliveries?last=10"),
    ]);
    if (mine !== latest) return;
    frozen = clock.frozen;
    freeze.textContent = frozen ? "Unfreeze" : "Freeze";
    const time = `${clock.now.slice(0, 19).replace("T", " ")} UTC`;
    find("#now", HTMLElement).textContent = frozen ? `${time}, frozen` : time;
    showUsers(users, Date.parse(clock.now), act);
    showFaults(faults);
    showRequests(requests);
    showDeliveries(deliveries);
  } catch (error) {
    problem = messageOf(error);
  }
  if (mine !== latest) return;
  const banner = find("#problem", HTMLElement);
  if (banner.textContent !== problem) banner.textContent = problem;
  account.hidden = problem !== "";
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
  if (!document.hidden) await refresh();
  setTimeout(poll, POLL_MS);
}

const actions = {
  "#add-minutes": () => control("POST", "clock", { advanceSeconds: 5 * 60 }),
  "#add-days": () => control("POST", "clock", { advanceSeconds: 2 * 24 * 3600 }),
  "#freeze": () => control("POST", "clock", { frozen: !frozen }),
  "#reset": () => control("POST", "reset"),
  "#clear-faults": () => control("DELETE", "faults"),
};
for (const [selector, action] of Object.entries(actions)) {
  find(selector, HTMLButtonElement).onclick = () => act(action);
}
masterToken.addEventListener("input", refresh);
if (!masterToken.value) masterToken.focus();
setUpUsers(act);
setUpFaults(act);
poll();
