// The graph card: joins its pictures to the view, the search, the key and the card of a node.

import { find, html, inCard } from "../../lib/dom.js";
import { count } from "../../lib/format.js";
import { Picture } from "./drawing/picture.js";
import { Viewport } from "./drawing/viewport.js";
import { Descriptions } from "./descriptions.js";
import { EdgeFilter } from "./edge-filter.js";
import { describeNode, listMatches, showKey } from "./legend.js";
import { FETCHED, loadGraph, nounOf, valueOf } from "./load.js";
import { Toolbar } from "./toolbar.js";

const DRAWN = ["top", "min_z", "node", "highlight", "labels", "describe_by"];
/** A graph with more nodes takes the whole height of the window. */
const MANY_NODES = 60;

/**
 * @typedef {object} Listeners
 * @property {(graph: Graph, signal: AbortSignal) => void} onLoad
 * @property {(shown: Shown) => void} onShow
 * @property {(edge: GraphEdge) => void} onEdge Told of a click on an edge.
 */

/**
 * @param {Scope} scope
 * @param {Listeners} listeners
 */
export function showGraph(scope, listeners) {
  const { view } = scope;
  const card = new GraphCard(scope, listeners);
  view.watch(FETCHED, (signal) => inCard(find("#graph-card"), () => card.load(signal)));
  view.watch(DRAWN, () => card.show());
}

class GraphCard {
  /** @type {Graph | undefined} */
  graph;
  /** One for each panel. @type {Picture[]} */
  pictures = [];
  /** The name of the node under the pointer. @type {string | undefined} */
  hovered;
  search = find("#search", HTMLInputElement);
  nodeCard = find("#node-card");

  /**
   * @param {Scope} scope
   * @param {Listeners} listeners
   */
  constructor(scope, listeners) {
    this.scope = scope;
    this.listeners = listeners;
    this.filter = new EdgeFilter(scope);
    this.toolbar = new Toolbar(scope);
    this.descriptions = new Descriptions((node) => this.select(node.name));
    this.viewport = new Viewport(() => this.pictures.forEach((picture) => picture.redraw()));
    this.search.addEventListener("input", () => {
      scope.view.set({ node: undefined, highlight: undefined });
      this.light();
    });
    this.search.addEventListener("keydown", ({ key }) => key === "Enter" && this.select(this.matches()[0]?.name));
    find("#graph-card").addEventListener("keydown", ({ key }) => key === "Escape" && this.select(undefined));
  }

  /** @param {AbortSignal} signal */
  async load(signal) {
    const graph = await loadGraph(this.scope, signal);
    this.graph = graph;
    this.hovered = undefined;
    const panels = find("#panels");
    panels.dataset.count = graph.panels.length > 2 ? "many" : String(graph.panels.length);
    panels.dataset.size = !graph.total_edges ? "empty" : graph.panels[0].nodes.length > MANY_NODES ? "large" : "";
    this.pictures.forEach((picture) => picture.close());
    this.pictures = graph.panels.map((panel) => {
      return new Picture(panel, graph, this.viewport, this.scope.view.signal, {
        hover: (node) => {
          this.hovered = node?.name;
          this.light();
        },
        select: (node) => this.select(node?.name),
        open: this.listeners.onEdge,
      });
    });
    const figures = this.pictures.map(({ panel, element }) =>
      html("figure", {}, html("figcaption", { class: "panel-name" }, panel.name ?? ""), element),
    );
    panels.replaceChildren(...figures);
    this.viewport.frame(graph.panels[0].nodes, graph.layout);
    this.toolbar.showGroups(graph);
    showSharing(this.scope.job, graph, this.scope.view.get("group"));
    showKey(graph, this.scope.view);
    this.show();
    this.listeners.onLoad(graph, signal);
  }

  /** Applies the parts of the view that need nothing from the server. */
  show() {
    const { graph, pictures, filter } = this;
    const { view } = this.scope;
    if (!graph) return;
    const limit = filter.limit(graph);
    for (const picture of pictures) picture.edges = filter.apply(picture.panel.edges, limit);
    const edges = pictures.flatMap((picture) => picture.edges);
    const linked = new Set(edges.flatMap(({ source, target }) => [source.name, target.name]));
    const hidesIsolated = view.get("hide_isolated") === "true";
    for (const picture of pictures) {
      picture.nodes = picture.panel.nodes.filter(({ name }) => !hidesIsolated || linked.has(name));
      picture.naming = { column: view.get("label_by"), isOff: view.get("labels") === "none" };
    }
    for (const { panel, element, edges } of pictures) {
      const name = panel.name ?? view.get("group");
      if (name === undefined) continue;
      const note = html("span", { class: "muted" }, ` · ${count(edges.length, nounOf(graph))}`);
      element.previousElementSibling?.replaceChildren(
        `${this.scope.job.params.group} = ${name}`,
        note,
        groupFacts(this.scope.job, graph, name),
      );
    }
    this.descriptions.show(graph, pictures[0].nodes, view.get("describe_by"), view.get("label_by"));
    filter.show(graph, limit, edges);
    this.light();
    const node = view.get("node");
    this.listeners.onShow({
      graph,
      node,
      edges: edges.filter(({ source, target }) => node === undefined || source.name === node || target.name === node),
      query: { ...view.pick([...FETCHED, ...DRAWN]), ...limit },
    });
  }

  /** The nodes that the search finds, the closest match first. */
  matches() {
    const text = this.search.value.toLowerCase();
    const nodes = text ? (this.pictures[0]?.nodes ?? []) : [];
    const naming = this.scope.view.get("label_by");
    return nodes
      .filter((node) => `${node.name}\n${valueOf(node, naming) ?? ""}`.toLowerCase().includes(text))
      .sort((a, b) => a.name.length - b.name.length);
  }

  /** Lights the node that is pointed at or chosen, or else what the search or the key picks out. */
  light() {
    const { nodeCard, search, pictures } = this;
    const { view } = this.scope;
    const name = this.hovered ?? view.get("node");
    const matches = this.matches();
    const found = new Set(matches.map((node) => node.name));
    const label = view.get("highlight");
    /** @type {((node: GraphNode) => boolean) | undefined} */
    const isPicked = search.value
      ? (node) => found.has(node.name)
      : label === undefined
        ? undefined
        : (node) => node.color_label === label;
    for (const picture of pictures) picture.highlight(name, isPicked);
    for (const entry of find("#legend").querySelectorAll("button")) entry.ariaPressed = String(entry.value === label);

    const node = pictures[0]?.focus;
    const select = (/** @type {GraphNode} */ other) => this.select(other.name);
    nodeCard.hidden = !node && !search.value;
    nodeCard.classList.toggle("passive", name !== view.get("node"));
    nodeCard.classList.toggle("left", Boolean(node && pictures.length === 1 && this.viewport.isOnTheRight(node)));
    if (node)
      nodeCard.replaceChildren(...describeNode(pictures, this.toolbar.attributes, select, this.listeners.onEdge));
    else nodeCard.replaceChildren(...listMatches(matches, select));
  }

  /** @param {string | undefined} name */
  select(name) {
    const hadFocus = this.nodeCard.contains(document.activeElement);
    this.search.value = "";
    this.hovered = undefined;
    this.scope.view.set({ node: name, highlight: undefined });
    this.light();
    const node = this.pictures[0]?.focus;
    if (node) this.viewport.reveal(node);
    if (hadFocus) (this.nodeCard.querySelector("button") ?? this.search).focus();
  }
}

/**
 * A group's size and how it was fitted, if the job recorded them.
 * @param {FinishedJob} job
 * @param {Graph} graph
 * @param {string} name
 */
function groupFacts({ summary }, { isCorrelations }, name) {
  const group = summary.decisions?.groups?.find((group) => group.name === name);
  if (!group) return "";
  const how = group.compared ? ", fitted with shared evidence" : ", fitted alone";
  return html("small", { class: "muted" }, `${count(group.signals, "sample")}${isCorrelations ? "" : how}`);
}

/**
 * Warns against reading graphs that share evidence as replications, unless none of them is in view.
 * @param {FinishedJob} job
 * @param {Graph} graph
 * @param {string | undefined} chosen
 */
function showSharing({ summary }, { isCorrelations }, chosen) {
  const groups = isCorrelations ? [] : (summary.decisions?.groups ?? []);
  find("#groups-note").hidden = !groups.some(({ name, compared }) => compared && name === (chosen ?? name));
}
