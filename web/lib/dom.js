// Builds the page from elements and text nodes. Nothing here parses markup, so a user's text stays text.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * An element that the page is known to have.
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {new () => T} [type]
 * @param {ParentNode} [root]
 * @returns {T}
 */
export function find(selector, type, root = document) {
  const element = root.querySelector(selector);
  if (!(element instanceof (type ?? HTMLElement))) throw new Error(`The page has no ${selector}.`);
  return /** @type {T} */ (element);
}

/** @param {string} id */
export function fromTemplate(id) {
  return document.importNode(find(`#${id}`, HTMLTemplateElement).content, true);
}

/**
 * A message from the server, with the parts between backticks set as code.
 * @param {string} message
 */
function prose(message) {
  return message.split("`").map((part, index) => (index % 2 ? html("code", {}, part) : part));
}

/**
 * Shows an error in its place, or clears the place. A request that was called off is not an error.
 * @param {HTMLElement} place
 * @param {unknown} [error]
 */
export function showError(place, error) {
  if (error instanceof DOMException && error.name === "AbortError") return;
  const message = error instanceof Error ? error.message : String(error ?? "");
  // An alert that is rewritten is read out again.
  if (place.textContent !== message.replaceAll("`", "")) place.replaceChildren(...prose(message));
  place.hidden = !message;
}

/**
 * Does the work of a card, which shows that it is busy and then any error.
 * @param {HTMLElement} card
 * @param {() => Promise<void>} work
 */
export async function inCard(card, work) {
  const place = find(".error", HTMLElement, card);
  showError(place);
  card.ariaBusy = "true";
  await work().catch((error) => showError(place, error));
  card.ariaBusy = "false";
}

/**
 * @param {HTMLElement} list
 * @param {Warning[]} warnings
 */
export function showWarnings(list, warnings) {
  list.replaceChildren(...warnings.map(({ message }) => html("li", {}, ...prose(message))));
}

/**
 * Calls `draw` now and whenever the element's size changes.
 * @param {Element} element
 * @param {AbortSignal} signal
 * @param {() => void} draw
 */
export function onResize(element, signal, draw) {
  const observer = new ResizeObserver(() => (element.isConnected ? draw() : observer.disconnect()));
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}

/**
 * @param {HTMLElement} button
 * @param {() => string} text
 */
export function copyOnClick(button, text) {
  const label = button.textContent;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = label), 1500);
    } catch {
      // Browsers keep the clipboard from pages that come over plain HTTP from another machine.
      prompt("Copy this:", text());
    }
  });
}
