// Draws one graph, with the positions, colours and shapes of the server's figure.
// Marks that look alike share one path, which keeps thousands of them quick.

import { nearest } from "../../../lib/chart.js";
import { onResize, svg } from "../../../lib/dom.js";
import { fontInside, placeLabels } from "./labels.js";
import { valueOf } from "../load.js";
import { isDark, markerPath, outline } from "./marker.js";

/** @typedef {import("./labels.js").Mark} Mark */

/** The colour of an edge that has no sign and lies in no community. */
const PLAIN = "#8a94a1";
const WIDTH_LEVELS = 24;
/** How much wider than a heavy edge an outlier may be. */
const MAX_SHARE = 1.5;
/** The opacity of the weakest signed edge, of the weakest of a chosen node, and of a strong one. */
const OPACITY = { weakest: 0.14, chosen: 0.5, strong: 0.95 };
/** No edge of less than this share of a heavy one's weight is strong. */
const LEAST_STRONG = 0.35;
/** A bent edge is taken as this many straight pieces, to find the pointer near it. */
const PIECES = 8;
/** The share of the picture that edges may cover before they get thinner. */
const MAX_COVER = 0.05;
/** Past this many edges, the grey ones and the long signed ones fade, so as not to hide the rest. */
const CROWDED = 600;
const LONG = 100;
/** How near the pointer has to come to a node's rim, and to an edge. */
const REACH = { node: 6, edge: 6 };

export class Picture {
  /** The nodes to draw, by falling degree. @type {GraphNode[]} */
  nodes = [];
  /** The edges to draw, heaviest first. @type {GraphEdge[]} */
  edges = [];
  /** @type {{column?: string, isOff: boolean}} */
  naming = { isOff: false };
  /** @type {Map<GraphNode, Mark>} */
  marks = new Map();
  /** @type {GraphNode | undefined} */
  focus;
  /** @type {GraphNode[] | undefined} */
  picked;
  /** The edges that are not faded. @type {GraphEdge[]} */
  litEdges = [];
  /** Lies under the edge that is pointed at. */
  glow = svg("path", { class: "glow" });
  closing = new AbortController();
  frame = 0;

  /**
   * @param {Panel} panel
   * @param {Graph} graph
   * @param {import("./viewport.js").Viewport} viewport
   * @param {AbortSignal} signal
   * @param {Record<"hover" | "select", (node: GraphNode | undefined) => void> & {open: (edge: GraphEdge) => void}} listeners
   */
  constructor(panel, graph, viewport, signal, { hover, select, open }) {
    this.panel = panel;
    this.graph = graph;
    this.viewport = viewport;
    const label = `The graph${panel.name === undefined ? "" : ` of ${panel.name}`}. Arrow keys move it, and plus and minus zoom. The table of edges has the same content.`;
    const element = svg("svg", { class: "graph", tabindex: 0, role: "application", "aria-label": label });
    this.element = element;
    // Panels share one scale, on which an outlier must not turn the other edges into hairlines.
    const sizes = (/** @type {number} */ rank) => graph.panels.map(({ edges }) => Math.abs(edges[rank]?.weight ?? 0));
    const ordinary = Math.max(...sizes(Math.floor(panel.nodes.length / 8))) || Infinity;
    this.heavy = Math.min(Math.max(...sizes(0)), (graph.signed ? 1.3 : 2.5) * ordinary);
    const linked = new Set(
      graph.panels.flatMap(({ edges }) => edges.flatMap(({ source, target }) => [source.name, target.name])),
    );
    /** Weaker signed edges fade. There are about as many strong ones as nodes. */
    this.strong = Math.max(...sizes(linked.size), LEAST_STRONG * this.heavy);
    viewport.attach(element);
    onResize(element, AbortSignal.any([signal, this.closing.signal]), () => this.redraw());

    /** @type {GraphNode | undefined} */
    let hovered;
    /** @param {{node?: GraphNode, edge?: GraphEdge}} target */
    const moveTo = ({ node, edge }) => {
      element.classList.toggle("on-target", Boolean(node ?? edge));
      this.glow.setAttribute("d", edge ? this.segment(edge) : "");
      if (node !== hovered) hover((hovered = node));
    };
    element.addEventListener("pointermove", (event) => event.buttons || moveTo(this.targetAt(event)));
    element.addEventListener("pointerleave", () => moveTo({}));
    element.addEventListener("click", (event) => {
      if (viewport.isDragged) return;
      const { node, edge } = this.targetAt(event);
      if (edge) open(edge);
      else select(node);
    });
  }

  close() {
    this.closing.abort();
    cancelAnimationFrame(this.frame);
  }

  /**
   * Fades all but a node and its neighbours, or else all but those that are picked, or else nothing.
   * @param {string | undefined} name
   * @param {((node: GraphNode) => boolean) | undefined} isPicked
   */
  highlight(name, isPicked) {
    this.focus = this.nodes.find((node) => node.name === name);
    this.picked = isPicked && this.nodes.filter(isPicked);
    this.redraw();
  }

  /**
   * The node under the pointer, or else the edge.
   * @param {MouseEvent} event
   * @returns {{node?: GraphNode, edge?: GraphEdge}}
   */
  targetAt(event) {
    const point = this.viewport.pointOf(event);
    const toRim = (/** @type {Mark} */ { x, y, radius }) => Math.hypot(x - point.x, y - point.y) - radius;
    const node = nearest(this.marks.values(), toRim, REACH.node)?.node;
    const toLine = (/** @type {GraphEdge} */ edge) => {
      const course = this.course(edge);
      return Math.min(...course.slice(1).map((to, piece) => distance(point, course[piece], to)));
    };
    return node ? { node } : { edge: nearest(this.litEdges, toLine, REACH.edge) };
  }

  redraw() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { viewport, nodes, edges, focus, picked, element } = this;
    viewport.measure(element);
    const scale = Math.sqrt(viewport.scale.x * viewport.scale.y);
    // Zooming makes room between the nodes, and enlarges them only a little.
    const size = Math.min(scale, 1.1) ** (this.graph.labels_inside ? 1 : 0.7) * viewport.zoom ** 0.2;
    this.marks = new Map(
      nodes.map((node) => [node, { ...viewport.toScreen(node), radius: node.radius * size, node, lines: [] }]),
    );
    for (const { source, target } of edges.slice(0, CROWDED)) {
      this.mark(source).lines.push(this.mark(target));
      this.mark(target).lines.push(this.mark(source));
    }
    const width = this.lineWidth(size);
    const members = new Set(picked ?? nodes);
    this.litEdges = edges.filter(({ source, target }) =>
      focus ? source === focus || target === focus : members.has(source) && members.has(target),
    );
    const litNodes = focus
      ? [...new Set([focus, ...this.litEdges.flatMap(({ source, target }) => [source, target])])]
      : picked;
    const all = svg("g", { class: litNodes ? "faded" : "" }, this.lines(edges, width), this.markers(nodes));
    const lit = litNodes ? [this.lines(this.litEdges, width, focus ? OPACITY.chosen : 0), this.markers(litNodes)] : [];
    const font = Math.max(10.5, Math.min(14, (nodes.length > 80 ? 12 : 13.5) * Math.sqrt(scale)));
    this.glow.setAttribute("d", "");
    element.classList.toggle("zoomed", viewport.zoom > 1);
    element.replaceChildren(this.glow, all, ...lit, this.names(litNodes ?? nodes, font));
  }

  /** @param {GraphNode} node */
  mark(node) {
    return /** @type {Mark} */ (this.marks.get(node));
  }

  /** @param {GraphEdge} edge */
  segment(edge) {
    const spell = (/** @type {Point} */ { x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;
    const bend = this.bend(edge);
    return `M${spell(this.mark(edge.source))}${bend ? `Q${spell(bend)} ` : "L"}${spell(this.mark(edge.target))}`;
  }

  /**
   * On a circle, the control point that bends an edge inwards, as in the server's figure.
   * @param {GraphEdge} edge
   */
  bend({ source, target }) {
    const { centre } = this.graph;
    if (!centre) return undefined;
    const away = (/** @type {Point} */ { x, y }) => Math.hypot(x - source.x, y - source.y);
    const pull = Math.min(0.7, (0.6 * away(target)) / away(centre));
    return this.viewport.toScreen(between(between(source, target, 0.5), centre, pull));
  }

  /**
   * Points along an edge on the screen, with straight lines between them.
   * @param {GraphEdge} edge
   */
  course(edge) {
    const [from, to, bend] = [this.mark(edge.source), this.mark(edge.target), this.bend(edge)];
    if (!bend) return [from, to];
    const shares = Array.from({ length: PIECES + 1 }, (_, piece) => piece / PIECES);
    return shares.map((share) => between(between(from, bend, share), between(bend, to, share), share));
  }

  /**
   * An edge's width, as a share of a heavy one's.
   * @param {number} weight
   */
  share(weight) {
    // A Laplacian's weights span orders of magnitude, and partial correlations do not.
    return Math.min((Math.abs(weight) / this.heavy) ** (this.graph.signed ? 1 : 0.5), MAX_SHARE) || 0;
  }

  /**
   * The width of a heavy edge, the same in every panel. Where many are nearly as heavy, all get thinner.
   * @param {number} size What a node's radius is multiplied by.
   */
  lineWidth(size) {
    const { viewport } = this;
    const { panels, signed } = this.graph;
    const nodes = panels.flatMap((panel) => panel.nodes);
    const usualRadius = Math.min(14, nodes.reduce((sum, { radius }) => sum + radius, 0) / nodes.length);
    const width = (signed ? 0.6 : 0.8) * size * usualRadius;
    const edges = panels.length > 1 ? panels[0].edges.slice(0, this.graph.legible_edges) : this.edges;
    const ink = edges.reduce((sum, { source, target, weight }) => {
      const [from, to] = [viewport.toScreen(source), viewport.toScreen(target)];
      return sum + Math.hypot(from.x - to.x, from.y - to.y) * width * this.share(weight);
    }, 0);
    return width * Math.min(1, Math.sqrt((MAX_COVER * viewport.width * viewport.height * viewport.zoom ** 2) / ink));
  }

  /**
   * @param {GraphEdge[]} edges
   * @param {number} width
   */
  lines(edges, width, leastOpacity = 0) {
    const { signed } = this.graph;
    const level = (/** @type {GraphEdge} */ { weight }) => Math.ceil(WIDTH_LEVELS * this.share(weight));
    const fade = (/** @type {GraphEdge} */ { source, target, color }) => {
      if (edges.length <= CROWDED) return color === PLAIN ? 0.75 : 1;
      const isLong = Math.hypot(source.x - target.x, source.y - target.y) > LONG;
      return color === PLAIN || (signed && isLong) ? 0.4 : 1;
    };
    const looks = Map.groupBy(edges.toReversed(), (edge) => [level(edge), fade(edge), edge.color, edge.dashed].join());
    const paths = [...looks.values()].map((alike) => {
      const share = level(alike[0]) / WIDTH_LEVELS;
      const stroke = alike[0].color;
      const thickness = (signed ? 0.5 : 0.3) + width * share;
      const strength = Math.min(1, (share * this.heavy) / this.strong) ** 2 || 0;
      const opacity = signed
        ? OPACITY.weakest + (OPACITY.strong - OPACITY.weakest) * strength
        : 0.3 + 0.55 * Math.sqrt(share);
      return svg("path", {
        d: alike.map((edge) => this.segment(edge)).join(""),
        stroke,
        "stroke-width": thickness,
        "stroke-opacity": Math.max(leastOpacity, fade(alike[0]) * opacity),
        ...(alike[0].dashed && { "stroke-dasharray": `${4 + 1.4 * thickness} ${2.2 + 0.5 * thickness}` }),
      });
    });
    return svg("g", { class: "edges" }, ...paths);
  }

  /** @param {GraphNode[]} nodes */
  markers(nodes) {
    const paths = [...Map.groupBy(nodes, ({ color }) => color)].map(([fill, alike]) => {
      const d = alike.map((node) => markerPath(node.shape, this.mark(node), this.mark(node).radius)).join("");
      return svg("path", {
        d,
        fill,
        stroke: outline(fill),
        "stroke-width": Math.min(1, this.mark(alike[0]).radius / 6),
      });
    });
    return svg("g", { class: "nodes" }, ...paths);
  }

  /**
   * @param {GraphNode[]} nodes
   * @param {number} font
   */
  names(nodes, font) {
    const { column, isOff } = this.naming;
    const marks = isOff ? [] : nodes.map((node) => this.mark(node)).filter((mark) => this.viewport.contains(mark));
    const nameOf = (/** @type {GraphNode} */ node) => String(valueOf(node, column) ?? node.name);
    const inside = this.graph.labels_inside && fontInside([...this.marks.values()], nameOf);
    if (inside) {
      const text = (/** @type {Mark} */ { x, y, node }) =>
        svg("text", { x, y: y + 0.35 * inside, class: isDark(node.color) ? "on-dark" : "" }, nameOf(node));
      return svg("g", { class: "names inside", "font-size": inside }, ...marks.map(text));
    }
    const texts = placeLabels(marks, font, this.viewport, nameOf).map(({ x, y, text, node }) =>
      svg(
        "text",
        {
          x,
          y: y + 0.34 * font,
          class: node === this.focus ? "focus" : node.degree || this.graph.isCorrelations ? "" : "isolated",
        },
        text,
      ),
    );
    return svg("g", { class: "names", "font-size": font }, ...texts);
  }
}

/**
 * From a point to the segment between two others.
 * @param {Point} point
 * @param {Point} from
 * @param {Point} to
 */
function distance(point, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.max(0, Math.min(1, along));
  return Math.hypot(from.x + share * dx - point.x, from.y + share * dy - point.y);
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 */
function between(from, to, share) {
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}
