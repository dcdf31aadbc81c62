// The cards of a finished job, and the picker of its trials.

import { get } from "../lib/api.js";
import { find, fromTemplate, inCard, setChoices } from "../lib/dom.js";
import { NODE_FILTERS } from "../setup/parameters.js";
import { showConvergence } from "./cards/convergence.js";
import { showDownloads, showMethods } from "./cards/downloads.js";
import { showEffects } from "./cards/effects.js";
import { Matrices } from "./cards/matrices.js";
import { showNetwork } from "./cards/network.js";
import { EdgeTable, showNodeTable } from "./cards/tables.js";
import { showGraph } from "./graph/graph.js";
import { Scatter } from "./cards/scatter.js";

/** @param {Scope} scope */
export function showResult(scope) {
  const { job, view } = scope;
  find("#result").replaceChildren(fromTemplate("result-view"));
  // Nodes that the user chose to leave out would only crowd the cards.
  if (NODE_FILTERS.some(({ name }) => job.params[name])) view.set({ nodes: "fitted" });
  const scatter = new Scatter(scope);
  const table = new EdgeTable((edge, edges) => scatter.open(edge, edges));
  const matrices = new Matrices(scope);
  const showLinks = showDownloads(scope);
  showGraph(scope, {
    onLoad: (graph, signal) => matrices.show(graph, signal),
    onShow: (shown) => {
      table.show(shown);
      showLinks(shown.query);
    },
    onEdge: (edge) => scatter.open(edge, table.rows.sorted),
  });
  showNodeTable(scope);
  showMethods(scope);
  if (job.links.network) showNetwork(scope);
  if (job.links.coefficients) showEffects(scope);
  view.watch(["trial", "group"], (signal) => inCard(find("#convergence-card"), () => showConvergence(scope, signal)));
  if (job.summary.trials > 1) showTrials(scope);
}

/** @param {Scope} scope */
async function showTrials({ job, view }) {
  const named = job.params.per_trial
    ? get(["jobs", job.id, "offsets"], {}, view.signal)
    : get(["datasets", job.dataset, "values"], { max_nodes: 1, max_signals: 1 }, view.signal);
  // The data set may have been deleted. Trials that have no names of their own count from 0.
  /** @type {string[]} */
  const names = (await named.catch(() => ({}))).trials ?? Array.from({ length: job.summary.trials }, (_, k) => `${k}`);
  if (view.signal.aborted) return;
  const picker = find("#trial", HTMLSelectElement);
  setChoices(picker, [["", `Mean of ${names.length}`], ...names.map((name) => [name, name])], view.get("trial"));
  picker.addEventListener("change", () => view.set({ trial: picker.value }));
  find("#trial-field").hidden = false;
}
