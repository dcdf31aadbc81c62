// How many samples and nodes remain, in all and after each step.

import { find, html } from "../lib/dom.js";
import { count, whole } from "../lib/format.js";

/** @type {Record<string, string>} */
const STEPS = {
  input: "in the data",
  subset: "with the chosen values",
  exclude_samples: "without those named",
  min_depth: "deep enough",
  incomplete: "with every column of the study",
  empty: "with any value",
  aggregate: "once summed",
  exclude_nodes: "without those named",
  uninformative: "not empty or constant",
  min_prevalence: "prevalent enough",
  top_nodes: "that vary most",
  covariates: "without the covariates",
  constant: "that vary within a graph",
};

/** @param {Fitted | null | undefined} fitted Nothing is shown of a job that would be refused. */
export function showRemaining(fitted) {
  show(find("#remaining-samples"), find("#sample-steps"), "sample", fitted?.signal_steps ?? []);
  show(find("#remaining"), find("#node-steps"), "node", fitted?.node_steps ?? []);
}

/**
 * @param {HTMLElement} status
 * @param {HTMLElement} list
 * @param {string} noun
 * @param {Step[]} steps
 */
function show(status, list, noun, steps) {
  const sums = steps.find(({ step }) => step === "aggregate");
  const [all, last] = [(sums ?? steps.at(0))?.remaining ?? 0, steps.at(-1)?.remaining ?? 0];
  const words = `${last === all ? "All" : `${whole(last)} of`} ${count(all, sums ? "sum" : noun)} remain`;
  status.textContent = steps.length ? words : "";
  const item = (/** @type {Step} */ { step, remaining }) =>
    html("li", {}, html("strong", {}, whole(remaining)), ` ${STEPS[step] ?? step}`);
  list.replaceChildren(...(steps.length > 1 ? steps.map(item) : []));
}
