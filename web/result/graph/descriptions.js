// The list beside the graph that gives a column of the nodes, such as the items' texts, as a figure's does.

import { button, find, html } from "../../lib/dom.js";
import { whole } from "../../lib/format.js";
import { swatch } from "./legend.js";
import { valueOf } from "./load.js";

/** A longer list is better read in the table of nodes. */
const MOST_LISTED = 300;

export class Descriptions {
  element = html("div", { id: "descriptions", role: "group", "aria-label": "Descriptions", hidden: "" });

  /** @param {(node: GraphNode) => void} select */
  constructor(select) {
    this.select = select;
    find("#panels").after(this.element);
  }

  /**
   * @param {Graph} graph
   * @param {GraphNode[]} nodes
   * @param {string | undefined} column
   * @param {string | undefined} naming The column of the labels.
   */
  show({ key }, nodes, column, naming) {
    this.element.hidden = column === undefined;
    const described = column === undefined ? [] : nodes.filter((node) => (valueOf(node, column) ?? null) !== null);
    const listed = described.slice(0, MOST_LISTED).sort((a, b) => a.place - b.place);
    const row = (/** @type {GraphNode} */ node) => {
      const label = html("span", { class: "muted" }, String(valueOf(node, naming) ?? node.name));
      const act = () => this.select(node);
      return html("li", {}, button({}, act, label, html("span", {}, String(valueOf(node, column)))));
    };
    const entries = key.color?.ramp ? undefined : key.color?.entries;
    const parts = (entries ?? [undefined]).flatMap((entry) => {
      const own = listed.filter((node) => !entry || node.color_label === entry.label);
      const noun = key.color?.column === "community" && /^\d/.test(entry?.label ?? "") ? "Community " : "";
      const heading = entry ? html("h3", {}, swatch(entry), noun + entry.label) : "";
      return own.length ? [heading, html("ul", {}, ...own.map(row))] : [];
    });
    const rest = described.length - listed.length;
    this.element.replaceChildren(...parts, rest ? html("p", { class: "muted" }, `and ${whole(rest)} more`) : "");
  }
}
