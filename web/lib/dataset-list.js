// The stored data sets with their sizes, the key's quota, and deleting one.

import { get, remove } from "./api.js";
import { button, confirmDeletion, find, fromTemplate, html, inCard } from "./dom.js";
import { bytes, shape, shorten } from "./format.js";
import { jobDeletions } from "./job-list.js";

const PAGE = 50;

/** A table that came with a job is named for its parameter. @type {Record<string, string>} */
const DESCRIPTIONS = { samples: "A table about the samples", node_attributes: "A table about the nodes" };

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 */
export function showDatasets(view, signal) {
  document.title = "Data sets · glen";
  view.replaceChildren(fromTemplate("datasets-view"));
  const list = new DatasetList(signal);
  find("#older-datasets").addEventListener("click", () => {
    list.pages += 1;
    list.refresh();
  });
  jobDeletions.addEventListener("deleted", () => list.refresh(), { signal });
  list.refresh();
}

class DatasetList {
  card = find("#datasets-card");
  pages = 1;
  /** Calls off the loading that is under way. */
  loading = new AbortController();

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.signal = signal;
  }

  refresh() {
    return inCard(this.card, () => this.load());
  }

  async load() {
    this.loading.abort();
    this.loading = new AbortController();
    const signal = AbortSignal.any([this.signal, this.loading.signal]);
    /** @type {DatasetPage} */
    let page = await get(["datasets"], { limit: PAGE, brief: true }, signal);
    const { datasets, stored_bytes: used, max_stored_bytes: most } = page;
    for (let loaded = 1; loaded < this.pages && page.next; loaded++) {
      page = await get(["datasets"], { limit: PAGE, brief: true, cursor: page.next }, signal);
      datasets.push(...page.datasets);
    }
    find("#quota-words").textContent = `${bytes(used)} of ${bytes(most)} in use`;
    find("#quota", HTMLProgressElement).value = most ? used / most : 1;
    find("#datasets tbody").replaceChildren(...datasets.map((dataset) => this.row(dataset)));
    find("#datasets").hidden = !datasets.length;
    find("#datasets-empty").hidden = datasets.length > 0;
    find("#older-datasets").hidden = !page.next;
  }

  /** @param {ListedDataset} dataset */
  row(dataset) {
    const title = datasetTitle(dataset);
    const name = html("span", { title }, shorten(title, 40));
    const hasMatrix = dataset.nodes > 0 && dataset.signals > 0;
    const cells = [
      hasMatrix ? shape(dataset) : (DESCRIPTIONS[dataset.name ?? ""] ?? ""),
      new Date(dataset.created_at).toLocaleDateString(),
      dataset.temporary ? "Yes" : "No",
      bytes(dataset.stored_bytes),
      button({ class: "quiet", "aria-label": `Delete data set ${title}` }, () => this.delete(dataset), "Delete"),
    ];
    return html(
      "tr",
      {},
      html("th", { scope: "row" }, hasMatrix ? html("a", { href: `#/datasets/${dataset.id}` }, name) : name),
      ...cells.map((cell) => html("td", {}, cell)),
    );
  }

  /** @param {ListedDataset} dataset */
  async delete(dataset) {
    if (!(await confirmDeletion(find("#delete-dataset-dialog", HTMLDialogElement), datasetTitle(dataset)))) return;
    await inCard(this.card, async () => {
      await remove(["datasets", dataset.id]);
      await this.load();
    });
  }
}

/** @param {ListedDataset} dataset */
function datasetTitle({ id, name, input: { file_name: file } }) {
  if (name && file && name !== file) return `${name} (${file})`;
  return name || file || `Data set ${id.slice(-8)}`;
}
