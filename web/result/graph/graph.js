// The graph card: joins the picture to its slider, its search, its legend and the table of edges.

import { get } from "../../lib/api.js";
import { find, html, svg } from "../../lib/dom.js";
import { EdgeTable } from "../cards/edge-table.js";
import { count, short, shorten, whole } from "../../lib/format.js";
import { Picture, markerPath } from "./picture.js";
import { showEdgeFilter } from "./edge-filter.js";

/** More could be neither drawn quickly nor told apart. The downloads have them all. */
const MOST_EDGES = 20000;
const MOST_IN_CARD = 10;
const MOST_IN_LEGEND = 12;

/**
 * @param {Scope} scope
 * @returns {Promise<Graph>}
 */
export async function loadGraph({ job, trial, signal }) {
  /** @type {Cytoscape} */
  const { data, elements } = await get(["jobs", job.id, "graph"], { trial, top: MOST_EDGES }, signal);
  const nodes = elements.nodes.map((node) => ({ ...node.data, ...node.position })).sort((a, b) => b.degree - a.degree);
  const byName = new Map(nodes.map((node) => [node.name, node]));
  const node = (/** @type {string} */ name) => /** @type {GraphNode} */ (byName.get(name));
  const edges = elements.edges.map((edge) => ({
    ...edge.data,
    source: node(edge.data.source),
    target: node(edge.data.target),
  }));
  return { ...data, nodes, edges };
}

/**
 * @param {Graph} graph
 * @param {AbortSignal} signal
 * @param {(filter: Query) => void} onFilter Told the API's filter for the edges that are shown.
 */
export function showGraph(graph, signal, onFilter) {
  const search = find("#search", HTMLInputElement);
  const card = find("#node-card");
  const table = new EdgeTable(graph);
  const picture = new Picture(find("#graph", SVGSVGElement), graph, signal, { hover, select });
  /** @type {GraphNode | undefined} */
  let selected;
  /** The nodes that the search or the legend picks out. @type {GraphNode[] | undefined} */
  let found;

  /** @param {GraphNode | undefined} hovered */
  function hover(hovered) {
    const node = hovered ?? selected;
    picture.highlight(node, found);
    card.hidden = !node && !search.value;
    card.classList.toggle("passive", node !== selected);
    card.classList.toggle("left", Boolean(node && picture.isOnTheRight(node)));
    if (node) card.replaceChildren(...describe(node, picture.edges, select));
    else
      card.replaceChildren(
        html("h3", {}, `${count(found?.length ?? 0, "node")} found`),
        nodeList(found ?? [], () => "", select),
      );
  }

  /** @param {GraphNode | undefined} node */
  function select(node) {
    const hadFocus = card.contains(document.activeElement);
    [selected, found, search.value] = [node, undefined, ""];
    if (node) picture.reveal(node);
    hover(undefined);
    table.show(picture.edges, selected);
    if (hadFocus) (card.querySelector("button") ?? search).focus();
  }

  search.addEventListener("input", () => {
    const text = search.value.toLowerCase();
    const matches = graph.nodes.filter(({ name }) => name.toLowerCase().includes(text));
    [selected, found] = [undefined, text ? matches.sort((a, b) => a.name.length - b.name.length) : undefined];
    hover(undefined);
    table.show(picture.edges, selected);
  });
  search.addEventListener("keydown", ({ key }) => key === "Enter" && found?.length && select(found[0]));
  find("#graph-card").addEventListener("keydown", ({ key }) => key === "Escape" && select(undefined));
  showLegend(graph, (members) => {
    const isRepeat = found === members;
    select(undefined);
    found = isRepeat ? undefined : members;
    hover(undefined);
  });
  showEdgeFilter(graph, (edges, filter) => {
    picture.edges = edges;
    hover(undefined);
    table.show(edges, selected);
    onFilter(filter);
  });
}

/**
 * @param {GraphNode} node
 * @param {GraphEdge[]} edges
 * @param {(node: GraphNode) => void} select
 */
function describe(node, edges, select) {
  const own = edges.filter(({ source, target }) => source === node || target === node);
  const weights = new Map(own.map(({ source, target, weight }) => [source === node ? target : source, weight]));
  const facts = node.degree ? `Community ${node.community} · degree ${short(node.degree)}` : "Isolated";
  return [
    html("h3", {}, swatch(node), node.name),
    html("p", { class: "muted" }, facts),
    nodeList([...weights.keys()], (other) => short(weights.get(other) ?? null), select),
  ];
}

/**
 * @param {GraphNode[]} nodes
 * @param {(node: GraphNode) => string} note
 * @param {(node: GraphNode) => void} select
 */
function nodeList(nodes, note, select) {
  const items = nodes.slice(0, MOST_IN_CARD).map((node) => {
    const button = html(
      "button",
      { type: "button" },
      swatch(node),
      shorten(node.name, 24),
      html("span", {}, note(node)),
    );
    button.addEventListener("click", () => select(node));
    return html("li", {}, button);
  });
  const rest = nodes.length - items.length;
  return html("ul", {}, ...items, rest ? html("li", { class: "muted" }, `and ${whole(rest)} more`) : "");
}

/**
 * Names each community after its node of highest degree.
 * @param {Graph} graph
 * @param {(members: GraphNode[]) => void} pick
 */
function showLegend(graph, pick) {
  const communities = [...Map.groupBy(graph.nodes, (node) => (node.degree ? node.community : Infinity))];
  const items = communities
    .sort(([a], [b]) => a - b)
    .slice(0, MOST_IN_LEGEND)
    .map(([community, members]) => {
      const [hub, isIsolated] = [members[0], community === Infinity];
      const text = isIsolated
        ? `${whole(members.length)} isolated`
        : `${shorten(hub.name, 20)} + ${whole(members.length - 1)} more`;
      const title = `${isIsolated ? "No edges" : `Community ${community}`}: ${count(members.length, "node")}`;
      const button = html("button", { type: "button", class: "quiet", title }, swatch(hub), text);
      button.addEventListener("click", () => pick(members));
      return html("li", {}, button);
    });
  const rest = communities.length - items.length;
  find("#legend").replaceChildren(
    ...items,
    rest ? html("li", { class: "muted" }, `… ${whole(communities.length)} groups in all`) : "",
  );
}

/** @param {GraphNode} node */
function swatch({ shape, color }) {
  const mark = svg("path", { d: markerPath(shape, { x: 7, y: 7 }, 5), fill: color });
  return svg("svg", { class: "swatch", viewBox: "0 0 14 14", "aria-hidden": "true" }, mark);
}
