// Draws the graph, with the positions, colours and shapes of the server's SVG.
// Marks that look alike share one path, which keeps thousands of them quick.

import { onResize, svg } from "../../lib/dom.js";
import { placeLabels } from "./labels.js";
import { Viewport } from "./viewport.js";

/** @typedef {import("./labels.js").Mark} Mark */

const BETWEEN_COMMUNITIES = "#8a94a1";
const WIDTH_LEVELS = 24;
/** How much wider than a heavy edge an outlier may be. */
const MAX_SHARE = 1.5;
/** The share of the picture that edges may cover before they get thinner. */
const MAX_COVER = 0.05;
/** Past this many edges, the long ones between communities fade so as not to hide the rest. */
const CROWDED = 600;
/** How near the pointer has to come to a node's rim. */
const REACH = 9;
/** @type {Record<string, number[][] | undefined>} */
const CORNERS = {
  rectangle: [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  diamond: [
    [0, -1.25],
    [1.25, 0],
    [0, 1.25],
    [-1.25, 0],
  ],
  triangle: [
    [0, -1.3],
    [1.2, 0.85],
    [-1.2, 0.85],
  ],
};

/**
 * @param {string} shape
 * @param {Point} centre
 * @param {number} r
 */
export function markerPath(shape, { x, y }, r) {
  const corners = CORNERS[shape]?.map(([dx, dy]) => `${x + dx * r} ${y + dy * r}`);
  return corners ? `M${corners.join("L")}Z` : `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

export class Picture {
  /** The edges to draw, heaviest first. @type {GraphEdge[]} */
  edges = [];
  /** @type {Map<GraphNode, Mark>} */
  marks = new Map();
  /** @type {GraphNode | undefined} */
  focus;
  /** @type {GraphNode[] | undefined} */
  group;
  frame = 0;

  /**
   * @param {SVGSVGElement} element
   * @param {Graph} graph
   * @param {AbortSignal} signal
   * @param {Record<"hover" | "select", (node: GraphNode | undefined) => void>} listeners
   */
  constructor(element, graph, signal, { hover, select }) {
    this.element = element;
    this.graph = graph;
    // An outlier must not turn the other edges into hairlines.
    const ordinary = graph.edges[Math.floor(graph.nodes.length / 8)]?.weight ?? Infinity;
    this.heavy = Math.min(graph.edges[0]?.weight ?? 0, 2.5 * ordinary);
    this.viewport = new Viewport(element, graph, () => this.redraw());
    onResize(element, signal, () => this.redraw());
    /** @type {GraphNode | undefined} */
    let hovered;
    /** @param {GraphNode | undefined} node */
    const moveTo = (node) => {
      element.classList.toggle("on-node", Boolean(node));
      if (node !== hovered) hover((hovered = node));
    };
    element.addEventListener("pointermove", (event) => event.buttons || moveTo(this.nodeAt(event)));
    element.addEventListener("pointerleave", () => moveTo(undefined));
    element.addEventListener("click", (event) => this.viewport.isDragged || select(this.nodeAt(event)));
  }

  /**
   * Fades all but a node and its neighbours, or else all but a group, or else nothing.
   * @param {GraphNode | undefined} focus
   * @param {GraphNode[] | undefined} group
   */
  highlight(focus, group) {
    [this.focus, this.group] = [focus, group];
    this.redraw();
  }

  /** @param {GraphNode} node */
  reveal(node) {
    const { viewport } = this;
    const point = viewport.toScreen(node);
    if (!viewport.contains(point)) viewport.moveBy(viewport.width / 2 - point.x, viewport.height / 2 - point.y);
  }

  /** @param {GraphNode} node */
  isOnTheRight(node) {
    return this.viewport.toScreen(node).x > 0.55 * this.viewport.width;
  }

  /** @param {MouseEvent} event */
  nodeAt(event) {
    const { x, y } = this.viewport.pointOf(event);
    let [nearest, least] = [/** @type {GraphNode | undefined} */ (undefined), REACH];
    for (const mark of this.marks.values()) {
      const distance = Math.hypot(mark.x - x, mark.y - y) - mark.radius;
      if (distance < least) [nearest, least] = [mark.node, distance];
    }
    return nearest;
  }

  redraw() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { graph, viewport, edges, focus } = this;
    viewport.measure();
    const scale = Math.sqrt(viewport.scale.x * viewport.scale.y);
    // Zooming makes room between the nodes, and enlarges them only a little.
    const size = Math.min(scale, 1.1) ** 0.7 * viewport.zoom ** 0.2;
    this.marks = new Map(
      graph.nodes.map((node) => [node, { ...viewport.toScreen(node), radius: node.radius * size, node, lines: [] }]),
    );
    for (const { source, target } of edges.slice(0, CROWDED)) {
      this.mark(source).lines.push(this.mark(target));
      this.mark(target).lines.push(this.mark(source));
    }
    const width = this.lineWidth();
    const members = new Set(this.group);
    const litEdges = focus
      ? edges.filter(({ source, target }) => source === focus || target === focus)
      : this.group && edges.filter(({ source, target }) => members.has(source) && members.has(target));
    const litNodes = focus
      ? [...new Set([focus, ...(litEdges ?? []).flatMap(({ source, target }) => [source, target])])]
      : this.group;
    const all = svg("g", { class: litNodes ? "faded" : "" }, this.lines(edges, width), this.markers(graph.nodes));
    const lit = litNodes && litEdges ? [this.lines(litEdges, width), this.markers(litNodes)] : [];
    const font = Math.max(10.5, Math.min(14, (graph.nodes.length > 80 ? 12 : 13.5) * Math.sqrt(scale)));
    this.element.replaceChildren(all, ...lit, this.names(litNodes ?? graph.nodes, font));
  }

  /** @param {GraphNode} node */
  mark(node) {
    return /** @type {Mark} */ (this.marks.get(node));
  }

  /**
   * An edge's width, as a share of a heavy one's.
   * @param {number} weight
   */
  share(weight) {
    return Math.min(Math.sqrt(weight / this.heavy), MAX_SHARE);
  }

  /** The width of a heavy edge. Where many are nearly as heavy, all get thinner. */
  lineWidth() {
    const { viewport, marks } = this;
    const width = (0.8 * [...marks.values()].reduce((sum, { radius }) => sum + radius, 0)) / marks.size;
    const ink = this.edges.reduce((sum, { source, target, weight }) => {
      const [from, to] = [this.mark(source), this.mark(target)];
      return sum + Math.hypot(from.x - to.x, from.y - to.y) * width * this.share(weight);
    }, 0);
    return width * Math.min(1, Math.sqrt((MAX_COVER * viewport.width * viewport.height * viewport.zoom ** 2) / ink));
  }

  /**
   * @param {GraphEdge[]} edges
   * @param {number} width
   */
  lines(edges, width) {
    const looks = Map.groupBy(edges.toReversed(), ({ source, target, weight }) => {
      const level = Math.ceil(WIDTH_LEVELS * this.share(weight));
      return `${level} ${source.community === target.community ? source.color : BETWEEN_COMMUNITIES}`;
    });
    const at = (/** @type {GraphNode} */ node) => `${this.mark(node).x.toFixed(1)} ${this.mark(node).y.toFixed(1)}`;
    const paths = [...looks].map(([look, alike]) => {
      const [level, stroke] = look.split(" ");
      const share = Number(level) / WIDTH_LEVELS;
      const fade = stroke !== BETWEEN_COMMUNITIES ? 1 : edges.length > CROWDED ? 0.4 : 0.75;
      const d = alike.map(({ source, target }) => `M${at(source)}L${at(target)}`).join("");
      return svg("path", {
        d,
        stroke,
        "stroke-width": 0.3 + width * share,
        "stroke-opacity": fade * (0.3 + 0.55 * Math.sqrt(share)),
      });
    });
    return svg("g", { class: "edges" }, ...paths);
  }

  /** @param {GraphNode[]} nodes */
  markers(nodes) {
    const paths = [...Map.groupBy(nodes, ({ color }) => color)].map(([fill, alike]) => {
      const d = alike.map((node) => markerPath(node.shape, this.mark(node), this.mark(node).radius)).join("");
      return svg("path", { d, fill, "stroke-width": this.mark(alike[0]).radius / 3 });
    });
    return svg("g", { class: "nodes" }, ...paths);
  }

  /**
   * @param {GraphNode[]} nodes
   * @param {number} font
   */
  names(nodes, font) {
    const marks = nodes.map((node) => this.mark(node)).filter((mark) => this.viewport.contains(mark));
    const texts = placeLabels(marks, font, this.viewport).map(({ x, y, text, node }) =>
      svg("text", { x, y: y + 0.34 * font, class: node === this.focus ? "focus" : "" }, text),
    );
    return svg("g", { class: "names", "font-size": font }, ...texts);
  }
}
