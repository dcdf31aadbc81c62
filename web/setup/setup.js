// The first view: the data, the question, the study's design and the settings, checked by the server as they change.

import { Problem, get, request } from "../lib/api.js";
import { find, fromTemplate, html, onSubmit, showError, showWarnings } from "../lib/dom.js";
import { count, modelWords, partOf, whole } from "../lib/format.js";
import { ColumnTable, dropLostColumns } from "./columns.js";
import { DataFile } from "./data-file.js";
import { JobDraft } from "./draft.js";
import { showDefaults, showFields } from "./fields.js";
import { DESIGN, NODE_FILTERS, SAMPLE_FILTERS, SETTINGS, TABLES } from "./parameters.js";
import { showRemaining } from "./remaining.js";
import { jobRemedies, readRemedies } from "./remedies.js";

/** How long typing has to pause before the job is checked. */
const PAUSE_MS = 200;
/** The question that is no method: it runs `glen-signed`, and opens the result on its correlations. */
const CORRELATIONS = "correlations";

/**
 * @param {HTMLElement} view
 * @param {{dataset?: string, job?: string}} origin A stored data set to start from, or a job to run again.
 * @param {AbortSignal} signal
 */
export function showSetup(view, { dataset, job }, signal) {
  document.title = "glen";
  view.replaceChildren(fromTemplate("setup-view"));
  const setup = new Setup(signal);
  if (dataset) setup.data.open(() => get(["datasets", dataset], {}, signal));
  if (job) setup.data.open(() => setup.copy(job));
}

class Setup {
  draft = new JobDraft();
  form = find("#run-form");
  /** The one refusal on the page. It moves to the field that it is about. */
  error = html("p", { id: "run-error", class: "error", role: "alert", hidden: "" });
  /** Calls off the check that is under way. */
  checking = new AbortController();
  timer = 0;
  wantsCorrelations = false;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    const { draft } = this;
    this.signal = signal;
    this.data = new DataFile(signal, () => this.takeData());
    showFields(find("#tables"), TABLES, draft);
    showFields(find("#design"), DESIGN, draft);
    showFields(find("#sample-filters"), SAMPLE_FILTERS, draft);
    showFields(find("#node-filters"), NODE_FILTERS, draft);
    this.columns = new ColumnTable(draft);
    showFields(find("#settings .fields"), SETTINGS, draft);
    for (const answer of find("#question").querySelectorAll("input")) {
      answer.addEventListener("change", () => {
        this.wantsCorrelations = answer.value === CORRELATIONS;
        draft.set({ method: this.wantsCorrelations ? "glen-signed" : answer.value });
      });
      draft.addEventListener("change", () => (answer.checked = answer.value === this.question()));
    }
    draft.addEventListener("change", () => this.checkSoon());
    signal.addEventListener("abort", () => this.stopChecking());
    // A browser cannot point at an invalid field while it is folded away.
    this.form.addEventListener("invalid", () => (find("#settings", HTMLDetailsElement).open = true), true);
    find("#example").addEventListener("click", () => this.runExample());
    onSubmit("#run-form", () => this.run());
  }

  question() {
    const method = this.draft.text("method");
    return this.wantsCorrelations && method === "glen-signed" ? CORRELATIONS : method;
  }

  /** @param {string} id */
  async copy(id) {
    const dataset = await this.draft.copy(await get(["jobs", id], {}, this.signal), this.signal);
    const isTuned = SETTINGS.some(({ name }) => name !== "method" && this.draft.values.has(name));
    find("#settings", HTMLDetailsElement).open =
      isTuned || !["glen-ep", "glen-signed"].includes(this.draft.text("method"));
    return dataset;
  }

  async runExample() {
    const load = async (/** @type {string} */ name) =>
      new File([await (await request(`assets/example/${name}`, { signal: this.signal })).blob()], name);
    try {
      const [counts, samples, taxonomy] = await Promise.all(["counts.csv", "samples.csv", "taxonomy.csv"].map(load));
      await this.data.choose(counts);
      this.draft.values.clear();
      this.draft.set({
        method: "glen-signed",
        samples,
        node_attributes: taxonomy,
        covariates: ["ph"],
        group: "season",
      });
      await this.run();
    } catch (error) {
      if (!this.signal.aborted) showError(find("#file-error"), error);
    }
  }

  takeData() {
    const { dataset } = this.data;
    this.draft.dataset = dataset;
    this.form.hidden = !dataset;
    find("#welcome").hidden = Boolean(dataset);
    this.draft.set({});
    if (!dataset) return;
    this.columns.show(dataset);
    this.showWarnings(find("#read-warnings"), dataset.warnings);
  }

  /**
   * @param {HTMLElement} list
   * @param {Warning[]} warnings
   */
  showWarnings(list, warnings) {
    const { data, draft } = this;
    showWarnings(list, warnings, (warning) => [
      ...(data.file ? readRemedies(warning, data.options) : []).map(({ words, changes }) => ({
        label: `Read it again ${words}`,
        act: () => data.reread(changes),
      })),
      ...jobRemedies(warning, draft).map(({ words, changes }) => ({
        label: `Set it to run ${words}`,
        act: () => draft.set(changes),
      })),
    ]);
  }

  stopChecking() {
    this.checking.abort();
    clearTimeout(this.timer);
  }

  checkSoon() {
    this.stopChecking();
    if (!this.draft.dataset || this.signal.aborted) return;
    this.checking = new AbortController();
    find("#plan").ariaBusy = "true";
    this.timer = setTimeout(() => this.check(this.checking.signal), PAUSE_MS);
  }

  /** @param {AbortSignal} signal */
  async check(signal) {
    try {
      const check = await this.draft.check(signal);
      if (dropLostColumns(this.draft, check)) return;
      this.showCheck(check);
      this.blame(check.refusal && new Problem(422, check.refusal));
    } catch (error) {
      if (signal.aborted) return;
      this.showCheck(undefined);
      this.blame(error);
    }
    find("#plan").ariaBusy = "false";
  }

  /** @param {Check | undefined} check */
  showCheck(check) {
    const read = this.draft.dataset?.warnings ?? [];
    const isNew = (/** @type {Warning} */ { message }) => read.every((other) => other.message !== message);
    this.showWarnings(find("#read-warnings"), read);
    this.showWarnings(find("#check-warnings"), check?.warnings.filter(isNew) ?? []);
    find("[data-parameter=samples] .status").textContent = matchWords(check?.samples, "sample");
    find("[data-parameter=node_attributes] .status").textContent = matchWords(check?.node_attributes, "node");
    find("#plan-words").textContent = "";
    showRemaining(check?.fitted);
    if (check) this.columns.show(check);
    showDefaults(this.form, check?.params ?? {});
    if (!check?.params || !check.fitted) return;
    const sizes = [count(check.fitted.nodes, "node"), partOf(check.fitted.signals, check.signals, "sample")];
    find("#plan-words").textContent = [...sizes, ...modelWords(check.params, check.warnings)].join(" · ");
  }

  /**
   * Shows a refusal under the field that it is about, or else above the button. Returns that field's input.
   * @param {unknown} error
   */
  blame(error) {
    for (const input of this.form.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
    const mentioned =
      error instanceof Problem ? [...error.message.matchAll(/`(\w+)[`=]/g)].map((match) => match[1]) : [];
    const names = error instanceof Problem && error.parameter ? [error.parameter, ...mentioned] : mentioned;
    const box = names
      .map((name) => this.form.querySelector(`[data-parameter~="${CSS.escape(name)}"]:not([hidden])`))
      .find(Boolean);
    const neighbour = box ?? find("#check-warnings");
    if (neighbour.nextElementSibling !== this.error) neighbour.after(this.error);
    showError(this.error, error);
    if (error) find("#plan-words").textContent = "It cannot run like this. The reason is in red.";
    box?.closest("details")?.setAttribute("open", "");
    const input = box?.querySelector("input:not([type=search]), select, textarea");
    if (!(input instanceof HTMLElement)) return undefined;
    input.ariaInvalid = "true";
    return input;
  }

  async run() {
    const button = find("#run", HTMLButtonElement);
    if (!this.data.dataset || button.disabled) return;
    const wasScratch = this.data.isScratch;
    this.data.isScratch = false;
    button.disabled = true;
    try {
      const job = await this.draft.submit();
      const view = this.question() === CORRELATIONS ? `?of=${CORRELATIONS}` : "";
      if (!this.signal.aborted) location.hash = `#/jobs/${job.id}${view}`;
    } catch (error) {
      if (this.signal.aborted) return;
      this.data.isScratch = wasScratch;
      button.disabled = false;
      this.blame(error)?.focus({ preventScroll: true });
      this.error.scrollIntoView({ block: "center" });
    }
  }
}

/**
 * @param {Match | null | undefined} match
 * @param {string} noun
 */
function matchWords(match, noun) {
  if (!match) return "";
  const how = { name: "by name", trial: "by trial", position: `by position, so they must be in the ${noun}s' order` };
  return `${whole(match.matched)} of ${count(match.rows, "row")} matched ${how[match.by]}`;
}
