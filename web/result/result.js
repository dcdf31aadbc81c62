// The cards of a finished job, and the trial picker that redraws them.

import { get } from "../lib/api.js";
import { showConvergence } from "./cards/convergence.js";
import { find, fromTemplate, html, inCard } from "../lib/dom.js";
import { showDownloads } from "./cards/downloads.js";
import { loadGraph, showGraph } from "./graph/graph.js";
import { showAdjacency, showSignals } from "./cards/matrices.js";

/** @param {Scope} scope */
export function showResult({ job, trial, signal }) {
  let cards = new AbortController();
  signal.addEventListener("abort", () => cards.abort());
  /** @param {string | undefined} chosen */
  const show = (chosen) => {
    cards.abort();
    cards = new AbortController();
    showCards({ job, trial: chosen, signal: cards.signal });
  };
  show(trial);
  if (job.summary.trials === 1) return;

  const picker = find("#trial", HTMLSelectElement);
  picker.addEventListener("change", () => {
    const query = picker.value ? `?${new URLSearchParams({ trial: picker.value })}` : "";
    history.replaceState(null, "", `#/jobs/${job.id}${query}`);
    show(picker.value || undefined);
  });
  trialNames(job, signal).then((names) => {
    if (signal.aborted) return;
    const mean = html("option", { value: "" }, `Mean of ${names.length}`);
    picker.replaceChildren(mean, ...names.map((value) => html("option", { value }, value)));
    picker.value = trial ?? "";
    find("#trial-field").hidden = false;
  });
}

/**
 * @param {FinishedJob} job
 * @param {AbortSignal} signal
 * @returns {Promise<string[]>}
 */
async function trialNames(job, signal) {
  const named = job.params.per_trial
    ? get(["jobs", job.id, "offsets"], {}, signal)
    : get(["datasets", job.dataset, "values"], { max_nodes: 1, max_signals: 1 }, signal);
  // The data set may have been deleted. Trials that have no names of their own count from 0.
  return (await named.catch(() => ({}))).trials ?? Array.from({ length: job.summary.trials }, (_, k) => String(k));
}

/** @param {Scope} scope */
function showCards(scope) {
  find("#result").replaceChildren(fromTemplate("result-view"));
  const graph = loadGraph(scope);
  const onFilter = showDownloads(scope);
  onFilter({});
  inCard(find("#graph-card"), async () => showGraph(await graph, scope.signal, onFilter));
  inCard(find("#adjacency-card"), () => showAdjacency(scope, graph));
  showSignals(scope, graph);
  inCard(find("#convergence-card"), () => showConvergence(scope));
}
