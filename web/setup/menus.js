// Menus and lists of columns, which can be searched where they are long.

import { html } from "../lib/dom.js";

/** A longer list gets a box to search it. */
export const MOST_UNSEARCHED = 8;

/**
 * Whether a text has each word of the query, in any case.
 * @param {string} text
 * @param {string} query
 */
export function matches(text, query) {
  const words = query.toLowerCase().split(/\s+/);
  return words.every((word) => text.toLowerCase().includes(word));
}

/**
 * @param {string} label
 * @param {() => void} onSearch
 */
export function searchBox(label, onSearch) {
  const box = html("input", { type: "search", "aria-label": label, placeholder: "Search the columns", hidden: "" });
  box.addEventListener("input", onSearch);
  // Enter would send the form, and so run the job.
  box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  return box;
}

export class ColumnMenu {
  /** Each value with its label. @type {Map<string, string>} */
  choices = new Map();

  /** @param {HTMLSelectElement} select The options that it has now, it keeps. */
  constructor(select) {
    this.select = select;
    this.fixed = new Map([...select.options].map(({ value, text }) => [value, text]));
    this.search = searchBox(`Search the columns for: ${select.ariaLabel}`, () => this.draw(select.value));
    select.after(this.search);
  }

  /**
   * @param {Map<string, string>} choices
   * @param {string} chosen
   */
  show(choices, chosen) {
    this.choices = choices;
    this.search.hidden = choices.size <= MOST_UNSEARCHED;
    this.draw(chosen);
  }

  /** @param {string} chosen */
  draw(chosen) {
    const query = this.search.hidden ? "" : this.search.value;
    const found = [...this.choices].filter(([value, text]) => value === chosen || matches(text, query));
    const all = [...new Map([...this.fixed, ...found])];
    this.select.replaceChildren(...all.map(([value, text]) => html("option", { value }, text)));
    this.select.value = chosen;
    // While it is searched, the menu is an open list.
    this.select.size = query ? Math.max(2, Math.min(all.length, MOST_UNSEARCHED)) : 0;
  }
}
