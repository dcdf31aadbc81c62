// Draws a reduced matrix, with its names, a strip of the nodes' colours, and a colour bar.

import { colourBar } from "../../lib/chart.js";
import { html, onResize } from "../../lib/dom.js";
import { short, shorten } from "../../lib/format.js";

/**
 * @typedef {object} Scale
 * @property {string[]} colours Evenly spaced, as #rrggbb.
 * @property {(value: number, row: number) => number} share Where a value lies among the colours, from 0 to 1.
 * @property {string[]} ticks Evenly spaced along the bar.
 */

const NO_VALUE = [208, 212, 218];
const NEUTRAL = "#b8bec6";
const STRIP = 6;
const FONT = 11;
/** Rows that are thinner than this are not all named. */
const LEAST_FONT = 8.5;

/**
 * @param {HTMLElement} figure
 * @param {Heatmap} map
 * @param {{scale: Scale, graph: Graph, isSquare: boolean, label: string, signal: AbortSignal}} options
 */
export function drawHeatmap(figure, map, { scale, graph, isSquare, label, signal }) {
  const canvas = html("canvas", { role: "img", "aria-label": label });
  const readout = html("span", { class: "readout" });
  figure.replaceChildren(canvas, html("figcaption", {}, colourBar(scale.colours, scale.ticks), readout));
  const cells = paintCells(map, scale);
  const colours = new Map(graph.panels[0].nodes.map(({ name, color }) => [name, color]));
  const strip = map.nodes.map((name) => colours.get(name) ?? NEUTRAL);
  const rowNames = map.row_bounds.slice(0, -1).map((start) => map.nodes[start]);
  let box = { x: 0, y: 0, width: 1, height: 1 };

  onResize(canvas, signal, () => {
    const { clientWidth: width, clientHeight: height } = canvas;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    const style = getComputedStyle(canvas);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `${FONT}px ${style.fontFamily}`;
    const [rows, columns] = [rowNames, map.columns].map((names) =>
      names.map((name) => shorten(name, width < 420 ? 11 : 18)),
    );
    const [left, foot] = [rows, columns].map(
      (names) => Math.max(...names.map((name) => pen.measureText(name).width)) + 8,
    );
    box = { x: left + STRIP + 2, y: 4, width: width - left - STRIP - 8, height: height - foot - 4 };
    if (box.width < 1 || box.height < 1) return;
    if (isSquare) box.width = box.height = Math.min(box.width, box.height);
    if (isSquare) box.x += (width - box.x - box.width) / 2;

    pen.imageSmoothingEnabled = false;
    pen.drawImage(cells, box.x, box.y, box.width, box.height);
    const share = box.height / map.nodes.length;
    for (const [start, end] of runs(strip)) {
      pen.fillStyle = strip[start];
      pen.fillRect(box.x - STRIP - 2, box.y + start * share, STRIP, (end - start) * share);
    }
    pen.strokeStyle = NEUTRAL;
    for (const [start, end] of runs(map.communities).filter(([start, end]) => isSquare && end - start > 1)) {
      pen.strokeRect(box.x + start * share, box.y + start * share, (end - start) * share, (end - start) * share);
    }
    [pen.fillStyle, pen.textAlign, pen.textBaseline] = [style.color, "right", "middle"];
    writeAxis(pen, rows, box.height, { x: box.x - STRIP - 6, y: box.y }, style.fontFamily);
    pen.rotate(-Math.PI / 2);
    writeAxis(pen, columns, box.width, { x: -(box.y + box.height + 5), y: box.x }, style.fontFamily);
  });

  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const row = Math.floor(((offsetY - box.y) / box.height) * rowNames.length);
    const column = Math.floor(((offsetX - box.x) / box.width) * map.columns.length);
    const value = map.values[row]?.[column];
    const names = () =>
      `${blockName(rowNames, map.row_bounds, row)}, ${blockName(map.columns, map.column_bounds, column)}`;
    readout.textContent = value === undefined ? "" : `${names()}: ${short(value, 4)}`;
  });
  canvas.addEventListener("pointerleave", () => (readout.textContent = ""));
}

/**
 * @param {string[]} names
 * @param {number[]} bounds
 * @param {number} index
 */
function blockName(names, bounds, index) {
  const others = bounds[index + 1] - bounds[index] - 1;
  return shorten(names[index], 24) + (others ? ` +${others}` : "");
}

/**
 * Names every row if there is room, and evenly spaced ones if not.
 * @param {CanvasRenderingContext2D} pen
 * @param {string[]} names
 * @param {number} length
 * @param {Point} start
 * @param {string} family
 */
function writeAxis(pen, names, length, start, family) {
  const pitch = length / names.length;
  const every = pitch >= LEAST_FONT ? 1 : Math.ceil((2 * FONT) / pitch);
  pen.font = `${Math.min(FONT, every * pitch)}px ${family}`;
  for (let k = 0; k < names.length; k += every) pen.fillText(names[k], start.x, start.y + (k + 0.5) * pitch);
}

/**
 * The start and the end of each run of equal items.
 * @param {unknown[]} items
 */
function runs(items) {
  const starts = [...items.keys()].filter((k) => items[k] !== items[k - 1]);
  return starts.map((start, k) => [start, starts[k + 1] ?? items.length]);
}

/**
 * A canvas with one pixel a block.
 * @param {Heatmap} map
 * @param {Scale} scale
 */
function paintCells({ values, columns }, { colours, share }) {
  const stops = colours.map((colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)));
  const image = new ImageData(columns.length, values.length);
  image.data.fill(255);
  values.forEach((row, i) =>
    row.forEach((value, j) => {
      const place = Math.max(0, Math.min(1, share(value ?? 0, i) || 0)) * (stops.length - 1);
      const [below, above] = [stops[Math.floor(place)], stops[Math.ceil(place)]];
      for (let c = 0; c < 3; c++) {
        image.data[4 * (i * columns.length + j) + c] =
          value === null ? NO_VALUE[c] : below[c] + (place % 1) * (above[c] - below[c]);
      }
    }),
  );
  const canvas = html("canvas", { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}
