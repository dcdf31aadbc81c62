// Line charts of the change and the objective over the iterations.

import { get } from "../../lib/api.js";
import { ticks } from "../../lib/chart.js";
import { find, html, onResize, svg } from "../../lib/dom.js";
import { count, short } from "../../lib/format.js";

const HEIGHT = 170;
const MARGIN = { left: 58, right: 14, top: 10, bottom: 22 };

/** @typedef {{title: string, lines: Point[][], isLog: boolean, goal?: number}} Chart */

/**
 * @param {Scope} scope
 * @param {AbortSignal} signal
 */
export async function showConvergence({ job, view }, signal) {
  /** @type {{history: Iteration[]}} */
  const { history } = await get(["jobs", job.id, "history"], view.pick(["trial", "group"]), signal);
  const runs = [...Map.groupBy(history, (step) => step.group ?? step.trial).values()];
  const tolerance = job.params.tolerance ?? 0;
  const { converged, iterations, agreement, chains = 2 } = job.summary;
  const outcome = converged ? "Converged in" : tolerance ? "Had not converged after" : "Ran";
  const each = runs.length > 1 ? `, with a line for each ${job.params.group ? "group" : "trial"}` : "";
  const halves = chains > 2 ? `two independent sets of ${chains / 2} runs` : "two independent runs";
  find("#convergence-note").textContent =
    agreement === undefined
      ? `${outcome} ${job.params.per_trial ? "at most " : ""}${count(iterations, "iteration")}${each}`
      : `After ${count(iterations, "pass", "passes")}, ${halves} share ${Math.round(100 * agreement)}% of their edges`;
  find("#convergence").replaceChildren();

  /** @param {(step: Iteration) => number} value */
  const lines = (value) =>
    runs.map((run) => run.map((step) => ({ x: step.iteration, y: value(step) })).filter(({ y }) => Number.isFinite(y)));
  /** @type {Chart[]} */
  const charts = [
    {
      title: "Change of the graph",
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
    find("#convergence").append(html("div", {}, html("h3", {}, chart.title), element));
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
