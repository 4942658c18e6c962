// The playground: steps, the token switch and hints, around either editor.

import { graphql, masterToken, openWizard, schemaText } from "./api.js";
import { button, find, make, messageOf } from "./dom.js";
import { graphiqlEditor, loadGraphiql, plainEditor } from "./editors.js";
import { STEPS, learn } from "./steps.js";

/** @typedef {import("./editors.js").Editor} Editor */

const CDN_PATIENCE_MS = 1500;
const asUser = find("#as-user", HTMLInputElement);
const userToken = find("#user-token", HTMLInputElement);
const hint = find("#hint", HTMLElement);
const wizard = find("#open-wizard", HTMLButtonElement);
const items = STEPS.map((step, index) => make("li", "", button(step.title, () => pick(index))));
/** @type {import("./steps.js").Known} */
const known = {};
let picked = 0;

/**
 * @param {number} index
 * @returns {void}
 */
function pick(index) {
  const step = STEPS[index];
  picked = index;
  items.forEach((item, at) => (find("button", HTMLElement, item).ariaCurrent = at === index ? "step" : null));
  (step.asUser ? asUser : find("#as-master", HTMLInputElement)).checked = true;
  hint.textContent = "";
  editor.show({ query: step.query, variables: step.variables ? JSON.stringify(step.variables(known), null, 2) : "" });
}

/** @type {import("./editors.js").Run} */
async function run(request) {
  const [item, field] = [items[picked], asUser.checked ? userToken : masterToken];
  const advice = asUser.checked ? "Mint a token first." : "Enter the master token above.";
  hint.textContent = "";
  const reply = await graphql(request, field.value);
  hint.textContent = field.value.trim() ? reply.hint : `${reply.hint} ${advice}`;
  const learnt = learn(reply.body.data);
  Object.assign(known, learnt);
  userToken.value = learnt.token ?? userToken.value;
  wizard.hidden = !(known.code && known.instanceId);
  item.classList.toggle("done", !reply.hint);
  return reply.body;
}

wizard.onclick = () => {
  const { instanceId = "", code = "" } = known;
  delete known.code;
  wizard.hidden = true;
  openWizard(instanceId, async () => code).catch((error) => (hint.textContent = messageOf(error)));
};

const arrival = loadGraphiql();
const patience = new Promise((resolve) => setTimeout(resolve, CDN_PATIENCE_MS, false));
const sdl = await schemaText();
const inTime = await Promise.race([arrival, patience]);
/** @type {Editor} */
let editor = (inTime ? graphiqlEditor : plainEditor)(run, sdl);
find("#loading", HTMLElement).hidden = true;
find("#steps", HTMLElement).append(...items);
editor.element.hidden = false;
pick(0);

// Swapping editors unasked could interrupt somebody who has begun to type.
if (!inTime && (await arrival)) {
  const offer = find("#use-graphiql", HTMLButtonElement);
  offer.hidden = false;
  offer.onclick = () => {
    const draft = editor.read();
    offer.hidden = editor.element.hidden = true;
    editor = graphiqlEditor(run, sdl);
    editor.element.hidden = false;
    editor.show(draft);
  };
}
