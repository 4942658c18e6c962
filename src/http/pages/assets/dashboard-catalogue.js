// The dashboard's solutions, services and connectors.

import { drawValue, find, make, showList } from "./dom.js";

/** @typedef {{externalId: string, title: string, defaultValue?: unknown, rawDefaultValue?: string, hidden: boolean, required?: boolean}} Slot */
/** @typedef {{id: string, title: string, configSlots: Slot[], authSlots: Slot[], workflows: {id: string, name: string, webhook: boolean}[]}} Solution */
/** @typedef {{id: string, title: string, environments: {id: string, title: string}[]}} Service */
/** @typedef {{solutions: Solution[], services: Service[], connectors: Record<string, string[]>}} Catalogue */

/**
 * @param {string} title
 * @param {string} kind
 * @param {...HTMLElement} parts
 * @returns {HTMLElement}
 */
function drawEntry(title, kind, ...parts) {
  return make("details", "item", make("summary", "", make("div", "row", make("b", "", title), make("span", "tag end", kind))), ...parts);
}

/**
 * @param {string} kind
 * @param {Slot} slot
 * @returns {HTMLElement}
 */
function drawSlot(kind, { externalId, title, defaultValue, rawDefaultValue, hidden, required }) {
  const usual = rawDefaultValue ?? JSON.stringify(defaultValue);
  const traits = [kind, hidden && "hidden", required && "required", usual && `by default ${usual.slice(0, 60)}`];
  return drawValue(`${title} (${traits.filter(Boolean).join(", ")})`, externalId);
}

/**
 * @param {Solution} solution
 * @returns {HTMLElement}
 */
function drawSolution({ id, title, configSlots, authSlots, workflows }) {
  return drawEntry(
    title,
    "solution",
    drawValue("solutionId", id),
    ...configSlots.map((slot) => drawSlot("config slot", slot)),
    ...authSlots.map((slot) => drawSlot("auth slot", slot)),
    ...workflows.map((workflow) => drawValue(`${workflow.name} (workflow${workflow.webhook ? " with a trigger URL" : ""})`, workflow.id)),
  );
}

/**
 * @param {Catalogue} catalogue
 * @returns {void}
 */
export function showCatalogue({ solutions, services, connectors }) {
  /** @type {(service: Service) => HTMLElement} */
  const drawService = ({ id, title, environments }) =>
    drawEntry(title, "service", drawValue("serviceId", id), ...environments.map((one) => drawValue(`${one.title} (environment)`, one.id)));
  /** @type {(connector: [string, string[]]) => HTMLElement} */
  const drawConnector = ([name, operations]) => drawEntry(name, "connector", ...operations.map((operation) => drawValue("operation", operation)));
  showList(find("#solutions", HTMLElement), solutions, drawSolution, "No solutions. They come from the seed.", ({ id }) => id);
  showList(find("#services", HTMLElement), services, drawService, "No services.", ({ id }) => id);
  showList(find("#connectors", HTMLElement), Object.entries(connectors), drawConnector, "No connectors.", ([name]) => name);
}
