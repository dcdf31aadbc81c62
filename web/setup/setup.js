// The first view: take a file, show how it was read, and run a job on it.

import { get, post, remove, request } from "../lib/api.js";
import { find, fromTemplate, showError } from "../lib/dom.js";
import { Fields, READ_OPTIONS, SETTINGS } from "./fields.js";
import { showPreview } from "./preview.js";

/**
 * @param {HTMLElement} view
 * @param {string | undefined} datasetId A stored data set to start from.
 * @param {AbortSignal} signal
 */
export function showSetup(view, datasetId, signal) {
  document.title = "glen";
  view.replaceChildren(fromTemplate("start-view"));
  const setup = new Setup(signal);
  if (datasetId) setup.open(() => get(["datasets", datasetId]));
}

class Setup {
  /** @type {File | undefined} */
  file;
  /** @type {Dataset | undefined} */
  dataset;
  /** Whether the data set was uploaded here and has no job, so that nobody would miss it. */
  isScratch = false;
  /** Calls off the reading that is under way. */
  reading = new AbortController();
  drop = find("#drop");
  readOptions = new Fields(find("#read-options", HTMLDetailsElement), READ_OPTIONS);
  settings = new Fields(find("#run-form details", HTMLDetailsElement), SETTINGS);

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.signal = signal;
    signal.addEventListener("abort", () => this.discard());
    const chooser = find("#file", HTMLInputElement);
    chooser.addEventListener("change", () => {
      this.choose(chooser.files?.[0]);
      // Otherwise the same file, once corrected, could not be chosen again.
      chooser.value = "";
    });
    for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
      addEventListener(
        type,
        (event) => {
          event.preventDefault();
          this.drop.classList.toggle("over", type === "dragover");
          if (type === "drop") this.choose(event.dataTransfer?.files[0]);
        },
        { signal },
      );
    }
    find("#example").addEventListener("click", () => this.runExample());
    find("#flip").addEventListener("click", () => {
      const nodes = this.readOptions.input("nodes");
      nodes.value = nodes.value ? "" : "columns";
      this.upload();
    });
    onSubmit("#read-form", () => this.upload());
    onSubmit("#run-form", () => this.run());
    find("#run-form").addEventListener("change", () => this.showSettings());
  }

  /** @param {File | undefined} file */
  async choose(file) {
    if (!file) return;
    this.file = file;
    find("#read-form", HTMLFormElement).reset();
    await this.upload();
  }

  async runExample() {
    try {
      const response = await request("assets/meadow.csv", { signal: this.signal });
      find("#run-form", HTMLFormElement).reset();
      await this.choose(new File([await response.blob()], "meadow.csv"));
      await this.run();
    } catch (error) {
      if (!this.signal.aborted) showError(find("#file-error"), error);
    }
  }

  async upload() {
    if (!this.file) return;
    const form = this.readOptions.values();
    form.set("file", this.file);
    await this.open(() => post(["datasets"], form));
  }

  /** @param {() => Promise<Dataset>} fetchDataset */
  async open(fetchDataset) {
    this.discard();
    const { signal } = (this.reading = new AbortController());
    const isUpload = Boolean(this.file);
    const [title, place] = [find("#drop-title"), find("#file-error")];
    title.textContent = `Reading ${this.file?.name ?? "the data"}…`;
    showError(place);
    this.drop.ariaBusy = "true";
    try {
      const dataset = await fetchDataset();
      if (signal.aborted) return isUpload ? forget(dataset) : undefined;
      [this.dataset, this.isScratch] = [dataset, isUpload];
      await showPreview(dataset, signal);
      this.settings.input("family").value = dataset.suggested_family;
      this.showSettings();
    } catch (error) {
      if (signal.aborted) return;
      this.discard();
      showError(place, error);
    }
    title.textContent = this.file?.name ?? this.dataset?.input.file_name ?? "Drop a table here";
    this.drop.ariaBusy = "false";
    this.drop.classList.toggle("filled", Boolean(this.dataset));
    find("#reading").hidden = find("#run-form").hidden = !this.dataset;
    find("#flip").hidden = this.readOptions.fold.hidden = !isUpload;
  }

  discard() {
    this.reading.abort();
    if (this.dataset && this.isScratch) forget(this.dataset);
    this.dataset = undefined;
  }

  showSettings() {
    const [method, family] = ["method", "family"].map((name) => this.settings.input(name).value);
    this.settings.showOnly(({ name, methods = [method], families = [family] }) =>
      name === "per_trial" ? (this.dataset?.trials ?? 1) > 1 : methods.includes(method) && families.includes(family),
    );
  }

  async run() {
    const [button, place] = [find("#run", HTMLButtonElement), find("#run-error")];
    if (!this.dataset || button.disabled) return;
    const form = this.settings.values();
    form.set("dataset", this.dataset.id);
    // The server warns about a family that it had to guess, and trusts one that it is given.
    if (form.get("family") === this.dataset.suggested_family) form.delete("family");
    const wasScratch = this.isScratch;
    this.isScratch = false;
    button.disabled = true;
    showError(place);
    this.settings.clearError();
    try {
      /** @type {Job} */
      const job = await post(["jobs"], form);
      if (!this.signal.aborted) location.hash = `#/jobs/${job.id}`;
    } catch (error) {
      this.isScratch = wasScratch;
      button.disabled = false;
      if (!this.settings.blame(error)) showError(place, error);
    }
  }
}

/**
 * Removes a data set that no job came of. If that fails it only takes up room.
 * @param {Dataset} dataset
 */
function forget(dataset) {
  remove(["datasets", dataset.id]).catch(() => {});
}

/**
 * @param {string} selector
 * @param {() => void} act
 */
function onSubmit(selector, act) {
  find(selector).addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}
