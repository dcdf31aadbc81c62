// The controls of a form, each tied to one parameter of a draft.

import { html, onDrop } from "../lib/dom.js";
import { Stored } from "./draft.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./parameters.js").Field} Field */
/** @typedef {{box: HTMLElement, show: () => void}} Control `show` brings the control in line with the draft. */

/**
 * @param {HTMLElement} place
 * @param {Field[]} fields
 * @param {Draft} draft
 */
export function showFields(place, fields, draft) {
  for (const field of fields) {
    const make = field.kind === "file" ? fileSlot : field.kind === "tick" ? tickBox : entry;
    const { box, show } = make(field, draft);
    box.dataset.parameter = field.name;
    const update = () => {
      box.hidden = !draft.applies(field.name);
      show();
    };
    draft.addEventListener("change", update);
    update();
    place.append(box);
  }
}

/**
 * Says in each empty field what the server will use.
 * @param {HTMLElement} form
 * @param {Record<string, unknown>} params
 */
export function showDefaults(form, params) {
  for (const input of form.querySelectorAll("input[type=number]")) {
    const value = params[input.getAttribute("name") ?? ""];
    input.setAttribute("placeholder", typeof value === "number" ? String(Number(value.toPrecision(4))) : "");
  }
  for (const { name, options, value } of form.querySelectorAll("select")) {
    if (!options[0].text.startsWith("Automatic")) continue;
    // Any transform makes the family Gaussian, whatever kind the values are.
    const isMoot = name === "family" && (params.transform ?? "none") !== "none";
    const used = [...options].find((option) => !value && !isMoot && option.value === String(params[name]));
    options[0].text = used ? `Automatic: ${used.text}` : "Automatic";
  }
}

/**
 * The hint, after the API's name for the field, which the server's messages speak of.
 * @param {Field} field
 */
function note({ name, label, hint = "" }) {
  return html("small", {}, label === name ? "" : html("code", {}, name), ` ${hint}`);
}

/** @param {Field} field */
function naming({ name, label, hint = "" }) {
  return { name, "aria-label": label, "aria-description": hint };
}

/**
 * @param {Field} field
 * @param {Draft} draft
 * @returns {Control}
 */
function entry(field, draft) {
  const { name, kind } = field;
  const input = emptyInput(field);
  const separator = kind === "list" ? "," : kind === "lines" ? "\n" : undefined;
  const items = () => input.value.split(separator ?? "").map((item) => item.trim());
  const read = () => (separator ? items().filter(Boolean) : input.value);
  input.addEventListener("input", () => draft.set({ [name]: read() }));
  const show = () => {
    const value = separator ? draft.list(name) : draft.text(name);
    // What is being typed is left as it is.
    if (String(value) === String(read())) return;
    const text = Array.isArray(value) ? value.join(separator) : value;
    const isUnlisted = input instanceof HTMLSelectElement && ![...input.options].some(({ value }) => value === text);
    if (isUnlisted && text) input.append(html("option", { value: text }, text));
    input.value = text;
  };
  return { box: html("label", { class: "field" }, field.label, input, note(field)), show };
}

/** @param {Field} field */
function emptyInput(field) {
  const { kind } = field;
  if (typeof kind === "object") {
    const options = Object.entries(kind).map(([value, text]) => html("option", { value }, text));
    return html("select", naming(field), ...options);
  }
  if (kind === "lines") return html("textarea", { ...naming(field), rows: 1, spellcheck: "false" });
  return html("input", { ...naming(field), ...(kind === "number" ? { type: kind, step: "any" } : { type: "text" }) });
}

/**
 * @param {Field} field
 * @param {Draft} draft
 * @returns {Control}
 */
function tickBox(field, draft) {
  const input = html("input", { ...naming(field), type: "checkbox" });
  input.addEventListener("change", () => draft.set({ [field.name]: input.checked ? "true" : undefined }));
  return {
    box: html("label", { class: "field tick" }, html("span", { class: "check" }, input, field.label), note(field)),
    show: () => (input.checked = draft.text(field.name) === "true"),
  };
}

/**
 * A place to drop a file or to choose one.
 * @param {Field} field
 * @param {Draft} draft
 * @returns {Control}
 */
function fileSlot(field, draft) {
  const input = html("input", { ...naming(field), type: "file", class: "unseen" });
  const content = html("span");
  const clear = html("button", { type: "button", class: "quiet", "aria-label": `Remove: ${field.label}` }, "Remove");
  const slot = html("div", { class: "slot" }, html("label", {}, input, content), clear);
  const status = html("p", { class: "status", role: "status" });
  const box = html("div", { class: "field" }, field.label, slot, note(field), status);
  const take = (/** @type {File | undefined} */ file) => file && draft.set({ [field.name]: file });
  onDrop(box, take);
  input.addEventListener("change", () => {
    take(input.files?.[0]);
    // Otherwise the same file, once corrected, could not be chosen again.
    input.value = "";
  });
  clear.addEventListener("click", () => {
    draft.set({ [field.name]: undefined });
    input.focus();
  });
  const show = () => {
    const value = draft.values.get(field.name);
    const title = value instanceof File ? value.name : value instanceof Stored ? "As in the earlier job" : "";
    content.textContent = title || "Drop or choose a file";
    slot.classList.toggle("filled", Boolean(title));
    clear.hidden = !title;
  };
  return { box, show };
}
