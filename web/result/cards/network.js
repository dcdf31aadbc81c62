// The measures of the whole graph, and whether the groups differ at all.

import { get } from "../../lib/api.js";
import { find, html, inCard } from "../../lib/dom.js";
import { chance, fixed } from "../../lib/format.js";

/** With more groups than this, their differences are left to the download. */
const MOST_COMPARED = 3;

/** @type {Record<string, [title: string, hint: string]>} */
const MEASURES = {
  density: ["Density", "The share of the pairs that have an edge"],
  strength: ["Strength", "The sum of all weights, without their signs"],
  modularity: ["Modularity", "How clearly the graph falls into communities"],
  clustering: ["Clustering", "How often two neighbours of a node have an edge too"],
  path_length: ["Path length", "The mean number of steps between two nodes that a path joins"],
};

/** @param {Scope} scope */
export function showNetwork({ job, view }) {
  const card = find("#network-card");
  const show = async (/** @type {AbortSignal} */ signal) => {
    // Each trial has a graph of its own, and their mean has no measures.
    card.hidden = Boolean(job.params.per_trial) && !view.get("trial");
    if (card.hidden) return;
    /** @type {Network} */
    const answer = await get(["jobs", job.id, "network"], view.pick(["trial", "fdr"]), signal);
    const ofGroups = Map.groupBy(answer.network, ({ group }) => group ?? "");
    const differences = ofGroups.size > MOST_COMPARED ? [] : (answer.differences ?? []);
    const rows = [...ofGroups, ...Map.groupBy(differences, ({ group, versus }) => `${group} less ${versus}`)];
    const headings = Object.values(MEASURES).map(([title, hint]) => html("th", { scope: "col", title: hint }, title));
    const corner = job.params.group ? [html("th", { scope: "col", class: "name" }, "Group")] : [];
    find("thead tr", HTMLElement, card).replaceChildren(...corner, ...headings);
    const line = (/** @type {[string, NetworkMeasure[]]} */ [name, measures]) =>
      html("tr", {}, ...corner.map(() => html("td", { class: "name" }, name)), ...measures.map(cell));
    find("tbody", HTMLElement, card).replaceChildren(...rows.map(line));
    find("#network-note").textContent = note(answer);
  };
  view.watch(["trial", "fdr"], (signal) => inCard(card, () => show(signal)));
}

/** @param {NetworkMeasure} measure */
function cell({ measure, value, low, high }) {
  const text = (/** @type {number | null} */ number) => fixed(number, measure === "density" ? 3 : 2);
  const interval = low === null ? [] : [" ", html("span", { class: "muted" }, `(${text(low)} to ${text(high)})`)];
  return html("td", {}, text(value), ...interval);
}

/** @param {Network} network */
function note({ network, probability_of_difference: probability, groups_differ: differ }) {
  const intervals = network.some(({ low }) => low !== null) ? "With 95% intervals." : "";
  if (typeof probability !== "number") return intervals;
  const verdict = differ ? "The groups differ" : "The data do not show that the groups differ";
  return `${verdict}: the probability of any difference is ${chance(probability)}. ${intervals}`;
}
