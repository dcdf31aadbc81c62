// A table that sorts by any heading, and shows its rows a page at a time.

import { button, find, html } from "./dom.js";

const PAGE = 100;
const byName = new Intl.Collator("en", { numeric: true }).compare;

/**
 * @template Row
 * @typedef {object} TableColumn
 * @property {string} title
 * @property {boolean} isNumber
 * @property {(row: Row) => string | number | null | undefined} value What it is sorted by.
 * @property {(row: Row) => Node | string} cell
 * @property {string} [hint]
 */

/** @template Row */
export class SortedTable {
  /** @type {TableColumn<Row>[]} */
  columns = [];
  /** @type {Row[]} */
  rows = [];
  /** @type {Row[]} */
  sorted = [];
  isFalling = true;
  length = PAGE;

  /**
   * @param {HTMLElement} card
   * @param {string} sortedBy A column's title.
   */
  constructor(card, sortedBy) {
    this.card = card;
    this.sortedBy = sortedBy;
    this.more = find("table + button", HTMLElement, card);
    this.more.addEventListener("click", () => {
      this.length += 5 * PAGE;
      this.draw();
    });
  }

  /**
   * @param {TableColumn<Row>[]} columns
   * @param {Row[]} rows
   */
  show(columns, rows) {
    this.columns = columns;
    this.rows = rows;
    this.length = PAGE;
    const headings = columns.map(({ title, isNumber, hint = "" }) => {
      const sort = () => {
        this.isFalling = title === this.sortedBy ? !this.isFalling : isNumber;
        this.sortedBy = title;
        this.draw();
      };
      return html("th", { scope: "col", class: isNumber ? "" : "name" }, button({ title: hint }, sort, title));
    });
    find("thead tr", HTMLElement, this.card).replaceChildren(...headings);
    this.draw();
  }

  draw() {
    const { columns, isFalling } = this;
    const column = columns.find(({ title }) => title === this.sortedBy);
    this.card.querySelectorAll("thead th").forEach((heading, k) => {
      heading.ariaSort = columns[k] === column ? (isFalling ? "descending" : "ascending") : null;
    });
    this.sorted = this.rows.toSorted((a, b) => compare(column?.value(a), column?.value(b), isFalling ? -1 : 1));
    const line = (/** @type {Row} */ row) =>
      html("tr", {}, ...columns.map(({ cell, isNumber }) => html("td", { class: isNumber ? "" : "name" }, cell(row))));
    find("tbody", HTMLElement, this.card).replaceChildren(...this.sorted.slice(0, this.length).map(line));
    this.more.hidden = this.sorted.length <= this.length;
  }
}

/**
 * What has no value comes last, whichever the order.
 * @param {string | number | null | undefined} a
 * @param {string | number | null | undefined} b
 * @param {number} order
 */
function compare(a, b, order) {
  const [lacksA, lacksB] = [a, b].map((value) => Number(value === null || value === undefined));
  if (lacksA || lacksB) return lacksA - lacksB;
  return order * (typeof a === "number" && typeof b === "number" ? a - b : byName(String(a), String(b)));
}
