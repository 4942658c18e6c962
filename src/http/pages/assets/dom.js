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
 * Shows a list. An unchanged item keeps its element, and one that the user holds keeps its place.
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
    const element = old?.json === json ? old.element : draw(item);
    if (old?.element.matches("[open]")) element.toggleAttribute("open", true);
    now.set(key, { json, element });
  }
  if (items.length === 0) now.set(whenEmpty, before?.get(whenEmpty) ?? { json: "", element: make("p", "empty", whenEmpty) });
  drawn.set(list, now);
  arrange(list, [...now.values()].map(({ element }) => element));
}

/**
 * Makes these the list's children, and scrolls so that a held one does not move on the screen.
 * @param {Element} list
 * @param {Element[]} elements
 * @returns {void}
 */
function arrange(list, elements) {
  const wanted = new Set(elements);
  const held = heldIn(list).find((child) => wanted.has(child));
  const top = held?.getBoundingClientRect().top ?? 0;
  for (const child of [...list.children]) if (!wanted.has(child)) child.remove();
  let next = list.firstElementChild;
  for (const element of elements) {
    if (element === next) next = element.nextElementSibling;
    else list.insertBefore(element, next);
  }
  if (!held) return;
  for (const scroller of [list, window]) scroller.scrollBy(0, held.getBoundingClientRect().top - top);
}

/**
 * @param {unknown} error
 * @returns {string}
 */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
