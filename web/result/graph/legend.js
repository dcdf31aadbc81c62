// What explains the picture: its key, and the card of one node.

import { colourBar } from "../../lib/chart.js";
import { button, find, html, svg } from "../../lib/dom.js";
import { count, short, shorten, whole } from "../../lib/format.js";
import { markerPath, outline } from "./drawing/marker.js";
import { valueOf } from "./load.js";

const MOST_IN_CARD = 10;
const MOST_ATTRIBUTES = 7;
const NEUTRAL = "#8a94a1";

/**
 * @param {Graph} graph
 * @param {Scope["view"]} view
 */
export function showKey({ key: { color, size, edges }, signed, isDifferences, isCorrelations }, view) {
  const lines = (edges ?? []).map(({ label, color, dashed }) => {
    const line = svg("path", {
      d: "M0 7H28",
      stroke: color,
      "stroke-width": 3,
      "stroke-dasharray": dashed ? "7 3.5" : "",
    });
    return html("li", {}, svg("svg", { class: "line", "aria-hidden": "true" }, line), label);
  });
  const ofEdges = signed ? "partial correlation" : "weight";
  const meaning = isDifferences ? "the size of the difference" : isCorrelations ? "correlation" : ofEdges;
  const entries = (color?.entries ?? []).map((entry) => {
    const light = () => view.set({ highlight: view.get("highlight") === entry.label ? "" : entry.label, node: "" });
    const title = `${entry.label}: ${count(entry.count, "node")}`;
    return html(
      "li",
      {},
      button({ class: "quiet", value: entry.label, title }, light, swatch(entry), shorten(entry.label, 32)),
    );
  });
  if (color?.ramp) {
    const { ramp } = color;
    const ticks = [0, (ramp.length - 1) / 2, ramp.length - 1].map((k) => (ramp[k] ? short(ramp[k].value, 2) : ""));
    entries.push(
      html(
        "li",
        {},
        colourBar(
          ramp.map(({ color }) => color),
          ticks,
        ),
      ),
    );
  }
  const largest = Math.max(...(size?.entries ?? []).map(({ radius }) => radius));
  const sizes = (size?.entries ?? []).map(({ value, radius }) =>
    html("li", {}, swatch({ shape: "ellipse", color: NEUTRAL }, (6.5 * radius) / largest), short(value, 2)),
  );
  const part = (/** @type {string} */ title, /** @type {HTMLElement[]} */ items) =>
    items.length ? html("div", {}, html("h3", {}, title), html("ul", {}, ...items)) : "";
  find("#legend").replaceChildren(
    part("Edges", [...lines, html("li", { class: "muted" }, `width shows ${meaning}`)]),
    part(`Size: ${size?.column}`, sizes),
    part(`Colour: ${color?.column}`, entries),
  );
}

/**
 * The node that the pictures have in focus, with its neighbours in each of them.
 * @param {import("./drawing/picture.js").Picture[]} pictures
 * @param {string[]} attributes
 * @param {(node: GraphNode) => void} select
 * @param {(edge: GraphEdge) => void} plot
 */
export function describeNode(pictures, attributes, select, plot) {
  const first = /** @type {GraphNode} */ (pictures[0].focus);
  const known = attributes.map((name) => valueOf(first, name)).filter((value) => typeof value === "string");
  const most = Math.max(3, Math.floor(MOST_IN_CARD / pictures.length));
  const parts = pictures.flatMap(({ graph, panel, focus, edges }) => {
    const own = edges.filter(({ source, target }) => source === focus || target === focus);
    const rows = own.slice(0, most).map((edge) => {
      const other = edge.source === focus ? edge.target : edge.source;
      const label = `Plot ${edge.source.name} against ${edge.target.name}`;
      const weight = button(
        { class: "weight", title: label, "aria-label": label },
        () => plot(edge),
        short(edge.weight, 2),
      );
      return html("li", {}, nodeButton(other, select), weight);
    });
    const ofEdges = own.length ? `${count(own.length, "edge")} · degree ${short(focus?.degree ?? null)}` : "No edges";
    const facts = graph.isCorrelations ? `${count(own.length, "correlation")} shown` : ofEdges;
    const heading = html("p", { class: "muted" }, panel.name === undefined ? facts : `${panel.title}: ${facts}`);
    return [heading, list(rows, own.length)];
  });
  const about = html(
    "p",
    {},
    known
      .slice(0, MOST_ATTRIBUTES)
      .map((value) => shorten(value, 40))
      .join(" · "),
  );
  return [html("h3", {}, swatch(first), first.name), about, ...parts];
}

/**
 * @param {GraphNode[]} nodes
 * @param {(node: GraphNode) => void} select
 */
export function listMatches(nodes, select) {
  const rows = nodes.slice(0, MOST_IN_CARD).map((node) => html("li", {}, nodeButton(node, select)));
  return [html("h3", {}, `${count(nodes.length, "node")} found`), list(rows, nodes.length)];
}

/**
 * @param {HTMLElement[]} rows
 * @param {number} total
 */
function list(rows, total) {
  const rest = total - rows.length;
  return html("ul", {}, ...rows, rest ? html("li", { class: "muted" }, `and ${whole(rest)} more`) : "");
}

/**
 * @param {GraphNode} node
 * @param {(node: GraphNode) => void} select
 */
function nodeButton(node, select) {
  return button({}, () => select(node), swatch(node), shorten(node.name, 24));
}

/** @param {{shape: string, color: string}} mark */
export function swatch({ shape, color }, radius = 5) {
  const mark = svg("path", { d: markerPath(shape, { x: 7, y: 7 }, radius), fill: color, stroke: outline(color) });
  return svg("svg", { class: "swatch", viewBox: "0 0 14 14", "aria-hidden": "true" }, mark);
}
