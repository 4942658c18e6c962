// The playground: steps, the token switch and hints, around either editor.

import { graphql, masterToken, mint, openWizard, schemaText } from "./api.js";
import { addUser, afterReply, describe, findDead, switchedTo } from "./current-user.js";
import { button, find, make, messageOf } from "./dom.js";
import { graphiqlEditor, loadGraphiql, plainEditor } from "./editors.js";
import { keep, recall } from "./kept.js";
import { hasPlaceholder, withIds, withMarks, withoutPlaceholders } from "./placeholders.js";
import { STEPS } from "./steps.js";

/** @import { Known, Part } from "./current-user.js" */
/** @import { Draft, Editor, Run } from "./editors.js" */
/**
 * All that a reload must not lose. Its texts have marks in place of the current ids.
 * @typedef {object} Work
 * @property {number} step
 * @property {Draft} draft What the editor shows.
 * @property {Record<number, Partial<Draft> & {asUser?: boolean}>} edits What the user typed and chose in each step.
 * @property {[string, Known][]} accounts What is known in each account, by its master token.
 * @property {boolean} wantsPlainEditor
 */

const asUser = find("#as-user", HTMLInputElement);
const asMaster = find("#as-master", HTMLInputElement);
const userToken = find("#user-token", HTMLInputElement);
const hint = find("#hint", HTMLElement);
const about = find("#about", HTMLElement);
const stale = find("#stale", HTMLElement);
const wizard = find("#open-wizard", HTMLButtonElement);
const restore = find("#restore", HTMLButtonElement);
const fillId = find("#fill-id", HTMLButtonElement);
const switchEditor = find("#switch-editor", HTMLButtonElement);
const items = STEPS.map((step, index) => make("li", "", button(step.title, () => pick(index))));

/** @type {Work} */
const work = { step: 0, draft: template(0), edits: {}, accounts: [], wantsPlainEditor: false, ...JSON.parse(recall("playground") ?? "{}") };
let account = masterToken.value.trim();
let known = new Map(work.accounts).get(account) ?? {};
let isInUse = false;
/** Counts runs and changes of step. A hint shows only if neither has come since its run. */
let turn = 0;
/** What the note in `about` describes, or soon will. */
let described = "";

/** What to say of each thing that can die, and how to go on. @type {Record<Part, [string, string, () => unknown]>} */
const RECOVERIES = {
  user: ["The user from your earlier steps is gone, perhaps after a reset.", "Start over", startOver],
  token: ["The user's token is no longer valid.", "Get a new token", () => renew("token")],
  code: ["The wizard's code has expired, or was used.", "Get a new code", () => renew("code")],
  instanceId: ["The instance from your earlier steps is gone.", "Forget it", () => follow({ ...known, instanceId: undefined })],
};

/**
 * @param {number} index
 * @returns {Draft}
 */
function template(index) {
  const { query, variables } = STEPS[index];
  return { query, variables: variables ? JSON.stringify(variables(), null, 2) : "" };
}

/**
 * Takes in what the user has changed, keeps it, and brings the controls up to date.
 * @returns {void}
 */
function save() {
  const [typed, shown] = [editor.read(), withIds(work.draft, known)];
  const marked = withMarks(typed, known);
  for (const part of /** @type {const} */ (["query", "variables"])) {
    if (typed[part] === shown[part]) continue;
    work.draft[part] = marked[part];
    work.edits[work.step] = { ...work.edits[work.step], [part]: marked[part] };
  }
  work.accounts = work.accounts.filter(([token]) => token !== account);
  if (Object.values(known).some(Boolean)) work.accounts.push([account, known]);
  keep("playground", JSON.stringify(work));

  items.forEach((item, index) => {
    find("button", HTMLElement, item).ariaCurrent = index === work.step ? "step" : null;
    item.classList.toggle("done", known.done?.[index] === true);
  });
  find("#current-user", HTMLElement).replaceChildren(make("b", "", known.name ?? "None yet"), known.isRemoved ? ", removed " : " ", make("code", "muted", known.userId));
  wizard.hidden = !(known.code && known.instanceId);
  restore.hidden = !work.edits[work.step];
  find("#placeholder", HTMLElement).hidden = !hasPlaceholder(typed);
  fillId.textContent = known.userId ? "Put in the current user's id" : "Add a user and put in their id";
  showWhomItIsAbout();
}

/** @returns {Promise<void>} */
async function showWhomItIsAbout() {
  const { query, variables } = editor.read();
  const [text, token] = [`${query} ${variables}`, asUser.checked ? userToken.value.trim() : ""];
  const subject = JSON.stringify([text, token, account, known]);
  if (subject === described) return;
  described = subject;
  const { note, isAboutOther } = await describe(text, token, known);
  if (subject !== described) return;
  about.textContent = note;
  about.classList.toggle("quiet", !isAboutOther);
}

/** @returns {void} */
function showTokenChoice() {
  ((work.edits[work.step]?.asUser ?? STEPS[work.step].asUser) ? asUser : asMaster).checked = true;
}

/**
 * Changes what is known. The open step follows at once, and the others when they are picked.
 * @param {Known} next
 * @param {string} [nextAccount]
 * @returns {void}
 */
function follow(next, nextAccount = account) {
  save();
  [known, account] = [next, nextAccount];
  userToken.value = known.token ?? "";
  editor.write(withIds(work.draft, known));
  save();
}

/**
 * @param {number} index
 * @returns {void}
 */
function pick(index) {
  save();
  work.step = index;
  const { query, variables } = { ...template(index), ...work.edits[index] };
  work.draft = { query, variables };
  showTokenChoice();
  turn++;
  hint.textContent = "";
  editor.show(withIds(work.draft, known));
  save();
}

/** @type {Run} */
async function run(request) {
  const [step, runsIn, runsFor, isAsUser] = [work.step, account, known.userId, asUser.checked];
  const token = (isAsUser ? userToken : masterToken).value;
  const mine = ++turn;
  isInUse = true;
  hint.textContent = "";
  save();
  const reply = await graphql(request, token);

  // Without the master token nothing can be checked, and so nothing is kept.
  const { known: next, hasCreated } = await afterReply(known, request, reply.body.data).catch(() => ({ known, hasCreated: false }));
  if (runsIn === account && (hasCreated || runsFor === known.userId)) {
    const isDone = STEPS[step].status ? reply.status === STEPS[step].status : !reply.hint;
    follow({ ...next, done: { ...next.done, [step]: isDone } });
  }
  const notes = [reply.hint];
  if (!token.trim()) notes.push(isAsUser ? "Mint a token first." : "Enter the master token above.");
  if (hasCreated && !next.userId) notes.push("You did not select the new user's userId, so there is no current user.");
  if (mine === turn) hint.textContent = notes.join(" ").trim();
  showWhatIsDead();
  return reply.body;
}

/** @returns {Promise<void>} */
async function showWhatIsDead() {
  const checked = known;
  // Without the server or its token nothing is known, and the next run says why.
  const dead = await findDead(checked).catch(() => undefined);
  if (checked !== known) return;
  stale.hidden = !dead;
  if (!dead) return;
  const [text, label, recover] = RECOVERIES[dead];
  find("span", HTMLElement, stale).textContent = text;
  Object.assign(find("button", HTMLElement, stale), { textContent: label, onclick: () => act(recover) });
}

/**
 * Runs what a button does, and shows its error.
 * @param {() => unknown} action
 * @returns {Promise<void>}
 */
async function act(action) {
  turn++;
  hint.textContent = "";
  try {
    await action();
  } catch (error) {
    hint.textContent = messageOf(error);
  }
  await showWhatIsDead();
}

/** @returns {void} */
function startOver() {
  follow({});
  pick(0);
}

/**
 * @param {"token" | "code"} part
 * @returns {Promise<void>}
 */
async function renew(part) {
  follow({ ...known, [part]: await mint(part, known.userId ?? "") });
}

/** @returns {Promise<void>} */
async function switchToNewUser() {
  follow(switchedTo(await addUser(), known));
}

/**
 * @param {Editor} next
 * @returns {void}
 */
function useEditor(next) {
  editor.element.hidden = true;
  editor = next;
  editor.element.hidden = false;
  editor.show(withIds(work.draft, known));
  switchEditor.textContent = editor === plain ? "Switch to GraphiQL" : "Use the plain editor";
  find("#keys", HTMLElement).hidden = editor === plain;
  save();
}

wizard.onclick = () => {
  /** @returns {Promise<string>} */
  const spendCode = async () => {
    const { userId, code = "" } = known;
    if (await findDead({ userId, code })) throw new Error("The wizard cannot open with that code.");
    follow({ ...known, code: undefined });
    return code;
  };
  act(() => openWizard(known.instanceId ?? "", spendCode));
};
restore.onclick = () => {
  save();
  delete work.edits[work.step];
  pick(work.step);
};
fillId.onclick = () =>
  act(async () => {
    if (!known.userId) await switchToNewUser();
    editor.write(withoutPlaceholders(editor.read(), known.userId ?? ""));
    save();
  });
find("#new-user", HTMLButtonElement).onclick = () => act(switchToNewUser);

const arrival = loadGraphiql();
const setup = { run, sdl: await schemaText(), onEdit: save };
const plain = plainEditor(setup);
let editor = plain;
plain.element.addEventListener("input", () => (isInUse = true));
showTokenChoice();
find("#steps", HTMLElement).append(...items);
useEditor(plain);
follow(known);
userToken.oninput = () => (known = { ...known, token: userToken.value.trim() });
asUser.oninput = asMaster.oninput = () => (work.edits[work.step] = { ...work.edits[work.step], asUser: asUser.checked });
find(".toolbar", HTMLElement).oninput = save;
masterToken.addEventListener("input", () => {
  const typed = masterToken.value.trim();
  follow(new Map(work.accounts).get(typed) ?? {}, typed);
  stale.hidden = true;
});
window.addEventListener("pagehide", save);
window.addEventListener("focus", showWhatIsDead);
window.addEventListener("pageshow", showWhatIsDead);
showWhatIsDead();

if (await arrival) {
  const graphiql = graphiqlEditor(setup);
  switchEditor.hidden = false;
  switchEditor.onclick = () => {
    save();
    work.wantsPlainEditor = editor === graphiql;
    useEditor(work.wantsPlainEditor ? plain : graphiql);
  };
  // Switching unasked would interrupt somebody who has begun.
  if (!isInUse && !work.wantsPlainEditor) useEditor(graphiql);
}
