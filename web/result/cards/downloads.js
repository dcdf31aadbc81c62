// Links to every result, and the command that repeats the job.

import { address, request } from "../../lib/api.js";
import { copyOnClick, find, html, inCard } from "../../lib/dom.js";
import { currentKey } from "../../lib/api-key.js";
import { hasSignals } from "./matrices.js";

/** @type {Record<string, string>} */
const LABELS = { mat: "MATLAB", npy: "NumPy", mtx: "Matrix Market", graphml: "GraphML", cytoscape: "Cytoscape" };
const MATRIX = ["csv", "tsv", "npy", "mat", "json"];
const NETWORK = ["graphml", "gexf", "cytoscape"];

/**
 * Returns the function that writes the links, given the filter for the edges in the picture.
 * @param {Scope} scope
 */
export function showDownloads({ job, trial }) {
  const command = curl(job);
  find("#curl").textContent = command;
  copyOnClick(find("#copy-curl"), () => command);

  /**
   * @param {string} title
   * @param {string} route
   * @param {string[]} formats
   * @param {Query} filter
   */
  const row = (title, route, formats, filter = {}) => {
    const links = formats.map((format) => {
      const label = LABELS[format] ?? format.toUpperCase();
      const isArchive = route === "archive";
      const isTable = format === "csv" && route === "graph";
      const name = isTable ? "edges" : route;
      const href = address(["jobs", job.id, name], isArchive ? {} : { format, trial, ...filter });
      const file = `${isArchive ? "results" : name}.${format === "cytoscape" ? "cyjs" : format}`;
      const link = html("a", { href, download: file, "aria-label": `${title} as ${label}` }, label);
      link.addEventListener("click", (event) => saveWithKey(event, link));
      return link;
    });
    return [html("dt", {}, title), html("dd", {}, ...links)];
  };
  // The mean of several trials' graphs has no table of edges, and Matrix Market has no axis for trials.
  const isOneGraph = !job.params.per_trial || trial !== undefined;
  const square = isOneGraph ? [...MATRIX, "mtx"] : MATRIX;
  return (/** @type {Query} */ filter) =>
    find("#downloads").replaceChildren(
      ...row("Everything", "archive", ["zip"]),
      ...row("Graph as shown", "graph", ["svg", ...(isOneGraph ? ["csv"] : []), ...NETWORK], filter),
      ...row("All edges", "edges", ["csv", "tsv", "json"]),
      ...row("Laplacian", "laplacian", square),
      ...row("Adjacency", "adjacency", square),
      ...row("Communities", "communities", MATRIX),
      ...(hasSignals(job) ? [...row("Denoised", "denoised", MATRIX), ...row("Latent", "latent", MATRIX)] : []),
      ...(job.params.method === "glen-ep" ? row("Uncertainty", "uncertainty", MATRIX) : []),
    );
}

/**
 * A link cannot carry the key, so where there is one the page fetches the file itself.
 * @param {Event} event
 * @param {HTMLAnchorElement} link
 */
function saveWithKey(event, link) {
  if (!currentKey()) return;
  event.preventDefault();
  inCard(find("#downloads-card"), async () => {
    const href = URL.createObjectURL(await (await request(link.href)).blob());
    html("a", { href, download: link.download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
}

/** @param {Job} job */
function curl(job) {
  const quote = (/** @type {string} */ text) => `'${text.replaceAll("'", "'\\''")}'`;
  return [
    `curl ${quote(address(["jobs"], { wait: 60 }))}`,
    ...(currentKey() ? ['-H "Authorization: Bearer $GLEN_KEY"'] : []),
    "-H 'Content-Type: application/json'",
    `-d ${quote(JSON.stringify({ dataset: job.dataset, ...job.params }, null, 1).replace(/\n */g, " "))}`,
  ].join(" \\\n  ");
}
