// The playground's two editors: GraphiQL from a CDN, and a plain one that needs nothing.

import { parseExactly } from "./api.js";
import { find, make, messageOf } from "./dom.js";
import { keep, recall } from "./kept.js";

/** @typedef {{query: string, variables: string}} Draft */
/**
 * @typedef {object} Editor
 * @property {HTMLElement} element
 * @property {() => Draft} read
 * @property {(draft: Draft) => void} show Starts afresh, with an empty result.
 * @property {(draft: Draft) => void} write Changes the text, and leaves the result.
 */
/** @typedef {(request: object) => Promise<object>} Run */
/** @typedef {{run: Run, sdl: string, onEdit: () => void}} Setup */

const CDN = "https://cdn.jsdelivr.net/npm/";
/** In the order in which they must run. */
const FILES = {
  "graphiql@3.8.3/graphiql.min.css": "sha384-Mq3vbRBY71jfjQAt/DcjxUIYY33ksal4cgdRt9U/hNPvHBCaT2JfJ/PTRiPKf0aM",
  "react@18.3.1/umd/react.production.min.js": "sha384-DGyLxAyjq0f9SPpVevD6IgztCFlnMF6oW/XQGmfe+IsZ8TqEiDrcHkMLKI6fiB/Z",
  "react-dom@18.3.1/umd/react-dom.production.min.js": "sha384-gTGxhz21lVGYNMcdJOyq01Edg0jhn/c22nsx0kyqP0TxaV5WVdsSH1fSDUf5YJj1",
  "graphiql@3.8.3/graphiql.min.js": "sha384-HbRVEFG0JGJZeAHCJ9Xm2+tpknBQ7QZmNlO/DgZtkZ0aJSypT96YYGRNod99l9Ie",
};

/** @returns {Promise<boolean>} Whether all of GraphiQL arrived intact. */
export async function loadGraphiql() {
  const arrivals = Object.entries(FILES).map(([path, integrity]) => {
    const element = path.endsWith(".css")
      ? Object.assign(make("link", ""), { rel: "stylesheet", href: CDN + path })
      : Object.assign(make("script", ""), { async: false, src: CDN + path });
    return new Promise((onload, onerror) => {
      document.head.append(Object.assign(element, { integrity, crossOrigin: "anonymous", onload, onerror }));
    });
  });
  return Promise.all(arrivals).then(() => "GraphiQL" in window, () => false);
}

/** The playground keeps the draft itself, for both editors. */
const DRAFT_KEYS = /^graphiql:(query|variables|operationName|tabState)$/;

/** GraphiQL's history and settings. */
const storage = {
  getItem: (/** @type {string} */ key) => recall(key),
  setItem: (/** @type {string} */ key, /** @type {string} */ text) => DRAFT_KEYS.test(key) || keep(key, text),
  removeItem: (/** @type {string} */ key) => keep(key, null),
  clear: () => keep("graphiql:queries", null),
  length: 0,
};

/**
 * @param {Setup} setup
 * @returns {Editor}
 */
export function graphiqlEditor({ run, sdl, onEdit }) {
  const { React, ReactDOM, GraphiQL } = /** @type {any} */ (window);
  const element = find("#graphiql", HTMLElement);
  const root = ReactDOM.createRoot(element);
  const settings = {
    /** @type {Run} */
    fetcher(request) {
      // On a narrow screen the result is below the operation.
      element.querySelector(".graphiql-response")?.scrollIntoView({ block: "nearest" });
      // GraphiQL would show an error with its stack.
      return run(request).catch((error) => ({ error: messageOf(error) }));
    },
    // From the schema's text, so that completion needs no token and no fault can break it.
    schema: GraphiQL.GraphQL.buildSchema(sdl),
    storage,
    defaultEditorToolsVisibility: "variables",
    isHeadersEditorEnabled: false,
    disableTabs: true,
    onEditQuery: onEdit,
    onEditVariables: onEdit,
  };
  new MutationObserver(() => labelTextAreas(element)).observe(element, { childList: true, subtree: true });
  // CodeMirror would keep Tab for itself, and so trap the keyboard. Tab still picks a completion.
  element.addEventListener("keydown", (event) => event.key === "Tab" && !document.querySelector(".CodeMirror-hints") && event.stopPropagation(), true);
  const panes = { query: ".graphiql-query-editor", variables: ".graphiql-editor-tool" };
  /** GraphiQL reports an edit only after a pause, so we ask its editors. @type {(part: keyof Draft) => any} */
  const editorOf = (part) => /** @type {any} */ (element.querySelector(`${panes[part]} .CodeMirror`))?.CodeMirror;
  /** @type {() => Draft} */
  const read = () => ({ query: editorOf("query")?.getValue() ?? shown.query, variables: editorOf("variables")?.getValue() ?? shown.variables });
  let shown = { query: "", variables: "" };
  let key = 0;
  return {
    element,
    read,
    write(draft) {
      for (const part of /** @type {const} */ (["query", "variables"])) {
        if (read()[part] === draft[part]) continue;
        // Its editors start a moment after the rest of it.
        if (!editorOf(part)) return this.show(draft);
        editorOf(part).setValue(draft[part]);
      }
    },
    show(draft) {
      shown = draft;
      // A new key starts the editor afresh, with an empty result.
      ReactDOM.flushSync(() => root.render(React.createElement(GraphiQL, { ...settings, ...draft, key: ++key })));
    },
  };
}

/**
 * GraphiQL names its panes, but not the text areas in them.
 * @param {HTMLElement} element
 * @returns {void}
 */
function labelTextAreas(element) {
  for (const area of element.querySelectorAll("textarea:not([aria-label])")) {
    area.ariaLabel = area.closest("section")?.ariaLabel ?? "Editor";
  }
}

/**
 * @param {Setup} setup
 * @returns {Editor}
 */
export function plainEditor({ run, sdl, onEdit }) {
  const element = find("#plain", HTMLFormElement);
  const query = find("#query", HTMLTextAreaElement);
  const variables = find("#variables", HTMLTextAreaElement);
  const result = find("#result", HTMLOutputElement);
  find("#schema", HTMLElement).textContent = sdl;
  element.oninput = onEdit;
  /** @returns {Promise<string>} */
  const answer = async () => {
    try {
      const request = { query: query.value, variables: parseExactly(variables.value.trim() || "null") };
      return JSON.stringify(await run(request), null, 2);
    } catch (error) {
      return error instanceof SyntaxError ? `The variables are not JSON: ${error.message}` : messageOf(error);
    }
  };
  /** Counts runs and changes of step. An answer shows only if neither has come since its run. */
  let turn = 0;
  element.onsubmit = async (event) => {
    event.preventDefault();
    const mine = ++turn;
    result.value = "Waiting for the answer…";
    result.scrollIntoView({ block: "nearest" });
    const text = await answer();
    if (mine === turn) result.value = text;
  };
  element.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element.requestSubmit();
  };
  return {
    element,
    read: () => ({ query: query.value, variables: variables.value }),
    write(draft) {
      query.value = draft.query;
      variables.value = draft.variables;
    },
    show(draft) {
      turn++;
      element.reset();
      this.write(draft);
    },
  };
}
