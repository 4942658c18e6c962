// The playground's two editors: GraphiQL from a CDN, and a plain one that needs nothing.

import { find, make, messageOf } from "./dom.js";

/** @typedef {{query: string, variables: string}} Draft */
/** @typedef {{show: (draft: Draft) => void, read: () => Draft, element: HTMLElement}} Editor */
/** @typedef {(request: object) => Promise<object>} Run */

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

/**
 * @param {Run} run
 * @param {string} sdl
 * @returns {Editor}
 */
export function graphiqlEditor(run, sdl) {
  const { React, ReactDOM, GraphiQL } = /** @type {any} */ (window);
  const element = find("#graphiql", HTMLElement);
  const root = ReactDOM.createRoot(element);
  const fixed = {
    fetcher: run,
    // From the schema's text, so that completion needs no token and no fault can break it.
    schema: GraphiQL.GraphQL.buildSchema(sdl),
    // Nothing is kept: ids from an earlier visit would be stale.
    storage: { getItem: () => null, setItem() {}, removeItem() {}, clear() {}, length: 0 },
    defaultEditorToolsVisibility: "variables",
    isHeadersEditorEnabled: false,
    disableTabs: true,
    onEditQuery: (/** @type {string} */ query) => (current.query = query),
    onEditVariables: (/** @type {string} */ variables) => (current.variables = variables),
  };
  let current = { query: "", variables: "" };
  let key = 0;
  return {
    element,
    read: () => current,
    show(draft) {
      current = { ...draft };
      // A new key starts the editor afresh, with an empty result.
      ReactDOM.flushSync(() => root.render(React.createElement(GraphiQL, { ...fixed, ...draft, key: ++key })));
    },
  };
}

/**
 * @param {Run} run
 * @param {string} sdl
 * @returns {Editor}
 */
export function plainEditor(run, sdl) {
  const element = find("#plain", HTMLFormElement);
  const query = find("#query", HTMLTextAreaElement);
  const variables = find("#variables", HTMLTextAreaElement);
  const result = find("#result", HTMLOutputElement);
  find("#schema", HTMLElement).textContent = sdl;
  element.onsubmit = async (event) => {
    event.preventDefault();
    try {
      const request = { query: query.value, variables: JSON.parse(variables.value.trim() || "null") };
      result.value = JSON.stringify(await run(request), null, 2);
    } catch (error) {
      result.value = error instanceof SyntaxError ? `The variables are not JSON: ${error.message}` : messageOf(error);
    }
  };
  element.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element.requestSubmit();
  };
  return {
    element,
    read: () => ({ query: query.value, variables: variables.value }),
    show(draft) {
      element.reset();
      query.value = draft.query;
      variables.value = draft.variables;
    },
  };
}
