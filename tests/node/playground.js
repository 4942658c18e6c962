// Drives the playground in either editor.

import { answerFromPackages } from "./browser.js";

export const CDN = "https://cdn.jsdelivr.net/**";
export const FORMS = {
  GraphiQL: { cdn: answerFromPackages, run: ".graphiql-execute-button", result: ".result-window", query: ".graphiql-query-editor .CodeMirror" },
  "the built-in editor": { cdn: (route) => route.abort(), run: "#plain .primary", result: "#result", query: "#query" },
};

export async function open(form, { mock, context, page }) {
  await context.route(CDN, form.cdn);
  await page.goto(mock.graphqlUrl);
  const editor = page.locator(form.query);
  await editor.waitFor();
  const pick = (title) => page.getByRole("button", { name: title }).click();
  const run = async (expected) => {
    await page.locator(form.run).click();
    await page.locator(form.result).getByText(expected).first().waitFor();
  };
  return {
    pick,
    run,
    step: (title, expected) => pick(title).then(() => run(expected)),
    query: () => editor.waitFor().then(() => editor.evaluate((element) => element.CodeMirror?.getValue() ?? element.value)),
    async type(text) {
      await editor.click();
      await page.keyboard.press("Control+A");
      await page.keyboard.insertText(text);
    },
  };
}
