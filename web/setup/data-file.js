// The first step: take a file, have the server read it, and read it again if a guess was wrong.

import { Problem, post, remove } from "../lib/api.js";
import { find, onDrop, onSubmit, showError } from "../lib/dom.js";
import { Draft } from "./draft.js";
import { showFields } from "./fields.js";
import { BIN, READ_OPTIONS } from "./parameters.js";
import { showPreview } from "./preview.js";

export class DataFile {
  /** @type {File | undefined} */
  file;
  /** @type {Dataset | undefined} */
  dataset;
  /** Whether the data set was uploaded here and has no job, so that nobody would miss it. */
  isScratch = false;
  /** Calls off the reading that is under way. */
  reading = new AbortController();
  options = new Draft();
  drop = find("#drop");

  /**
   * @param {AbortSignal} signal
   * @param {() => void} onChange Called when `dataset` has changed.
   */
  constructor(signal, onChange) {
    this.onChange = onChange;
    signal.addEventListener("abort", () => this.discard());
    showFields(find("#read-form .fields"), READ_OPTIONS, this.options);
    showFields(find("#bin-form .fields"), [BIN], this.options);
    const chooser = find("#file", HTMLInputElement);
    chooser.addEventListener("change", () => {
      this.choose(chooser.files?.[0]);
      // Otherwise the same file, once corrected, could not be chosen again.
      chooser.value = "";
    });
    onDrop(this.drop, (file) => this.choose(file));
    // Once there are data, a file that misses its slot must not replace them.
    onDrop(document.documentElement, (file) => this.dataset || this.choose(file), signal);
    find("#flip").addEventListener("click", () =>
      this.reread({ nodes: this.dataset?.read_as.nodes === "columns" ? "rows" : "columns" }),
    );
    onSubmit("#read-form", () => this.reread({}));
    onSubmit("#bin-form", () => this.reread({}));
  }

  /** @param {File | undefined} file */
  async choose(file) {
    if (!file) return;
    this.file = file;
    this.options.values.clear();
    await this.reread({ nodes: "auto" });
  }

  /** @param {Record<string, string | string[]>} changes To the read options. */
  async reread(changes) {
    if (!this.file) return;
    this.options.set(changes);
    const form = this.options.toForm();
    form.set("file", this.file);
    form.set("temporary", "true");
    await this.open(() => post(["datasets"], form));
  }

  /** @param {() => Promise<Dataset>} fetchDataset */
  async open(fetchDataset) {
    this.discard();
    this.reading = new AbortController();
    const { signal } = this.reading;
    const isUpload = Boolean(this.file);
    const title = find("#drop-title");
    const place = find("#file-error");
    title.textContent = `Reading ${this.file?.name ?? "the data"}…`;
    showError(place);
    this.drop.ariaBusy = "true";
    let needsBin = false;
    try {
      const dataset = await fetchDataset();
      if (signal.aborted) return isUpload ? forget(dataset) : undefined;
      this.dataset = dataset;
      this.isScratch = isUpload;
      await showPreview(dataset, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.discard();
      showError(place, error);
      needsBin = error instanceof Problem && error.code === "needs_bin";
    }
    title.textContent = this.file?.name ?? this.dataset?.input.file_name ?? "Drop a table here";
    this.drop.ariaBusy = "false";
    this.drop.classList.toggle("filled", Boolean(this.dataset));
    find("#preview").hidden = !this.dataset;
    find("#flip").hidden = find("#read-options").hidden = !isUpload;
    find("#bin-form").hidden = !isUpload || !(needsBin || this.options.values.has("bin"));
    if (needsBin) find("#bin-form input").focus();
    this.onChange();
  }

  discard() {
    this.reading.abort();
    if (this.dataset && this.isScratch) forget(this.dataset);
    this.dataset = undefined;
  }
}

/**
 * Removes a data set that no job came of. If that fails, the server removes it after a day.
 * @param {Dataset} dataset
 */
function forget(dataset) {
  remove(["datasets", dataset.id]).catch(() => {});
}
