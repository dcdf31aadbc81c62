// Links to the figure and to every result, the words for a paper, and the command that repeats the job.

import { address, get, request } from "../../lib/api.js";
import { currentKey } from "../../lib/api-key.js";
import { copyOnClick, find, html, inCard } from "../../lib/dom.js";

/** @type {Record<string, string | undefined>} */
const LABELS = {
  mat: "MATLAB",
  npy: "NumPy",
  graphml: "GraphML",
  cytoscape: "Cytoscape",
  text: "Text",
};
export const PICTURES = ["pdf", "svg", "png"];
/** Past this many, a download leaves out the nodes that were not fitted, or its matrices would be vast and empty. */
const MOST_NODES = 5000;
/** What a table of edges or a network file follows, of all that a picture does. */
const EDGE_FILTERS = ["trial", "group", "fdr", "sign", "top", "min_z", "node"];

/**
 * Returns the function that writes the links, given the query for the graph as it is shown.
 * @param {Scope} scope
 */
export function showDownloads(scope) {
  const { job, view } = scope;
  const card = find("#downloads-card");
  const command = curl(job);
  find("#curl").textContent = command;
  copyOnClick(find("#copy-curl"), () => command);
  /** @type {ResultEntry[]} */
  let results = [];
  /** @type {Query | undefined} */
  let shown;
  const show = () => showLinks(scope, results, shown);
  inCard(card, async () => {
    ({ results } = await get(["jobs", job.id, "results"], {}, view.signal));
    show();
  });
  return (/** @type {Query} */ query) => {
    shown = query;
    show();
  };
}

/**
 * @param {Scope} scope
 * @param {ResultEntry[]} results
 * @param {Query | undefined} shown
 */
function showLinks({ job, view }, results, shown) {
  const hasManyGraphs = (job.params.per_trial && !view.get("trial")) || (job.params.group && !view.get("group"));
  /**
   * @param {string} title
   * @param {string} name
   * @param {Query} query Cut to the options that the result takes.
   * @param {(format: string) => boolean} isWanted
   */
  const links = (title, name, query, isWanted) => {
    const { formats = [], extensions = [], options = [] } = results.find((result) => result.name === name) ?? {};
    const taken = Object.fromEntries(Object.entries(query).filter(([option]) => options.includes(option)));
    return formats.filter(isWanted).map((format) => {
      const href = address(["jobs", job.id, name], { ...(formats.length > 1 && { format }), ...taken });
      return downloadLink(title, format, href, `${name}.${extensions[formats.indexOf(format)]}`);
    });
  };
  const row = (/** @type {string} */ title, /** @type {HTMLElement[]} */ items, description = "") =>
    items.length ? [html("dt", { title: description }, title), html("dd", {}, ...items)] : [];

  const isPicture = (/** @type {string} */ format) => PICTURES.includes(format);
  const asShown = [];
  if (shown) {
    const title = "Graph as shown";
    const filters = Object.fromEntries(EDGE_FILTERS.map((name) => [name, shown[name]]));
    // The mean of several trials' graphs has no table of edges.
    const hasTable = !job.params.per_trial || view.get("trial") !== undefined;
    asShown.push(
      ...links(title, String(shown.of ?? "edges"), filters, (format) => hasTable && format === "csv"),
      ...links(title, "graph", shown, (format) => !isPicture(format)),
    );
    const figures = PICTURES.flatMap((picture) => links("Figure", "graph", shown, (format) => format === picture));
    for (const link of figures) link.className = "button";
    find("#figure-links").replaceChildren(...figures);
  }
  const whole = ["trial", "group", "fdr", ...(job.summary.nodes > MOST_NODES ? ["nodes"] : [])];
  // A heat map is only for the screen, and Matrix Market has no axis for trials or groups.
  const listed = results.filter(({ name, required }) => !required.length && !["graph", "heatmap"].includes(name));
  const rows = listed.flatMap(({ name, title, description }) => {
    const isWanted = (/** @type {string} */ format) => !isPicture(format) && !(format === "mtx" && hasManyGraphs);
    return row(title, links(title, name, view.pick(whole), isWanted), description);
  });
  find("#downloads").replaceChildren(...row("Graph as shown", asShown), ...rows);
}

/**
 * @param {string} title
 * @param {string} format
 * @param {string} href
 * @param {string} file
 */
export function downloadLink(title, format, href, file) {
  const label = LABELS[format] ?? format.toUpperCase();
  const link = html("a", { href, download: file, "aria-label": `${title} as ${label}` }, label);
  // A link cannot carry the key, so where there is one the page fetches the file itself.
  link.addEventListener("click", (event) => {
    if (!currentKey()) return;
    event.preventDefault();
    inCard(/** @type {HTMLElement} */ (link.closest(".card, dialog")), async () => {
      const saved = URL.createObjectURL(await (await request(href)).blob());
      html("a", { href: saved, download: file }).click();
      setTimeout(() => URL.revokeObjectURL(saved), 60000);
    });
  });
  return link;
}

/** @param {Scope} scope */
export function showMethods({ job, view }) {
  const place = find("#methods");
  copyOnClick(find("#copy-methods"), () => place.textContent);
  view.watch(["fdr"], (signal) =>
    inCard(find("#methods-card"), async () => {
      const response = await request(address(["jobs", job.id, "methods"], view.pick(["fdr"])), { signal });
      place.textContent = (await response.text()).trim();
    }),
  );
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
