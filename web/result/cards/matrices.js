// The heat maps of the adjacency and of the signals, and their colour scales.

import { get } from "../../lib/api.js";
import { find, html, inCard } from "../../lib/dom.js";
import { short, whole } from "../../lib/format.js";
import { drawHeatmap } from "./heatmap.js";

/** @typedef {import("./heatmap.js").Scale} Scale */

// Each changes steadily in lightness, so it reads the same with any colour vision.
const BLUES = ["#f7f9fb", "#b5d3ea", "#5a9fd0", "#1a619f", "#0b2447"];
const NIGHT_TO_SUN = ["#191542", "#38468c", "#25828e", "#4dbb74", "#f6e94a"];
const BLUE_TO_RUST = ["#17508f", "#7fb2d9", "#f7f7f5", "#eea863", "#9c3b0a"];
const MOST_ROWS = 340;
const WINDOW = 200;
/** Standard deviations at the ends of a node's own scale. */
const SPREAD = 2.5;

/** @param {Job} job */
export function hasSignals(job) {
  return String(job.params.method).startsWith("glen");
}

/**
 * @param {Scope} scope
 * @param {Promise<Graph>} graph
 */
export async function showAdjacency({ job, trial, signal }, graph) {
  /** @type {Heatmap} */
  const map = await get(["jobs", job.id, "heatmap"], { trial, max_rows: MOST_ROWS, max_columns: MOST_ROWS }, signal);
  const high = quantile(map.values.flat().filter(Boolean), 0.98);
  const ticks = ["0", short(high / 4, 2), `≥ ${short(high, 2)}`];
  const scale = { colours: BLUES, share: (/** @type {number} */ w) => Math.sqrt(w / high), ticks };
  drawHeatmap(find("#adjacency"), map, {
    scale,
    graph: await graph,
    isSquare: true,
    label: "Heat map of the weights",
    signal,
  });
}

/**
 * Raw and denoised signals on one colour scale. Few enough are shown at once to see each of them.
 * @param {Scope} scope
 * @param {Promise<Graph>} graph
 */
export function showSignals({ job, trial, signal }, graph) {
  const card = find("#signals-card");
  const [picker, byNode] = [find("#signal-window", HTMLSelectElement), find("#scale-nodes", HTMLInputElement)];
  const figures = [find("#raw"), find("#denoised")];
  const { signals, trials } = job.summary;
  const length = Math.max(WINDOW, Math.ceil(signals / 100));
  for (let first = 0; first < signals; first += length) {
    picker.append(
      html("option", { value: first }, `${whole(first + 1)} to ${whole(Math.min(first + length, signals))}`),
    );
  }
  picker.append(html("option", { value: "" }, `All ${whole(signals)}, averaged`));
  find("label", HTMLElement, card).hidden = signals <= length;
  const over =
    trials > 1 ? (trial === undefined ? `, as the mean of ${whole(trials)} trials` : `, in trial ${trial}`) : "";
  find("#signals-note").textContent = `Nodes in order of community${over}`;

  /** @type {(Heatmap | string)[]} Each side's map, or why it has none. */
  let sides = [];
  const draw = async () => {
    const maps = sides.filter((side) => typeof side !== "string");
    if (!maps.length) return;
    const isCounts = ["poisson", "negative-binomial"].includes(String(job.params.family));
    const scale = (byNode.checked ? nodeScale : commonScale)(maps[0], isCounts);
    const options = { scale, graph: await graph, isSquare: false, signal };
    sides.forEach((side, k) => {
      if (typeof side === "string") figures[k].replaceChildren(html("p", { class: "muted" }, side));
      else drawHeatmap(figures[k], side, { ...options, label: `Heat map of the ${figures[k].id} signals` });
    });
  };
  const load = async () => {
    const chosen = picker.value;
    const part = chosen ? { first_signal: chosen, max_signals: length } : {};
    const fetchMap = (/** @type {string} */ of) =>
      get(["jobs", job.id, "heatmap"], { of, trial, max_rows: MOST_ROWS, max_columns: 2 * WINDOW, ...part }, signal);
    const loaded = await Promise.all([
      fetchMap("data").catch((error) =>
        error.status === 404 ? "The data set has been deleted." : Promise.reject(error),
      ),
      hasSignals(job) ? fetchMap("denoised") : "A baseline method does not denoise.",
    ]);
    if (chosen !== picker.value) return;
    sides = loaded;
    await draw();
  };
  picker.addEventListener("change", () => inCard(card, load));
  byNode.addEventListener("change", () => inCard(card, draw));
  inCard(card, load);
}

/**
 * @param {Heatmap} map
 * @param {boolean} isCounts Counts are coloured by their logarithm.
 * @returns {Scale}
 */
function commonScale({ values }, isCounts) {
  const [forth, back] = isCounts ? [Math.log1p, Math.expm1] : [Number, Number];
  const cells = values.flat();
  // A few extreme cells would leave the rest in one colour, unless the rest are all alike.
  const inner = [0.005, 0.995].map((share) => quantile(cells, share));
  const [low, high] = (inner[0] < inner[1] ? inner : [0, 1].map((share) => quantile(cells, share))).map(forth);
  return {
    colours: NIGHT_TO_SUN,
    share: (value) => (forth(value) - low) / (high - low),
    ticks: [low, (low + high) / 2, high].map((value) => short(back(value), isCounts ? 2 : 3)),
  };
}

/**
 * Measures each row from its own mean, in its own standard deviations.
 * @param {Heatmap} map
 * @param {boolean} isCounts
 * @returns {Scale}
 */
function nodeScale({ values }, isCounts) {
  const forth = isCounts ? Math.log1p : Number;
  const mean = (/** @type {number[]} */ list) => list.reduce((sum, value) => sum + value, 0) / list.length;
  const rows = values.map((row) => {
    const known = row.filter((value) => value !== null).map(forth);
    const centre = mean(known) || 0;
    return { centre, deviation: Math.sqrt(mean(known.map((value) => (value - centre) ** 2))) || Infinity };
  });
  return {
    colours: BLUE_TO_RUST,
    share: (value, row) => 0.5 + (forth(value) - rows[row].centre) / rows[row].deviation / (2 * SPREAD),
    ticks: [`−${SPREAD} SD`, "mean", `+${SPREAD} SD`],
  };
}

/**
 * @param {(number | null)[]} values
 * @param {number} share
 */
function quantile(values, share) {
  const sorted = Float64Array.from(values.filter((value) => value !== null)).sort();
  return sorted[Math.round(share * (sorted.length - 1))] ?? 0;
}
