// The control for `subset`: a menu of the sample columns, and for each that is chosen, its values to tick.

import { button, find, html } from "../lib/dom.js";
import { shorten, whole } from "../lib/format.js";
import { ColumnMenu } from "./menus.js";

/** @typedef {import("./draft.js").Draft} Draft */

const LONGEST_VALUE = 40;

/**
 * The values that a draft keeps, by column.
 * @param {Draft} draft
 * @returns {Map<string, string[]>}
 */
export function subsetOf(draft) {
  return new Map(Object.entries(JSON.parse(draft.text("subset") || "{}")));
}

/**
 * The value of `subset` for a draft.
 * @param {[string, string[]][]} entries
 */
export function subsetText(entries) {
  return entries.length ? JSON.stringify(Object.fromEntries(entries)) : undefined;
}

export class SubsetPicker {
  /** @type {Column[]} */
  columns = [];
  /** The columns whose values are on show. One with no value chosen yet is not in the draft. @type {Set<string>} */
  open = new Set();
  drawn = "";
  menu = new ColumnMenu(find("#subset select", HTMLSelectElement));

  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.menu.select.addEventListener("change", () => {
      this.open.add(this.menu.select.value);
      this.menu.search.value = "";
      this.show(this.columns);
    });
  }

  /** @param {Column[]} columns */
  show(columns) {
    this.columns = columns;
    const subset = subsetOf(this.draft);
    const isOpen = (/** @type {Column} */ { name }) => subset.has(name) || this.open.has(name);
    const shown = columns.filter(isOpen);
    this.open = new Set(shown.map(({ name }) => name));
    this.menu.show(new Map(columns.filter((column) => !isOpen(column)).map(({ name }) => [name, name])), "");
    find("#subset").hidden = !columns.length;
    // Boxes that are drawn again would lose the focus.
    if (this.drawn === JSON.stringify(shown)) return;
    this.drawn = JSON.stringify(shown);
    find("#subset-values").replaceChildren(...shown.map((column) => this.values(column, subset.get(column.name))));
  }

  /**
   * @param {string} name
   * @param {string[] | undefined} values `undefined` keeps every sample.
   */
  keep(name, values) {
    const subset = subsetOf(this.draft);
    if (values) subset.set(name, values);
    else subset.delete(name);
    this.draft.set({ subset: subsetText([...subset]) });
  }

  /**
   * @param {Column} column
   * @param {string[] | undefined} kept
   */
  values(column, kept) {
    const { name, levels, values = [] } = column;
    const remove = () => {
      this.open.delete(name);
      this.keep(name, undefined);
      this.show(this.columns);
      this.menu.select.focus();
    };
    const isListed = values.length === levels && (kept ?? []).every((own) => values.some(({ value }) => value === own));
    return html(
      "fieldset",
      {},
      html("legend", {}, `Keep the samples whose ${name} is`),
      ...(isListed ? this.boxes(column, kept) : [this.lines(name, kept)]),
      button({ class: "quiet", "aria-label": `Keep any ${name}` }, remove, "Remove"),
    );
  }

  /**
   * @param {Column} column
   * @param {string[] | undefined} kept
   */
  boxes({ name, values = [], missing }, kept) {
    const boxes = values.map(({ value }) => {
      const box = html("input", { type: "checkbox", value, "aria-label": `Keep ${name} ${value}` });
      box.checked = kept?.includes(value) ?? true;
      box.addEventListener("change", () => this.keep(name, ticked()));
      return box;
    });
    const ticked = () => boxes.filter(({ checked }) => checked).map(({ value }) => value);
    const tickAll = (/** @type {boolean} */ isTicked) => {
      for (const box of boxes) box.checked = isTicked;
      this.keep(name, ticked());
    };
    const labels = values.map(({ value, count }, index) =>
      html("label", { class: "check" }, boxes[index], shorten(value, LONGEST_VALUE), html("small", {}, whole(count))),
    );
    return [
      ...labels,
      missing ? html("small", {}, `A choice leaves out the ${whole(missing)} with no value.`) : "",
      button({ class: "link", "aria-label": `Tick every ${name}` }, () => tickAll(true), "Tick all"),
      button({ class: "link", "aria-label": `Untick every ${name}` }, () => tickAll(false), "Untick all"),
    ];
  }

  /**
   * For a column with too many values to tick.
   * @param {string} name
   * @param {string[] | undefined} kept
   */
  lines(name, kept = []) {
    const attributes = { "aria-label": `Values of ${name} to keep`, placeholder: "One value on each line", rows: 2 };
    const input = html("textarea", attributes, kept.join("\n"));
    input.addEventListener("input", () => {
      const values = input.value.split("\n").filter((line) => line.trim());
      this.keep(name, values.length ? values : undefined);
    });
    return input;
  }
}
