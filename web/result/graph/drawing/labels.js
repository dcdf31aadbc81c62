// Places names on the screen. One that has no room is left out until the graph is zoomed.

import { shorten } from "../../../lib/format.js";

const MOST_NAMES = 200;
const MOST_CHARACTERS = 36;
/** The least and the greatest size of a label inside a node. */
const FONTS_INSIDE = [8.5, 16];
/** Where a name may go, best first: under, over, right, left, and then the corners. */
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @typedef {Point & {radius: number, node: GraphNode, lines: Point[]}} Mark A node on the screen, and where its edges lead. */
/** @typedef {Point & {halfWidth: number, halfHeight: number}} Box */

/**
 * The size at which every node holds its label, unless that is too small to read.
 * @param {Mark[]} marks
 * @param {(node: GraphNode) => string} nameOf
 */
export function fontInside(marks, nameOf) {
  ruler.font = `100px ${getComputedStyle(document.body).fontFamily}`;
  const fitting = (/** @type {Mark} */ { node, radius }) =>
    (170 * radius) / Math.max(190, ruler.measureText(nameOf(node)).width);
  const font = Math.min(FONTS_INSIDE[1], ...marks.map(fitting));
  return font < FONTS_INSIDE[0] ? undefined : font;
}

/**
 * @param {Mark[]} marks The most important first.
 * @param {number} font
 * @param {{width: number, height: number}} screen
 * @param {(node: GraphNode) => string} nameOf
 */
export function placeLabels(marks, font, { width, height }, nameOf) {
  ruler.font = `${font}px ${getComputedStyle(document.body).fontFamily}`;
  // Among very many nodes a name cannot avoid them all, and only a few are named.
  const named = marks.slice(0, marks.length > MOST_NAMES ? MOST_NAMES / 8 : MOST_NAMES);
  const nodes = named.map(({ x, y, radius }) => ({ x, y, halfWidth: radius, halfHeight: radius }));
  /** @type {(Box & {text: string, node: GraphNode})[]} */
  const labels = [];
  for (const mark of named) {
    const text = shorten(nameOf(mark.node), MOST_CHARACTERS);
    const [halfWidth, halfHeight] = [ruler.measureText(text).width / 2 + 1, 0.55 * font];
    const places = SIDES.map(([dx, dy], rank) => {
      const gap = mark.radius + (dx && dy ? 0.1 : 2);
      const box = { x: mark.x + dx * (gap + halfWidth), y: mark.y + dy * (gap + halfHeight), halfWidth, halfHeight };
      const isInside = Math.min(box.x, width - box.x) >= halfWidth && Math.min(box.y, height - box.y) >= halfHeight;
      const hits = (/** @type {Box} */ other) => overlap(box, other, 0);
      if (!isInside || nodes.some(hits) || labels.some(hits)) return { box, cost: Infinity };
      // A name that is close to another node could be taken for that node's.
      const neighbours = nodes.filter((other) => overlap(box, other, 0.6 * font)).length;
      const crossings = mark.lines.filter((end) => crosses(box, mark, end)).map((end) => mark.lines.indexOf(end));
      // Heavy edges come first, and hide a name most.
      const hidden = crossings.reduce((sum, place) => sum + 3 + 12 / (place + 1), 0);
      return { box, cost: rank + (dx && dy ? 6 : 0) + 12 * neighbours + Math.min(hidden, 24) };
    });
    const best = places.reduce((a, b) => (b.cost < a.cost ? b : a));
    if (best.cost < Infinity) labels.push({ ...best.box, text, node: mark.node });
  }
  return labels;
}

/**
 * @param {Box} a
 * @param {Box} b
 * @param {number} margin
 */
function overlap(a, b, margin) {
  return (
    Math.abs(a.x - b.x) < a.halfWidth + b.halfWidth + margin &&
    Math.abs(a.y - b.y) < a.halfHeight + b.halfHeight + margin
  );
}

/**
 * @param {Box} box
 * @param {Point} from
 * @param {Point} to
 */
function crosses(box, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const span = { x: from.x + dx / 2, y: from.y + dy / 2, halfWidth: Math.abs(dx) / 2, halfHeight: Math.abs(dy) / 2 };
  const offset = Math.abs(dx * (box.y - from.y) - dy * (box.x - from.x));
  return overlap(box, span, 0) && offset < Math.abs(dy) * box.halfWidth + Math.abs(dx) * box.halfHeight;
}
