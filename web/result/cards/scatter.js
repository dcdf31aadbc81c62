// The data behind one edge: its two nodes against each other, a point for each sample.

import { get } from "../../lib/api.js";
import { nearest, ticks } from "../../lib/chart.js";
import { pearson, spearman } from "../../lib/correlation.js";
import { find, html, inCard, onResize, showWarnings, svg } from "../../lib/dom.js";
import { chance, count, short, shorten, whole } from "../../lib/format.js";
import { markerPath } from "../graph/drawing/marker.js";
import { swatch } from "../graph/legend.js";
import { holdsCounts } from "./matrices.js";

const MARGIN = { left: 62, right: 16, top: 10, bottom: 44 };
/** Okabe and Ito's colours for colour-blind readers. Each group has its own shape too. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#882255"];
const SHAPES = ["ellipse", "triangle", "rectangle", "diamond"];
/** An axis with no more values than this has its points spread a little, or they would hide each other. */
const FEW_VALUES = 12;
/** The share of the gap between two such values that the points of one are spread over. */
const JITTER = 0.45;
const PADDING = 12;
/** Overlaps within one path do not darken, so the points are dealt among this many. */
const LAYERS = 12;
/** One sample is pointed out if a correlation of at least `from` falls by this `share` without it. */
const LEANING = { from: 0.2, share: 0.5 };

/** @typedef {ScatterRow & Point} Sample */
/** @typedef {{to: (value: number) => number, marks: number[], jitter: number}} Axis `to` and `jitter` are shares of its length. */

export class Scatter {
  dialog = find("#scatter", HTMLDialogElement);
  chart = find("#scatter-plot", SVGSVGElement);
  logarithmic = find("#scatter-log", HTMLInputElement);
  equalDepth = find("#scatter-depth", HTMLInputElement);
  /** The edges that Previous and Next go through. @type {GraphEdge[]} */
  edges = [];
  index = 0;
  /** @type {Sample[]} */
  samples = [];
  /** @type {(Point & {sample: Sample})[]} */
  points = [];
  /** @type {boolean | undefined} */
  isCounts;
  /** Whether the user has set the axes. */
  isScaleChosen = false;
  loading = new AbortController();

  /** @param {Scope} scope */
  constructor(scope) {
    this.scope = scope;
    for (const box of [this.logarithmic, this.equalDepth]) box.addEventListener("change", () => this.draw());
    this.logarithmic.addEventListener("change", () => (this.isScaleChosen = true));
    find("#scatter-previous").addEventListener("click", () => this.step(-1));
    find("#scatter-next").addEventListener("click", () => this.step(1));
    onResize(this.chart, scope.view.signal, () => this.draw());
    this.chart.addEventListener("pointermove", ({ offsetX, offsetY }) => {
      const sample = nearest(this.points, ({ x, y }) => Math.hypot(x - offsetX, y - offsetY), 12)?.sample;
      find("#scatter-readout").textContent = sample
        ? `${nameOf(sample)}: ${short(sample.x, 4)}, ${short(sample.y, 4)}`
        : "";
    });
  }

  /**
   * @param {GraphEdge} edge
   * @param {GraphEdge[]} edges
   */
  open(edge, edges) {
    this.edges = edges.includes(edge) ? edges : [edge];
    this.index = this.edges.indexOf(edge);
    this.dialog.showModal();
    this.step(0);
  }

  /** @param {number} by */
  step(by) {
    const { edges } = this;
    this.index = (this.index + by + edges.length) % edges.length;
    const edge = edges[this.index];
    find("#scatter-title").textContent = `${edge.source.name} and ${edge.target.name}`;
    find("#scatter-edge").textContent = edgeFacts(edge).join(" · ");
    find("#scatter-place").textContent = `${whole(this.index + 1)} of ${whole(edges.length)}`;
    this.samples = [];
    this.draw();
    this.loading.abort();
    this.loading = new AbortController();
    inCard(this.dialog, () => this.load(edge, AbortSignal.any([this.loading.signal, this.scope.view.signal])));
  }

  /**
   * @param {GraphEdge} edge
   * @param {AbortSignal} signal
   */
  async load({ source, target, group }, signal) {
    const { job, view } = this.scope;
    const query = {
      source: source.name,
      target: target.name,
      group: group ?? view.get("group"),
      ...view.pick(["trial"]),
    };
    /** @type {{scatter: ScatterRow[]}} */
    const { scatter } = await get(["jobs", job.id, "scatter"], query, signal);
    if (this.isCounts === undefined) {
      this.isCounts = await holdsCounts(job, signal);
      this.equalDepth.checked =
        this.isCounts && Boolean(job.params.exposure || (job.params.common_level && !job.params.time));
    }
    this.samples = /** @type {Sample[]} */ (scatter.filter(({ x, y }) => x !== null && y !== null));
    // Only `glen-signed` tells ratings from counts, but no short scale needs a logarithm.
    const isWide = this.samples.some(({ x, y }) => Math.max(x, y) > FEW_VALUES);
    if (!this.isScaleChosen) this.logarithmic.checked = this.isCounts && isWide;
    find("#scatter-depth-field").hidden = !this.isCounts;
    this.draw();
  }

  draw() {
    const { chart, samples } = this;
    chart.replaceChildren();
    this.points = [];
    for (const id of ["facts", "key", "warnings", "readout"]) find(`#scatter-${id}`).replaceChildren();
    if (!samples.length || !this.dialog.open) return;
    const usual = samples.map(({ total = 0 }) => total).sort((a, b) => a - b)[samples.length >> 1];
    const values = (/** @type {"x" | "y"} */ axis) =>
      samples.map(
        (sample) => sample[axis] * (this.equalDepth.checked && usual && sample.total ? usual / sample.total : 1),
      );
    const [xs, ys] = [values("x"), values("y")];
    this.logarithmic.disabled = samples.some(({ x, y }) => x < 0 || y < 0);
    const isLog = this.logarithmic.checked && !this.logarithmic.disabled;
    const [across, up] = [xs, ys].map((list) => axisOf(list, isLog, Boolean(this.isCounts)));
    const { clientWidth: width, clientHeight: height } = chart;
    const [right, foot] = [width - MARGIN.right, height - MARGIN.bottom];
    const toX = (/** @type {number} */ x, shift = 0) =>
      MARGIN.left + PADDING + (across.to(x) + shift) * (right - MARGIN.left - 2 * PADDING);
    const toY = (/** @type {number} */ y, shift = 0) =>
      foot - PADDING - (up.to(y) + shift) * (foot - MARGIN.top - 2 * PADDING);
    // Multiples of two irrational numbers fill a square evenly, and the same way each time.
    this.points = samples.map((sample, k) => ({
      x: toX(xs[k], across.jitter * (((k * 0.7548777) % 1) - 0.5)),
      y: toY(ys[k], up.jitter * (((k * 0.5698403) % 1) - 0.5)),
      sample,
    }));
    const { source, target } = this.edges[this.index];
    chart.append(
      ...across.marks.flatMap((x) => [
        svg("path", { class: "grid", d: `M${toX(x)} ${MARGIN.top}V${foot}` }),
        svg("text", { x: toX(x), y: foot + 15, "text-anchor": "middle" }, short(x, 5)),
      ]),
      ...up.marks.flatMap((y) => [
        svg("path", { class: "grid", d: `M${MARGIN.left} ${toY(y)}H${right}` }),
        svg("text", { x: MARGIN.left - 6, y: toY(y) + 4, "text-anchor": "end" }, short(y, 5)),
      ]),
      svg("text", { class: "title", x: (MARGIN.left + right) / 2, y: height - 6 }, shorten(source.name, 40)),
      svg("text", { class: "title", x: -foot / 2, y: 12, transform: "rotate(-90)" }, shorten(target.name, 40)),
      ...this.markers(),
    );
    this.describe(xs, ys, pearson(xs.map(across.to), ys.map(up.to)), Boolean(across.jitter || up.jitter));
  }

  /** The points of each group, and their key. */
  markers() {
    const radius = this.points.length > 2000 ? 1.8 : this.points.length > 300 ? 2.8 : 3.6;
    const groups = [...Map.groupBy(this.points, ({ sample }) => sample.group)].sort(([a], [b]) =>
      `${a}` < `${b}` ? -1 : 1,
    );
    const layers = groups.map(([group, points], k) => {
      const look = { color: COLOURS[k % COLOURS.length], shape: SHAPES[k % SHAPES.length] };
      if (groups.length > 1) find("#scatter-key").append(html("li", {}, swatch(look), group ?? "no group"));
      return [...Map.groupBy(points, (_, place) => place % LAYERS).values()].map((layer) => {
        const d = layer.map((point) => markerPath(look.shape, point, radius)).join("");
        return svg("path", { class: "points", d, fill: look.color });
      });
    });
    // Taking the groups' layers in turn keeps one group from covering the others.
    return Array.from({ length: LAYERS }, (_, k) => layers.flatMap((own) => own[k] ?? [])).flat();
  }

  /**
   * @param {number[]} xs
   * @param {number[]} ys
   * @param {ReturnType<typeof pearson>} correlation Of the values as they are plotted.
   * @param {boolean} isSpread
   */
  describe(xs, ys, { all, least, index }, isSpread) {
    const together = xs.filter((x, k) => x !== 0 && ys[k] !== 0).length;
    const rank = spearman(xs, ys);
    find("#scatter-facts").textContent = [
      count(xs.length, "sample"),
      together < xs.length && `both present in ${whole(together)}`,
      Number.isFinite(rank) && `rank correlation ${short(rank, 2)}`,
      isSpread && "ties are spread out",
    ]
      .filter(Boolean)
      .join(" · ");
    if (!(Math.abs(all) >= LEANING.from && least / all < 1 - LEANING.share)) return;
    const { x, y, sample } = this.points[index];
    this.chart.append(svg("circle", { class: "outlier", cx: x, cy: y, r: 9 }));
    const message = `One sample, ${nameOf(sample)} (ringed), carries this plot: without it the correlation goes from ${short(all, 2)} to ${short(least, 2)}.`;
    showWarnings(find("#scatter-warnings"), [{ code: "outlier", message, suggestions: [] }]);
  }
}

/** @param {Sample} sample */
function nameOf({ trial, signal }) {
  return trial === undefined ? `${signal}` : `${signal} of trial ${trial}`;
}

/** @param {GraphEdge} edge */
function edgeFacts({ weight, weights, group, probability, q, z }) {
  const each = [...(weights ?? [])].map(([name, value]) => `${short(value, 2)} in ${name}`);
  return [
    weights ? `Weight ${each.join(", ")}` : `Weight ${short(weight, 2)}${group === undefined ? "" : ` in ${group}`}`,
    probability !== undefined && `probability ${chance(probability)}`,
    q !== undefined && `q ${chance(q)}`,
    typeof z === "number" && `z ${short(z, 2)}`,
  ].filter(Boolean);
}

/**
 * @param {number[]} values
 * @param {boolean} isLog
 * @param {boolean} isCounts
 * @returns {Axis}
 */
function axisOf(values, isLog, isCounts) {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  const [low, high] = [distinct[0], distinct[distinct.length - 1]];
  // A logarithmic axis has room for 0: one count, or else half the least positive value, is added first.
  const shift = isCounts ? 1 : low > 0 ? 0 : (distinct[1] ?? 2) / 2;
  const forth = (/** @type {number} */ value) => (isLog ? Math.log(value + shift) : value);
  const gaps = distinct.slice(1, FEW_VALUES).map((value, k) => forth(value) - forth(distinct[k]));
  const spread = distinct.length > FEW_VALUES ? 0 : JITTER * (gaps.length ? Math.min(...gaps) : 1);
  const length = forth(high) - forth(low) + spread;
  const to = (/** @type {number} */ value) => (forth(value) - forth(low) + spread / 2) / length;
  const isWhole = distinct.every(Number.isInteger);
  const even = ticks(low, high, isWhole ? 1 : 1e-12);
  const decades = Math.log10((high + shift) / (low + shift));
  const first = Math.floor(Math.log10(low + shift));
  const powers = Array.from({ length: isLog ? decades + 2 : 0 }, (_, k) => 10 ** (first + k));
  const round = [0, ...powers.flatMap((power) => (decades < 3 ? [power, 3 * power] : [power]))];
  const marks = (isLog && decades > 0.9 ? round : even).filter((mark) => mark >= low && mark <= high);
  return { to, marks: marks.length > 1 ? marks : [...new Set([low, high])], jitter: spread / length };
}
