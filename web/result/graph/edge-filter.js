// The slider that thins the edges: by false discovery rate, by weight or by z. Each stop is a filter of the API.

import { button, find, setChoices } from "../../lib/dom.js";
import { count, isSigned, short, whole } from "../../lib/format.js";
import { MOST_EDGES, nounOf } from "./load.js";

const WEIGHT_STOPS = 200;
const Z_STOPS = [500, 200, 100, 70, 50, 40, 30, 25, 20, 15, 12, 10, 8, 7, 6, 5, 4.5, 4, 3.5, 3, 2.5, 2, 1.5, 1, 0.5, 0];
const FDR_STOPS = [0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5];
/** Another rate is another layout, so it waits until the slider rests. */
const REST_MS = 250;

/** @typedef {{top?: number, min_z?: number}} Limit */

export class EdgeFilter {
  by = find("#thin-by", HTMLSelectElement);
  slider = find("#thin", HTMLInputElement);
  /** The value at each position of the slider. @type {number[]} */
  stops = [];
  timer = 0;

  /** @param {Scope} scope */
  constructor({ job, view }) {
    this.view = view;
    this.isSigned = isSigned(job);
    this.hasCorrelations = Boolean(job.links.correlations);
    this.jobRate = job.params.fdr;
    const choices = [
      ...(this.isSigned ? [["fdr", "false discovery rate"]] : []),
      ["top", "weight"],
      ...(job.params.method === "glen-ep" ? [["min_z", "z score"]] : []),
    ];
    setChoices(
      this.by,
      choices,
      ["min_z", "top"].find((name) => view.get(name)),
    );
    this.by.addEventListener("change", () => {
      const start = { top: this.isSigned ? MOST_EDGES : undefined, min_z: 0 }[this.by.value];
      view.set({ top: undefined, min_z: undefined, ...(start !== undefined && { [this.by.value]: start }) });
    });
    this.slider.addEventListener("input", () => this.slide(this.stops[this.slider.valueAsNumber]));
  }

  /** @param {number} value */
  slide(value) {
    clearTimeout(this.timer);
    if (this.by.value !== "fdr") return this.view.set({ [this.by.value]: value });
    this.say(`${short(100 * value)}%`);
    this.timer = setTimeout(() => {
      this.timer = 0;
      // An unchanged rate brings no new graph, and so no new words.
      if (value === this.rate()) this.say(this.words);
      else this.view.set({ fdr: value });
    }, REST_MS);
  }

  rate() {
    return Number(this.view.get("fdr") ?? this.jobRate);
  }

  /**
   * A Laplacian is dense, as correlations are, so they start with as many as can be read. A signed graph starts whole.
   * @param {Graph} graph
   * @returns {Limit}
   */
  limit(graph) {
    const [top, z] = [this.view.get("top"), this.view.get("min_z")];
    const hasZ = graph.panels.some(({ edges }) => edges.some(({ z }) => typeof z === "number"));
    if (z !== undefined && hasZ) return { min_z: Number(z), top: MOST_EDGES };
    return {
      top: Math.min(
        MOST_EDGES,
        Number(top ?? (this.isSigned && !graph.isCorrelations ? Infinity : graph.legible_edges)),
      ),
    };
  }

  /**
   * @param {GraphEdge[]} edges Those of one panel, heaviest first.
   * @param {Limit} limit
   */
  apply(edges, { top, min_z: least }) {
    return edges.filter(({ z }) => least === undefined || (z ?? -Infinity) >= least).slice(0, top);
  }

  /**
   * @param {Graph} graph
   * @param {Limit} limit
   * @param {GraphEdge[]} shown
   */
  show(graph, { top = 0, min_z: least }, shown) {
    const { by, slider } = this;
    if (by.value === "min_z" && least === undefined) by.value = "top";
    const all = graph.panels.flatMap(({ edges }) => edges);
    const most = Math.max(...graph.panels.map(({ edges }) => edges.length));
    const noun = nounOf(graph);
    const share = `${whole(shown.length)} of ${count(graph.total_edges, noun)}`;
    const place = (/** @type {number[]} */ stops, /** @type {number} */ value, order = 1) => {
      this.stops = [...new Set([...stops, value])].sort((a, b) => order * (a - b));
      slider.max = String(this.stops.length - 1);
      if (!this.timer) slider.valueAsNumber = this.stops.indexOf(value);
    };
    if (by.value === "fdr") {
      place([...FDR_STOPS, this.jobRate ?? 0], this.rate());
      const found =
        most < MOST_EDGES && !(graph.isCorrelations && shown.length < all.length) ? count(shown.length, noun) : share;
      this.words = `${short(100 * this.rate())}%: ${found}${graph.isCorrelations ? "" : expectedFalse(shown)}`;
    } else if (by.value === "min_z") {
      const largest = all.reduce((largest, { z }) => Math.max(largest, z ?? 0), 0);
      place(
        Z_STOPS.filter((z) => z <= largest),
        least ?? 0,
        -1,
      );
      this.words = `${share}, z ≥ ${least}`;
    } else {
      place([...countStops(most), Math.min(graph.legible_edges, most)], Math.min(top, most));
      const lightest = shown.reduce((least, { weight }) => Math.min(least, Math.abs(weight)), Infinity);
      this.words = share + (shown.length && shown.length < all.length ? `, weight ≥ ${short(lightest, 2)}` : "");
    }
    this.say(this.words);
    find("#z-note").hidden = by.value !== "min_z";
    find("#no-edges").hidden = shown.length > 0;
    find("#no-edges").textContent =
      by.value === "fdr" && !graph.total_edges
        ? `No ${noun} is sure enough at this false discovery rate.`
        : `No ${noun} to show.`;
    if (this.hasCorrelations && noun === "edge" && !graph.total_edges) {
      find("#no-edges").append(
        " ",
        button({}, () => this.view.set({ of: "correlations" }), "See which go together"),
      );
    }
  }

  /** @param {string} [words] */
  say(words = "") {
    find("#shown").textContent = this.slider.ariaValueText = words;
  }
}

/**
 * How many of these edges the model itself expects to be false.
 * @param {GraphEdge[]} edges
 */
function expectedFalse(edges) {
  const expected = edges.reduce((sum, { probability = 1 }) => sum + 1 - probability, 0);
  return edges.length ? `, ${expected < 1 ? "under 1" : `about ${whole(Math.round(expected))}`} likely false` : "";
}

/**
 * Numbers of edges from none to all, closer together at the low end, where each edge matters.
 * @param {number} all
 */
function countStops(all) {
  const power = all > WEIGHT_STOPS ? 2 : 1;
  return Array.from({ length: WEIGHT_STOPS + 1 }, (_, k) => Math.round(all * (k / WEIGHT_STOPS) ** power));
}
