// Finding and making elements. Text is only ever added as text.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} [within]
 * @returns {T}
 */
export function find(selector, type, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {...(Node | string | false | null | undefined)} children Empty ones are left out.
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @param {string} label
 * @param {() => unknown} action
 * @returns {HTMLButtonElement}
 */
export function button(label, action) {
  return Object.assign(make("button", "", label), { type: "button", onclick: action });
}

/**
 * The rows that the user is reading: those that they opened or selected text in, or else those that they scrolled to.
 * @param {Element} list
 * @returns {Element[]}
 */
export function heldIn(list) {
  const selection = getSelection();
  const rows = [...list.children];
  const picked = rows.filter((row) => row.matches("[open]") || (selection?.isCollapsed === false && row.contains(selection.anchorNode)));
  if (picked.length > 0 || list.scrollTop === 0) return picked;
  const frame = list.getBoundingClientRect();
  return rows.filter((row) => row.getBoundingClientRect().bottom > frame.top && row.getBoundingClientRect().top < frame.bottom);
}

/** Each list's elements by key, with the JSON that they show. @type {WeakMap<Element, Map<string, {json: string, element: Element}>>} */
const drawn = new WeakMap();

/**
 * Shows a list. An item keeps its element, and with it the focus, the selection and whether it is open.
 * @template T
 * @param {Element} list
 * @param {T[]} items
 * @param {(item: T) => Element} draw
 * @param {string} whenEmpty
 * @param {(item: T) => string} [keyOf] What stays the same when an item changes.
 * @returns {void}
 */
export function showList(list, items, draw, whenEmpty, keyOf = (item) => JSON.stringify(item)) {
  const before = drawn.get(list);
  /** @type {Map<string, {json: string, element: Element}>} */
  const now = new Map();
  for (const item of items) {
    const json = JSON.stringify(item);
    let key = keyOf(item);
    while (now.has(key)) key += "+";
    const old = before?.get(key);
    const element = old?.element ?? draw(item);
    if (old && old.json !== json) update(element, draw(item));
    now.set(key, { json, element });
  }
  if (items.length === 0) now.set(whenEmpty, before?.get(whenEmpty) ?? { json: "", element: make("p", "empty", whenEmpty) });
  drawn.set(list, now);
  arrange(list, [...now.values()].map(({ element }) => element));
}

/**
 * Changes a node that is on the page until it shows what another does. Children are told apart by
 * their `data-key`, and otherwise by their order.
 * @param {Node} shown
 * @param {Node} wanted
 * @returns {void}
 */
function update(shown, wanted) {
  if (!(shown instanceof HTMLElement && wanted instanceof HTMLElement)) {
    if (shown.nodeValue !== wanted.nodeValue) shown.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of shown.getAttributeNames()) if (name !== "open" && !wanted.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of wanted.attributes) shown.setAttribute(name, value);
  shown.onclick = wanted.onclick;
  /** @type {(node: Node) => string} */
  const kindOf = (node) => `${node.nodeName} ${node instanceof HTMLElement && node.dataset.key}`;
  const unused = [...shown.childNodes];
  const children = [...wanted.childNodes].map((child) => {
    const index = unused.findIndex((old) => kindOf(old) === kindOf(child));
    if (index < 0) return child;
    const [old] = unused.splice(index, 1);
    update(old, child);
    return old;
  });
  arrange(shown, children);
}

/**
 * Makes these the children, and moves none that need not move.
 * @param {Element} parent
 * @param {ChildNode[]} children
 * @returns {void}
 */
function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.childNodes]) if (!wanted.has(child)) child.remove();
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) next = child.nextSibling;
    else parent.insertBefore(child, next);
  }
}

/**
 * @template {HTMLElement} T
 * @param {string} key What the element stands for, whatever else in it changes.
 * @param {T} element
 * @returns {T}
 */
export function keyed(key, element) {
  element.dataset.key = key;
  return element;
}

/**
 * @param {string} label
 * @returns {HTMLElement} It copies the code beside it.
 */
export function copyButton(label) {
  const copy = Object.assign(make("button", "", "Copy"), { type: "button", ariaLabel: `Copy ${label}` });
  copy.onclick = ({ currentTarget }) => {
    const source = find("code", HTMLElement, /** @type {Element} */ (currentTarget).parentNode ?? document);
    // The selection shows what was copied. Outside localhost and HTTPS there is no clipboard, and
    // the user copies it.
    getSelection()?.selectAllChildren(source);
    navigator.clipboard?.writeText(source.textContent ?? "").catch(() => {});
  };
  return copy;
}

/**
 * @param {string} label
 * @param {string} text
 * @returns {HTMLElement}
 */
export function drawValue(label, text) {
  return keyed(label, make("div", "value", make("span", "", make("span", "muted", label), " ", make("code", "", text)), copyButton(label)));
}

/**
 * @param {unknown} error
 * @returns {string}
 */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
