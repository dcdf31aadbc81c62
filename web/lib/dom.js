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

/** The latest work of each card. Earlier work may end while that goes on. @type {WeakMap<HTMLElement, unknown>} */
const pending = new WeakMap();

/**
 * Does the work of a card, which shows that it is busy and then any error.
 * @param {HTMLElement} card
 * @param {() => Promise<void>} work
 */
export async function inCard(card, work) {
  const place = find(".error", HTMLElement, card);
  showError(place);
  card.ariaBusy = "true";
  pending.set(card, work);
  await work().catch((error) => showError(place, error));
  if (pending.get(card) === work) card.ariaBusy = "false";
}

/**
 * @param {Attributes} attributes
 * @param {() => void} act
 * @param {(Node | string)[]} children
 */
export function button(attributes, act, ...children) {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", act);
  return element;
}

/**
 * Shows a dialog that asks whether to delete something, and gives the answer.
 * @param {HTMLDialogElement} dialog
 * @param {string} name
 */
export async function confirmDeletion(dialog, name) {
  find(".name", HTMLElement, dialog).textContent = name;
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => (dialog.onclose = resolve));
  return dialog.returnValue === "delete";
}

/**
 * @param {HTMLElement} list
 * @param {Warning[]} warnings
 * @param {(warning: Warning) => {label: string, act: () => void}[]} [waysOut] The buttons under a warning.
 */
export function showWarnings(list, warnings, waysOut = () => []) {
  const items = warnings.map((warning) => {
    const buttons = waysOut(warning).map(({ label, act }) => button({}, act, label));
    const actions = buttons.length ? html("div", { class: "actions" }, ...buttons) : "";
    return html("li", {}, html("p", {}, ...prose(warning.message)), actions);
  });
  list.replaceChildren(...items);
}

/**
 * @param {string} selector
 * @param {() => void} act
 */
export function onSubmit(selector, act) {
  find(selector).addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}

/**
 * Takes a file that is dropped on an element, and keeps it from the elements around it.
 * @param {HTMLElement} element
 * @param {(file: File | undefined) => void} take
 * @param {AbortSignal} [signal]
 */
export function onDrop(element, take, signal) {
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    const listen = (/** @type {DragEvent} */ event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      element.classList.toggle("over", type === "dragover");
      if (type === "drop") take(event.dataTransfer.files[0]);
    };
    element.addEventListener(type, listen, { signal });
  }
}

/**
 * Replaces the options of a menu, and picks one.
 * @param {HTMLSelectElement} select
 * @param {string[][]} choices Pairs of a value and its label.
 * @param {string} [chosen] The first, if it is not among them.
 */
export function setChoices(select, choices, chosen) {
  select.replaceChildren(...choices.map(([value, label]) => html("option", { value }, label)));
  select.selectedIndex = Math.max(
    0,
    choices.findIndex(([value]) => value === chosen),
  );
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
 * @param {HTMLElement} control
 * @param {() => string} text
 */
export function copyOnClick(control, text) {
  const label = control.textContent;
  control.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text());
      control.textContent = "Copied";
      setTimeout(() => (control.textContent = label), 1500);
    } catch {
      // Browsers keep the clipboard from pages that come over plain HTTP from another machine.
      prompt("Copy this:", text());
    }
  });
}
