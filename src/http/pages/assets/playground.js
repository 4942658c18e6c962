// The playground: steps, the token switch and hints, around either editor.

import { control, graphql, masterToken, openWizard, schemaText } from "./api.js";
import { button, find, make, messageOf } from "./dom.js";
import { graphiqlEditor, loadGraphiql, plainEditor } from "./editors.js";
import { keep, recall } from "./kept.js";
import { hasPlaceholder, withUserId } from "./placeholders.js";
import { STEPS, learn } from "./steps.js";

/** @import { Draft, Run } from "./editors.js" */
/**
 * All that a reload must not lose.
 * @typedef {object} Work
 * @property {number} step
 * @property {Draft} draft What the editor shows.
 * @property {Record<number, Partial<Draft>>} edits What the user typed in each step.
 * @property {Record<number, boolean>} done
 * @property {import("./steps.js").Known} known
 * @property {string} userToken
 * @property {boolean} asUser
 */

const asUser = find("#as-user", HTMLInputElement);
const asMaster = find("#as-master", HTMLInputElement);
const userToken = find("#user-token", HTMLInputElement);
const hint = find("#hint", HTMLElement);
const stale = find("#stale", HTMLElement);
const wizard = find("#open-wizard", HTMLButtonElement);
const restore = find("#restore", HTMLButtonElement);
const fillId = find("#fill-id", HTMLButtonElement);
const items = STEPS.map((step, index) => make("li", "", button(step.title, () => pick(index))));

const kept = recall("playground");
/** @type {Work} */
const work = { step: 0, draft: template(0, {}), edits: {}, done: {}, known: {}, userToken: "", asUser: false, ...JSON.parse(kept ?? "{}") };
let isInUse = false;

/**
 * @param {number} index
 * @param {import("./steps.js").Known} known
 * @returns {Draft}
 */
function template(index, known) {
  const { query, variables } = STEPS[index];
  return { query, variables: variables ? JSON.stringify(variables(known), null, 2) : "" };
}

/**
 * Takes in what the user has changed, keeps it, and brings the controls up to date.
 * @returns {void}
 */
function save() {
  const draft = editor.read();
  for (const part of /** @type {const} */ (["query", "variables"])) {
    if (draft[part] !== work.draft[part]) work.edits[work.step] = { ...work.edits[work.step], [part]: draft[part] };
  }
  work.draft = draft;
  work.userToken = userToken.value;
  work.asUser = asUser.checked;
  keep("playground", JSON.stringify(work));

  items.forEach((item, index) => {
    find("button", HTMLElement, item).ariaCurrent = index === work.step ? "step" : null;
    item.classList.toggle("done", work.done[index] === true);
  });
  wizard.hidden = !(work.known.code && work.known.instanceId);
  restore.hidden = !work.edits[work.step];
  find("#placeholder", HTMLElement).hidden = !hasPlaceholder(draft);
  find("#no-user", HTMLElement).hidden = Boolean(work.known.userId);
  fillId.hidden = !work.known.userId;
}

/**
 * @param {number} index
 * @returns {void}
 */
function pick(index) {
  save();
  work.step = index;
  work.draft = { ...template(index, work.known), ...work.edits[index] };
  (STEPS[index].asUser ? asUser : asMaster).checked = true;
  hint.textContent = "";
  editor.show(work.draft);
  save();
}

/** @type {Run} */
async function run(request) {
  const { step } = work;
  const field = asUser.checked ? userToken : masterToken;
  const advice = asUser.checked ? "Mint a token first." : "Enter the master token above.";
  isInUse = true;
  hint.textContent = "";
  const reply = await graphql(request, field.value);
  hint.textContent = field.value.trim() ? reply.hint : `${reply.hint} ${advice}`;

  const learnt = learn(reply.body.data);
  const isAboutOurUser = JSON.stringify(request).includes(work.known.userId ?? "no user");
  userToken.value = learnt.token ?? userToken.value;
  if (!isAboutOurUser) delete learnt.token;
  // A token, a code and an instance are one user's.
  if (learnt.userId || (isAboutOurUser && reply.body.data?.removeExternalUser)) work.known = { solutionId: work.known.solutionId };
  Object.assign(work.known, learnt);
  work.done[step] = !reply.hint;
  save();
  showWhatIsDead();
  return reply.body;
}

/**
 * Asks the control API, which leaves no trace in the journal and meets no fault.
 * @returns {Promise<string>} What the server no longer has of all that is kept here.
 */
async function findDead() {
  const { userId, token, instanceId } = work.known;
  if (!userId) return "";
  /** @type {{users: import("./dashboard-users.js").User[]}} */
  const { users } = await control("GET", `users?${new URLSearchParams({ search: userId, whole: "true" })}`);
  const user = users.find(({ id }) => id === userId);
  if (!user) return "The user from your earlier steps is gone, perhaps after a reset.";
  if (token && !user.accessTokens?.some((live) => live.token === token)) return "The user's token is no longer valid.";
  if (token && instanceId && !user.solutionInstances?.some(({ id }) => id === instanceId)) return "The instance from your earlier steps is gone.";
  return "";
}

/** @returns {Promise<void>} */
async function showWhatIsDead() {
  // Without the server or its token nothing is known, and the next run says why.
  const dead = await findDead().catch(() => "");
  find("span", HTMLElement, stale).textContent = dead;
  stale.hidden = !dead;
}

/** @returns {void} */
function switchToGraphiql() {
  save();
  editor.element.hidden = true;
  find("#use-graphiql", HTMLElement).hidden = true;
  editor = graphiqlEditor(setup);
  editor.element.hidden = false;
  editor.show(work.draft);
}

wizard.onclick = () => {
  const { instanceId = "", code = "" } = work.known;
  delete work.known.code;
  save();
  openWizard(instanceId, async () => code).catch((error) => (hint.textContent = messageOf(error)));
};
restore.onclick = () => {
  save();
  delete work.edits[work.step];
  pick(work.step);
};
fillId.onclick = () => {
  editor.show(withUserId(editor.read(), work.known.userId ?? ""));
  save();
};
find("#start-over", HTMLButtonElement).onclick = () => {
  work.known = {};
  work.done = {};
  userToken.value = "";
  stale.hidden = true;
  pick(0);
};

const arrival = loadGraphiql();
const setup = { run, sdl: await schemaText(), onEdit: save };
let editor = plainEditor(setup);
editor.element.addEventListener("input", () => (isInUse = true));
editor.element.hidden = false;
editor.show(work.draft);
userToken.value = work.userToken;
(work.asUser ? asUser : asMaster).checked = true;
find("#steps", HTMLElement).append(...items);
find(".toolbar", HTMLElement).oninput = save;
window.addEventListener("pagehide", save);
window.addEventListener("focus", showWhatIsDead);
window.addEventListener("pageshow", showWhatIsDead);
save();
showWhatIsDead();

if (await arrival) {
  // Switching unasked would interrupt somebody who has begun.
  if (isInUse) Object.assign(find("#use-graphiql", HTMLButtonElement), { hidden: false, onclick: switchToGraphiql });
  else switchToGraphiql();
}
