// Line charts of the change and the objective over the iterations.

import { get } from "../../lib/api.js";
import { find, html, onResize, svg } from "../../lib/dom.js";
import { count, short } from "../../lib/format.js";

const HEIGHT = 170;
const MARGIN = { left: 58, right: 14, top: 10, bottom: 22 };
const TICKS = 4;

/** @typedef {{title: string, lines: Point[][], isLog: boolean, goal?: number}} Chart */

/** @param {Scope} scope */
export async function showConvergence({ job, trial, signal }) {
  /** @type {{history: Iteration[]}} */
  const { history } = await get(["jobs", job.id, "history"], { trial }, signal);
  const runs = [...Map.groupBy(history, (step) => step.trial).values()];
  const tolerance = Number(job.params.tolerance ?? 0);
  const { converged, iterations } = job.summary;
  const outcome = converged ? "Converged in" : tolerance ? "Had not converged after" : "Ran";
  const each = runs.length > 1 ? ", with a line for each trial" : "";
  find("#convergence-note").textContent =
    `${outcome} ${job.params.per_trial ? "at most " : ""}${count(iterations, "iteration")}${each}`;

  /** @param {(step: Iteration) => number} value */
  const lines = (value) =>
    runs.map((run) => run.map((step) => ({ x: step.iteration, y: value(step) })).filter(({ y }) => Number.isFinite(y)));
  /** @type {Chart[]} */
  const charts = [
    {
      title: "Change of the Laplacian",
      lines: lines(({ change }) => Math.log10(change ?? 0)),
      isLog: true,
      goal: tolerance ? Math.log10(tolerance) : undefined,
    },
    { title: "Objective", lines: lines(({ objective }) => objective ?? NaN), isLog: false },
  ];
  for (const chart of charts.filter((chart) => chart.lines.some((line) => line.length > 1))) {
    const element = svg("svg", {
      class: "chart",
      height: HEIGHT,
      role: "img",
      "aria-label": `${chart.title} at each iteration`,
    });
    find("#convergence").append(html("h3", {}, chart.title), element);
    onResize(element, signal, () => element.replaceChildren(...draw(chart, element.clientWidth)));
  }
}

/**
 * @param {Chart} chart
 * @param {number} width
 */
function draw({ lines, isLog, goal }, width) {
  const points = lines.flat();
  const last = points.reduce((most, { x }) => Math.max(most, x), 1);
  const low = points.reduce((least, { y }) => Math.min(least, y), goal ?? Infinity);
  const high = points.reduce((most, { y }) => Math.max(most, y), goal ?? -Infinity);
  const levels = ticks(low, high, isLog ? 1 : 1e-4 * Math.abs(high) || 1e-9);
  const [bottom, top] = [levels[0], levels[levels.length - 1]];
  const right = width - MARGIN.right;
  const toX = (/** @type {number} */ x) => MARGIN.left + (x / last) * (right - MARGIN.left);
  const toY = (/** @type {number} */ y) =>
    MARGIN.top + ((top - y) / (top - bottom)) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  const rule = (/** @type {number} */ y, /** @type {string} */ kind) =>
    svg("path", { class: kind, d: `M${MARGIN.left} ${toY(y)}H${right}` });
  return [
    ...levels.flatMap((y) => [
      rule(y, "grid"),
      svg("text", { x: MARGIN.left - 8, y: toY(y) + 4, "text-anchor": "end" }, short(isLog ? 10 ** y : y, 6)),
    ]),
    ...ticks(0, last, 1)
      .filter((x) => x <= last)
      .map((x) => svg("text", { x: toX(x), y: HEIGHT - 4, "text-anchor": "middle" }, short(x))),
    ...(goal === undefined
      ? []
      : [rule(goal, "goal"), svg("text", { x: MARGIN.left + 4, y: toY(goal) - 5 }, "tolerance")]),
    ...lines.map((line) =>
      svg("polyline", {
        class: lines.length > 1 ? "many" : "",
        points: line.map(({ x, y }) => `${toX(x)},${toY(y)}`).join(" "),
      }),
    ),
  ];
}

/**
 * Round numbers that span `low` to `high`.
 * @param {number} low
 * @param {number} high
 * @param {number} leastStep
 */
function ticks(low, high, leastStep) {
  const rough = Math.max((high - low) / TICKS, leastStep);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((multiple) => multiple * unit >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(Math.ceil(high / step) - first, 1) + 1 }, (_, k) => (first + k) * step);
}
