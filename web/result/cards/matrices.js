// The heat maps of the adjacency and of the signals, and their colour scales.

import { get } from "../../lib/api.js";
import { find, html, inCard } from "../../lib/dom.js";
import { isSigned, short, whole } from "../../lib/format.js";
import { drawHeatmap } from "./heatmap.js";

/** @typedef {import("./heatmap.js").Scale} Scale */

// Each changes steadily in lightness, so it reads the same with any colour vision.
const BLUES = ["#f7f9fb", "#b5d3ea", "#5a9fd0", "#1a619f", "#0b2447"];
const NIGHT_TO_SUN = ["#191542", "#38468c", "#25828e", "#4dbb74", "#f6e94a"];
const BLUE_TO_RUST = ["#17508f", "#7fb2d9", "#f7f7f5", "#eea863", "#9c3b0a"];
const RED_TO_BLUE = ["#a82a17", "#ee9a85", "#f9f9f8", "#86b3d9", "#17508f"];
const MOST_ROWS = 340;
const WINDOW = 200;
/** Standard deviations at the ends of a node's own scale. */
const SPREAD = 2.5;

export class Matrices {
  /** The last answer for each heat map, since a change of colours needs no new one. */
  answers = /** @type {Map<string, {query: string, map: Heatmap}>} */ (new Map());
  card = find("#signals-card");
  picker = find("#signal-window", HTMLSelectElement);
  byNode = find("#scale-nodes", HTMLInputElement);

  /** @param {Scope} scope */
  constructor(scope) {
    this.scope = scope;
    const { signals } = scope.job.summary;
    // Few enough samples are shown at once to see each of them.
    this.length = Math.max(WINDOW, Math.ceil(signals / 100));
    for (let first = 0; first < signals; first += this.length) {
      const range = `${whole(first + 1)} to ${whole(Math.min(first + this.length, signals))}`;
      this.picker.append(html("option", { value: first }, range));
    }
    this.picker.append(html("option", { value: "" }, `All ${whole(signals)}, averaged`));
    find("label", HTMLElement, this.card).hidden = signals <= this.length;
  }

  /**
   * @param {Graph} graph
   * @param {AbortSignal} signal
   */
  show(graph, signal) {
    inCard(find("#adjacency-card"), () => this.showAdjacency(graph, signal));
    let current = new AbortController();
    const showSignals = () => {
      current.abort();
      current = new AbortController();
      inCard(this.card, () => this.showSignals(graph, AbortSignal.any([signal, current.signal])));
    };
    this.picker.onchange = this.byNode.onchange = showSignals;
    showSignals();
  }

  /**
   * @param {string} of
   * @param {Query} options
   * @param {AbortSignal} signal
   */
  async fetch(of, options, signal) {
    const { job, view } = this.scope;
    const query = { of, ...view.pick(["trial", "nodes"]), max_rows: MOST_ROWS, ...options };
    const last = this.answers.get(of);
    if (last?.query === JSON.stringify(query)) return last.map;
    /** @type {Heatmap} */
    const map = await get(["jobs", job.id, "heatmap"], query, signal);
    this.answers.set(of, { query: JSON.stringify(query), map });
    return map;
  }

  /**
   * @param {Graph} graph
   * @param {AbortSignal} signal
   */
  async showAdjacency(graph, signal) {
    const { job, view } = this.scope;
    const group = view.get("group");
    const whose = graph.groups ? (group === undefined ? " (the groups' mean)" : ` in ${group}`) : "";
    find("#adjacency-note").textContent = `Weights${whose}, with the nodes in order of community`;
    const map = await this.fetch("adjacency", { ...view.pick(["group", "fdr"]), max_columns: MOST_ROWS }, signal);
    const sizes = map.values.flat().map((weight) => Math.abs(weight ?? 0));
    const high = quantile(sizes.filter(Boolean), 0.98) || 1;
    /** @type {Scale} */
    const scale = isSigned(job)
      ? {
          colours: RED_TO_BLUE,
          share: (weight) => 0.5 + weight / high / 2,
          ticks: [`≤ ${short(-high, 2)}`, "0", `≥ ${short(high, 2)}`],
        }
      : {
          colours: BLUES,
          share: (weight) => Math.sqrt(weight / high),
          ticks: ["0", short(high / 4, 2), `≥ ${short(high, 2)}`],
        };
    drawHeatmap(find("#adjacency"), map, { scale, graph, isSquare: true, label: "Heat map of the weights", signal });
  }

  /**
   * Raw and denoised values, on one colour scale.
   * @param {Graph} graph
   * @param {AbortSignal} signal
   */
  async showSignals(graph, signal) {
    const { job, view } = this.scope;
    const { trials } = job.summary;
    const trial = view.get("trial");
    const over =
      trials === 1 ? "" : trial === undefined ? `, as the mean of ${whole(trials)} trials` : `, in trial ${trial}`;
    find("#signals-note").textContent = `Nodes in order of community${over}`;
    const part = this.picker.value ? { first_signal: this.picker.value, max_signals: this.length } : {};
    const options = { max_columns: 2 * WINDOW, ...part };
    const [raw, denoised] = await Promise.all([
      this.fetch("data", options, signal).catch((error) => (error.status === 404 ? undefined : Promise.reject(error))),
      job.links.denoised ? this.fetch("denoised", options, signal) : undefined,
    ]);
    find("#denoised-side").hidden = !denoised;
    find("#raw").replaceChildren(html("p", { class: "muted" }, "The data set has been deleted."));
    const first = raw ?? denoised;
    if (!first) return;
    const isCounts = await holdsCounts(job, signal);
    const scale = (this.byNode.checked ? nodeScale : commonScale)(first, isCounts);
    for (const [name, map] of Object.entries({ raw, denoised })) {
      const label = `Heat map of the ${name} values`;
      if (map) drawHeatmap(find(`#${name}`), map, { scale, graph, isSquare: false, label, signal });
    }
  }
}

/**
 * Counts that were transformed are still counts in the data set, and ratings are none, though they are whole numbers.
 * @param {Job} job
 * @param {AbortSignal} signal
 */
export async function holdsCounts({ params, dataset, summary }, signal) {
  if (["ratings", "yes-no", "measurements"].includes(summary?.decisions?.values ?? "")) return false;
  const isTransformed = (params.transform ?? "none") !== "none";
  const record = isTransformed ? await get(["datasets", dataset], {}, signal) : undefined;
  return ["poisson", "negative-binomial"].includes(record?.suggested_family ?? params.family);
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
