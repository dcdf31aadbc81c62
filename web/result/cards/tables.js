// The table of the edges that the graph shows, and the table of the nodes.

import { address, get } from "../../lib/api.js";
import { button, find, inCard } from "../../lib/dom.js";
import { chance, count, fixed, informative, isMeasure, short } from "../../lib/format.js";
import { SortedTable } from "../../lib/table.js";
import { PICTURES, downloadLink } from "./downloads.js";

/** @typedef {import("../../lib/table.js").TableColumn<GraphEdge>} EdgeColumn */

/**
 * @template Row
 * @param {string} title
 * @param {(row: Row) => unknown} value
 * @returns {import("../../lib/table.js").TableColumn<Row>}
 */
function textColumn(title, value) {
  const text = (/** @type {Row} */ row) => value(row)?.toString();
  return { title, isNumber: false, value: text, cell: (row) => text(row) ?? "–" };
}

/**
 * @template Row
 * @param {string} title
 * @param {(row: Row) => number | null | undefined} value
 * @param {(value: number) => string} format
 * @returns {import("../../lib/table.js").TableColumn<Row>}
 */
function numberColumn(title, value, format = short, hint = "") {
  const cell = (/** @type {Row} */ row) => {
    const number = value(row);
    return typeof number === "number" ? format(number) : "–";
  };
  return { title, isNumber: true, value, cell, hint };
}

export class EdgeTable {
  /** @type {SortedTable<GraphEdge>} */
  rows = new SortedTable(find("#edges-card"), "Weight");

  /** @param {(edge: GraphEdge, edges: GraphEdge[]) => void} plot */
  constructor(plot) {
    this.plot = plot;
  }

  /** @param {Shown} shown */
  show({ graph, edges, node }) {
    const noun = graph.isDifferences ? "difference" : graph.isCorrelations ? "correlation" : "edge";
    find("#edges-title").textContent = `${noun[0].toUpperCase()}${noun.slice(1)}s`;
    find("#edges-note").textContent =
      `The ${count(edges.length, noun)} ${node === undefined ? "" : `of ${node} `}in the picture`;
    this.rows.show(this.columns(graph), edges);
  }

  /**
   * @param {Graph} graph
   * @returns {EdgeColumn[]}
   */
  columns({ panels, groups = [], isDifferences }) {
    const first = panels.flatMap(({ edges }) => edges.slice(0, 1))[0];
    /** @type {EdgeColumn[]} */
    const columns = [
      textColumn("Source", (edge) => edge.source.name),
      textColumn("Target", (edge) => edge.target.name),
    ];
    if (panels.length > 1) columns.push(textColumn("Group", (edge) => edge.group));
    const weight = (/** @type {number} */ value) => (first?.q === undefined ? short(value) : fixed(value, 2));
    if (isDifferences) {
      for (const group of groups) columns.push(numberColumn(`In ${group}`, (edge) => edge.weights?.get(group), weight));
    } else {
      columns.push({
        ...numberColumn("Weight", (edge) => edge.weight, weight),
        value: (edge) => Math.abs(edge.weight),
      });
    }
    if (typeof first?.low === "number") {
      const hint = `The 95% interval of ${isDifferences ? "the largest weight less the smallest" : "the weight"}`;
      columns.push({
        ...numberColumn("Interval", (edge) => edge.low, weight, hint),
        cell: ({ low, high }) => `${weight(low ?? 0)} to ${weight(high ?? 0)}`,
      });
    }
    if (typeof first?.z === "number")
      columns.push(
        numberColumn(
          "z",
          (edge) => edge.z,
          (z) => fixed(z, 1),
        ),
      );
    if (first?.probability !== undefined) {
      columns.push(numberColumn("Probability", (edge) => edge.probability, chance, "The chance that it is real"));
    }
    if (first?.q !== undefined) {
      columns.push(numberColumn("q", (edge) => edge.q, chance, "The lowest false discovery rate at which it is shown"));
    }
    const plot = (/** @type {GraphEdge} */ edge) => {
      const label = `Plot ${edge.source.name} against ${edge.target.name}`;
      return button({ class: "link", "aria-label": label }, () => this.plot(edge, this.rows.sorted), "Plot");
    };
    return [...columns, { title: "Data", isNumber: true, value: () => 0, cell: plot }];
  }
}

/** @param {Scope} scope */
export function showNodeTable({ job, view }) {
  const card = find("#nodes-card");
  /** @type {SortedTable<NodeRow>} */
  const table = new SortedTable(card, "degree");
  const choose = (/** @type {NodeRow} */ { node }) => {
    view.set({ node: String(node), highlight: undefined });
    find("#search").focus();
  };
  const show = async (/** @type {AbortSignal} */ signal) => {
    /** @type {{columns: Column[], nodes: NodeRow[]}} */
    const { columns, nodes } = await get(
      ["jobs", job.id, "nodes"],
      view.pick(["trial", "group", "fdr", "nodes"]),
      signal,
    );
    const link = (/** @type {string} */ format) => {
      const href = address(["jobs", job.id, "nodes"], { format, ...view.pick(["trial", "group", "fdr"]) });
      return downloadLink("Plot of centralities", format, href, `centralities.${format}`);
    };
    // There is no plot of many trials' graphs at once.
    find("#nodes-links").replaceChildren(...(nodes[0]?.trial === undefined ? PICTURES.map(link) : []));
    const axes = ["group", "trial"].filter((axis) => nodes[0]?.[axis] !== undefined);
    const others = informative(columns, job.params).filter(({ name }) => name !== "node" && !axes.includes(name));
    const ordered = others.toSorted((a, b) => Number(isMeasure(a.name)) - Number(isMeasure(b.name)));
    table.show(
      [
        {
          ...textColumn("node", (row) => row.node),
          cell: (row) => button({ class: "link" }, () => choose(row), `${row.node}`),
        },
        ...axes.map((axis) => textColumn(axis, (/** @type {NodeRow} */ row) => row[axis])),
        ...ordered.map(({ name, type }) =>
          type === "number"
            ? numberColumn(name, (/** @type {NodeRow} */ row) => /** @type {number | null} */ (row[name]))
            : textColumn(name, (/** @type {NodeRow} */ row) => row[name]),
        ),
      ],
      nodes,
    );
  };
  view.watch(["trial", "group", "fdr"], (signal) => inCard(card, () => show(signal)));
}
