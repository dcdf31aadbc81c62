// The sortable table of the edges that the graph shows.

import { find, html } from "../../lib/dom.js";
import { count, short } from "../../lib/format.js";

const PAGE = 100;
const byName = new Intl.Collator("en", { numeric: true }).compare;

/** @typedef {{title: string, isNumber: boolean, text: (edge: GraphEdge) => string, compare: (a: GraphEdge, b: GraphEdge) => number}} Column */

/** @type {Column[]} */
const COLUMNS = [
  {
    title: "Source",
    isNumber: false,
    text: (edge) => edge.source.name,
    compare: (a, b) => byName(a.source.name, b.source.name),
  },
  {
    title: "Target",
    isNumber: false,
    text: (edge) => edge.target.name,
    compare: (a, b) => byName(a.target.name, b.target.name),
  },
  { title: "Weight", isNumber: true, text: (edge) => short(edge.weight), compare: (a, b) => a.weight - b.weight },
  {
    title: "Evidence z",
    isNumber: true,
    text: (edge) =>
      edge.z
        ?.toFixed(1)
        .replace(/^-0\.0$/, "0.0")
        .replace("-", "−") ?? "–",
    compare: (a, b) => (a.z ?? 0) - (b.z ?? 0),
  },
];

export class EdgeTable {
  /** @type {GraphEdge[]} */
  edges = [];
  sortedBy = COLUMNS[2];
  isFalling = true;
  rows = PAGE;

  /** @param {Graph} graph */
  constructor(graph) {
    this.columns = graph.edges.some(({ z }) => z !== null) ? COLUMNS : COLUMNS.slice(0, -1);
    this.headings = this.columns.map((column) => {
      const button = html("button", { type: "button" }, column.title);
      button.addEventListener("click", () => {
        this.isFalling = column === this.sortedBy ? !this.isFalling : column.isNumber;
        this.sortedBy = column;
        this.draw();
      });
      return html("th", { scope: "col", class: column.isNumber ? "" : "name" }, button);
    });
    find("#edges thead tr").replaceChildren(...this.headings);
    find("#more-edges").addEventListener("click", () => {
      this.rows += 5 * PAGE;
      this.draw();
    });
  }

  /**
   * @param {GraphEdge[]} edges
   * @param {GraphNode | undefined} node Keep only this node's edges.
   */
  show(edges, node) {
    this.edges = node ? edges.filter(({ source, target }) => source === node || target === node) : edges;
    this.rows = PAGE;
    find("#edges-note").textContent =
      `The ${count(this.edges.length, "edge")} ${node ? `of ${node.name} ` : ""}in the picture`;
    this.draw();
  }

  draw() {
    const { columns, sortedBy, isFalling } = this;
    this.headings.forEach((heading, k) => {
      heading.ariaSort = columns[k] === sortedBy ? (isFalling ? "descending" : "ascending") : null;
    });
    const sorted = this.edges.toSorted((a, b) => (isFalling ? sortedBy.compare(b, a) : sortedBy.compare(a, b)));
    const row = (/** @type {GraphEdge} */ edge) =>
      html("tr", {}, ...columns.map(({ text, isNumber }) => html("td", { class: isNumber ? "" : "name" }, text(edge))));
    find("#edges tbody").replaceChildren(...sorted.slice(0, this.rows).map(row));
    find("#more-edges").hidden = sorted.length <= this.rows;
  }
}
