// The optional fields of the two forms: how a file is read, and the settings of a fit.

import { Problem } from "../lib/api.js";
import { find, html, showError } from "../lib/dom.js";
import { FAMILIES } from "../lib/format.js";

/**
 * @typedef {object} Field
 * @property {string} name The API's parameter.
 * @property {string} label
 * @property {"text" | "number" | "list" | "file" | Record<string, string>} kind A record gives each choice's label.
 * @property {string} [hint]
 * @property {string[]} [methods] The methods that use it, if not all do.
 * @property {string[]} [families] Likewise.
 */

const GUESS = { "": "Guess" };
const YES_NO = { ...GUESS, true: "Yes", false: "No" };
const PAPER = ["glen", "glen-vi", "glen-tv"];
const STEPS = ["cgl", "gls1", "gls2", "scgl"];
const COUNTS = ["poisson", "negative-binomial"];

/** @type {Field[]} */
export const READ_OPTIONS = [
  { name: "nodes", label: "Nodes are in", kind: { "": "Rows", columns: "Columns" } },
  { name: "header", label: "First row holds names", kind: YES_NO },
  { name: "row_names", label: "First column holds names", kind: YES_NO },
  {
    name: "delimiter",
    label: "Separator",
    kind: { ...GUESS, ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Spaces", "|": "Bar" },
  },
  { name: "decimal", label: "Decimal mark", kind: { ...GUESS, ".": "Point", ",": "Comma" } },
  { name: "encoding", label: "Encoding", kind: "text", hint: "Such as windows-1252" },
  { name: "skip_rows", label: "Rows to skip", kind: "number" },
  { name: "missing_values", label: "Marks for missing", kind: "list", hint: "With commas between" },
  { name: "ignore_columns", label: "Columns to ignore", kind: "list", hint: "With commas between" },
  { name: "sheet", label: "Sheet", kind: "text", hint: "Of a workbook" },
  { name: "variable", label: "Variable", kind: "text", hint: "Of a .mat or .npz file" },
  { name: "axes", label: "Axes", kind: "text", hint: "Such as trials,nodes,time" },
  { name: "layout", label: "Layout", kind: { ...GUESS, wide: "Wide: a matrix", long: "Long: a row a cell" } },
  { name: "node_column", label: "Node column", kind: "text", hint: "Of a long table" },
  { name: "signal_column", label: "Signal column", kind: "text", hint: "Of a long table" },
  { name: "value_column", label: "Value column", kind: "text", hint: "Of a long table" },
  { name: "trial_column", label: "Trial column", kind: "text", hint: "Of a long table" },
  {
    name: "absent",
    label: "Absent cells are",
    kind: { ...GUESS, zero: "Zero", missing: "Missing" },
    hint: "In a long table",
  },
];

/** @type {Field[]} */
export const SETTINGS = [
  { name: "name", label: "Name", kind: "text" },
  {
    name: "method",
    label: "Method",
    kind: {
      "glen-ep": "glen-ep: nothing to tune",
      glen: "glen: as in the paper",
      "glen-vi": "glen-vi: variational",
      "glen-tv": "glen-tv: smooth in time",
      ...Object.fromEntries(STEPS.map((step) => [step, `${step}: baseline`])),
    },
  },
  { name: "family", label: "Family", kind: FAMILIES },
  { name: "binomial_n", label: "Out of how many", kind: "number", families: ["binomial"] },
  {
    name: "dispersion",
    label: "Dispersion",
    kind: "number",
    families: ["negative-binomial"],
    hint: "Smaller is noisier",
  },
  { name: "noise_variance", label: "Noise variance", kind: "number", families: ["gaussian"] },
  {
    name: "exposure",
    label: "Depth or duration",
    kind: { "": "The same throughout", total: "Each signal's total" },
    families: COUNTS,
  },
  { name: "exposure", label: "Or from a file", kind: "file", families: COUNTS, hint: "One number a signal or a cell" },
  { name: "per_trial", label: "Trials", kind: { "": "One graph for all", true: "A graph for each" } },
  { name: "min_prevalence", label: "Least prevalence", kind: "number", hint: "Leaves out rarer nodes; 0 to 1" },
  { name: "exclude_nodes", label: "Nodes to leave out", kind: "list", hint: "With commas between" },
  {
    name: "holdout",
    label: "Share of cells to hold out",
    kind: "number",
    methods: ["glen-ep"],
    hint: "Scores the graph; try 0.1",
  },
  {
    name: "graph_step",
    label: "Graph step",
    kind: Object.fromEntries(STEPS.map((step) => [step, step])),
    methods: PAPER,
  },
  { name: "beta", label: "beta", kind: "number", methods: PAPER, hint: "Smoothing on the graph" },
  {
    name: "alpha",
    label: "alpha",
    kind: "number",
    methods: [...PAPER, ...STEPS],
    hint: "Larger is denser and flatter",
  },
  {
    name: "lambda",
    label: "lambda",
    kind: "number",
    methods: ["glen-vi", "glen-tv"],
    hint: "Variance of a latent value",
  },
  { name: "gamma", label: "gamma", kind: "number", methods: ["glen-vi", "glen-tv"], hint: "Smoothing in time" },
  { name: "step", label: "step", kind: "number", methods: PAPER, hint: "Share of a Newton step" },
  { name: "max_iterations", label: "Most iterations", kind: "number", methods: ["glen-ep", ...PAPER] },
  {
    name: "tolerance",
    label: "Tolerance",
    kind: "number",
    methods: ["glen-ep", ...PAPER],
    hint: "0 runs every iteration",
  },
];

/** A set of fields in a folded part of the page. An empty field takes the server's default. */
export class Fields {
  /**
   * @param {HTMLDetailsElement} fold
   * @param {Field[]} fields
   */
  constructor(fold, fields) {
    this.fold = fold;
    this.entries = fields.map((field) => {
      const { name, kind, label, hint = "" } = field;
      const input =
        typeof kind === "object"
          ? html("select", { name }, ...Object.entries(kind).map(([value, text]) => html("option", { value }, text)))
          : html("input", { name, type: kind === "list" ? "text" : kind, ...(kind === "number" && { step: "any" }) });
      input.setAttribute("aria-label", label);
      input.setAttribute("aria-description", hint);
      // The server's messages speak of the API's names.
      const note = html("small", {}, label === name ? "" : html("code", {}, name), ` ${hint}`);
      const box = html("label", { class: "field" }, label, input, note);
      return { field, input, box };
    });
    this.error = html("p", { class: "error", role: "alert", hidden: "" });
    find(".fields", HTMLElement, fold).replaceChildren(...this.entries.map(({ box }) => box));
    // A browser cannot point at an invalid field while it is folded away.
    fold.addEventListener("invalid", () => (fold.open = true), true);
  }

  /** @param {string} name */
  input(name) {
    const entry = this.entries.find(({ field }) => field.name === name);
    if (!entry) throw new Error(`The form has no ${name}.`);
    return entry.input;
  }

  /** @param {(field: Field) => boolean} applies */
  showOnly(applies) {
    for (const { field, input, box } of this.entries) input.disabled = box.hidden = !applies(field);
  }

  values() {
    const values = new FormData();
    for (const { field, input } of this.entries.filter(({ input }) => input.value && !input.disabled)) {
      const file = input instanceof HTMLInputElement ? input.files?.[0] : undefined;
      const list = () =>
        JSON.stringify(
          input.value
            .split(",")
            .map((item) => item.trim())
            .filter(Boolean),
        );
      values.set(field.name, file ?? (field.kind === "list" ? list() : input.value));
    }
    return values;
  }

  clearError() {
    this.error.remove();
    for (const { input } of this.entries) input.ariaInvalid = null;
  }

  /**
   * Shows an error under the field that it is about, and tells whether there is one.
   * @param {unknown} error
   */
  blame(error) {
    if (!(error instanceof Problem)) return false;
    const names = [error.parameter, ...Array.from(error.message.matchAll(/`(\w+)[`=]/g), (match) => match[1])];
    const shown = this.entries.filter(({ box }) => !box.hidden);
    const entry = names.map((name) => shown.find(({ field }) => field.name === name)).find(Boolean);
    if (!entry) return false;
    this.fold.open = true;
    entry.box.after(this.error);
    showError(this.error, error);
    entry.input.ariaInvalid = "true";
    entry.input.focus();
    return true;
  }
}
