// The API's parameters as fields of a form, with the words that a scientist would use for them.

import { FAMILIES, NEAR_COPIES, TRANSFORMS } from "../lib/format.js";

/**
 * What decides whether a setting has any effect.
 * @typedef {object} Model
 * @property {string} method
 * @property {string} family The chosen one, or else the one that the data suggest.
 * @property {boolean} isTransformed
 * @property {boolean} predictsValues Whether the fit can be in the data's own units.
 * @property {boolean} hasTrials
 * @property {boolean} hasGroups
 * @property {boolean} hasHoldout
 */

/**
 * @typedef {object} Field
 * @property {string} name The API's parameter.
 * @property {string} label
 * @property {"text" | "number" | "list" | "lines" | "file" | "tick" | Record<string, string>} kind A record gives each
 *   choice's label. A `list` has commas between its items, and `lines` has one on each line.
 * @property {string} [hint]
 * @property {(model: Model) => boolean} [when] Whether the job would use it, if not all do.
 */

const GUESS = { "": "Guess" };
const YES_NO = { ...GUESS, true: "Yes", false: "No" };
const AUTOMATIC = { "": "Automatic" };
const PAPER = ["glen", "glen-vi", "glen-tv"];
const STEPS = ["cgl", "gls1", "gls2", "scgl"];

/** @param {string[]} methods */
const forMethods =
  (...methods) =>
  (/** @type {Model} */ { method }) =>
    methods.includes(method);
/** @param {string[]} families */
const forFamilies =
  (...families) =>
  (/** @type {Model} */ { family }) =>
    families.includes(family);
const isSigned = forMethods("glen-signed");
const isBayesian = forMethods("glen-ep", "glen-signed");
const isCounts = forFamilies("poisson", "negative-binomial");

/** @type {Field} */
export const BIN = {
  name: "bin",
  label: "Width of a time bin, in seconds",
  kind: "number",
  hint: "Turns spike times into counts. Such as 0.05",
};

/** @type {Field[]} */
export const READ_OPTIONS = [
  { name: "nodes", label: "Nodes are in", kind: { auto: "Guess", rows: "Rows", columns: "Columns" } },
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
  { name: "keep", label: "Read as data after all", kind: "lines", hint: "Names that were set aside, or * for all" },
  { name: "sheet", label: "Sheet", kind: "text", hint: "Of a workbook" },
  { name: "variable", label: "Variable", kind: "text", hint: "Of a file that holds several" },
  { name: "axes", label: "Axes", kind: "text", hint: "Such as trials,nodes,time" },
  { name: "layout", label: "Layout", kind: { ...GUESS, wide: "Wide: a matrix", long: "Long: a row a cell" } },
  { name: "node_column", label: "Node column", kind: "text", hint: "Of a long table" },
  { name: "signal_column", label: "Sample column", kind: "text", hint: "Of a long table" },
  { name: "value_column", label: "Value column", kind: "text", hint: "Of a long table" },
  { name: "trial_column", label: "Trial column", kind: "text", hint: "Of a long table" },
  {
    name: "absent",
    label: "Absent cells are",
    kind: { ...GUESS, zero: "Zero", missing: "Missing" },
    hint: "In a long table",
  },
  { name: "node_names", label: "Names for the nodes", kind: "lines", hint: "One on each line" },
  { name: "signal_names", label: "Names for the samples", kind: "lines", hint: "One on each line" },
];

/** @type {Field[]} */
export const TABLES = [
  { name: "samples", label: "Samples table", kind: "file", hint: "A row for each sample: site, treatment, age…" },
  { name: "node_attributes", label: "Node attributes", kind: "file", hint: "A row for each node: taxonomy, region…" },
];

/** These are ticked among the sample columns and their values. @type {Field[]} */
const ROLES = [
  { name: "covariates", label: "Adjust for", kind: "list", when: isBayesian },
  { name: "group", label: "Compare groups", kind: "text" },
  { name: "subset", label: "Choose by a column", kind: "text" },
];

/** @type {Field[]} */
export const DESIGN = [
  {
    name: "subject",
    label: "Subject",
    kind: { "": "None: the samples are independent", [NEAR_COPIES]: "Find samples that are near copies" },
    hint: "Whose repeats, replicates or waves the samples are",
    when: isSigned,
  },
  {
    name: "assay",
    label: "Assay",
    kind: { "": "All nodes were measured together" },
    hint: "Each has its own level, as bacteria and fungi do",
    when: isSigned,
  },
  {
    name: "exposure",
    label: "Depth or duration",
    kind: { "": "Not given", total: "Each sample's total" },
    hint: "The effort behind each count",
    when: isCounts,
  },
  {
    name: "exposure",
    label: "Depth from a file",
    kind: "file",
    hint: "One number a sample or a cell",
    when: isCounts,
  },
  {
    name: "time",
    label: "The samples are consecutive time bins",
    kind: "tick",
    hint: "Spike counts, or any series. Otherwise slow drift passes for edges",
    when: isBayesian,
  },
  {
    name: "per_trial",
    label: "A graph for each trial",
    kind: "tick",
    when: ({ hasTrials, hasGroups }) => hasTrials && !hasGroups,
  },
];

/** @type {Field[]} */
export const SAMPLE_FILTERS = [
  { name: "exclude_samples", label: "Samples to leave out", kind: "lines", hint: "One on each line" },
  { name: "min_depth", label: "Least depth", kind: "number", hint: "Drops those with a lower total" },
];

/** @type {Field[]} */
export const NODE_FILTERS = [
  { name: "aggregate", label: "Sum the nodes by", kind: { "": "Nothing: keep each node" }, hint: "Such as the genus" },
  { name: "exclude_nodes", label: "Nodes to leave out", kind: "lines", hint: "One on each line" },
  { name: "min_prevalence", label: "Least prevalence", kind: "number", hint: "0.2 keeps those in 20% of the samples" },
  { name: "top_nodes", label: "Most nodes", kind: "number", hint: "Keeps those that vary most" },
];

/** @type {Field[]} */
export const SETTINGS = [
  { name: "name", label: "Name", kind: "text", hint: "For the list of jobs" },
  {
    name: "method",
    label: "Method",
    kind: {
      "glen-ep": "glen-ep: alike",
      "glen-signed": "glen-signed: direct dependence",
      glen: "glen: as in the paper",
      "glen-vi": "glen-vi: variational",
      "glen-tv": "glen-tv: smooth in time",
      ...Object.fromEntries(STEPS.map((step) => [step, `${step}: baseline`])),
    },
  },
  {
    name: "fdr",
    label: "False discovery rate",
    kind: "number",
    hint: "Expected share of false edges",
    when: isSigned,
  },
  { name: "transform", label: "Transform", kind: { ...AUTOMATIC, ...TRANSFORMS } },
  {
    name: "family",
    label: "Kind of values",
    kind: { ...AUTOMATIC, ...FAMILIES },
    when: (model) => !model.isTransformed || model.family === "ordinal",
  },
  { name: "binomial_n", label: "Out of how many", kind: "number", when: forFamilies("binomial") },
  {
    name: "binomial_n",
    label: "Out of how many, from a file",
    kind: "file",
    hint: "One number a sample or a cell",
    when: forFamilies("binomial"),
  },
  {
    name: "dispersion",
    label: "Dispersion",
    kind: "number",
    hint: "Smaller is noisier",
    when: forFamilies("negative-binomial"),
  },
  { name: "noise_variance", label: "Noise variance", kind: "number", when: forFamilies("gaussian", "ordinal") },
  {
    name: "zero_inflated",
    label: "Some zeros are dropouts",
    kind: "tick",
    hint: "Does harm where zeros are just low values",
    when: (model) => isBayesian(model) && isCounts(model),
  },
  {
    name: "common_level",
    label: "Common level",
    kind: { ...AUTOMATIC, true: "Yes", false: "No" },
    hint: "Takes out what lifts a whole sample",
    when: isSigned,
  },
  {
    name: "extend_design",
    label: "Extend the design",
    kind: { ...AUTOMATIC, true: "Yes", false: "No" },
    hint: "Adds curves and products of covariates where needed",
    when: isSigned,
  },
  {
    name: "hidden_factors",
    label: "Hidden factors",
    kind: "number",
    hint: "Causes that were not measured",
    when: isSigned,
  },
  {
    name: "holdout",
    label: "Share of cells to hold out",
    kind: "number",
    hint: "Scores the graph; try 0.1",
    when: (model) => isBayesian(model) && model.predictsValues,
  },
  {
    name: "seed",
    label: "Seed",
    kind: "number",
    hint: "Of the random choices",
    when: (model) => isSigned(model) || (isBayesian(model) && model.hasHoldout),
  },
  {
    name: "graph_step",
    label: "Graph step",
    kind: { ...AUTOMATIC, ...Object.fromEntries(STEPS.map((step) => [step, step])) },
    when: forMethods(...PAPER),
  },
  { name: "beta", label: "beta", kind: "number", hint: "Smoothing on the graph", when: forMethods(...PAPER) },
  {
    name: "alpha",
    label: "alpha",
    kind: "number",
    hint: "Larger is denser and flatter",
    when: forMethods(...PAPER, ...STEPS),
  },
  {
    name: "lambda",
    label: "lambda",
    kind: "number",
    hint: "Variance of a latent value",
    when: forMethods("glen-vi", "glen-tv"),
  },
  { name: "gamma", label: "gamma", kind: "number", hint: "Smoothing in time", when: forMethods("glen-vi", "glen-tv") },
  { name: "step", label: "step", kind: "number", hint: "Share of a Newton step", when: forMethods(...PAPER) },
  {
    name: "max_iterations",
    label: "Most iterations",
    kind: "number",
    when: forMethods("glen-ep", "glen-signed", ...PAPER),
  },
  {
    name: "tolerance",
    label: "Tolerance",
    kind: "number",
    hint: "0 runs every iteration",
    when: forMethods("glen-ep", ...PAPER),
  },
  {
    name: "initial_graph",
    label: "Start from the graph of job",
    kind: "text",
    hint: "Its id ends its address",
    when: forMethods(...PAPER),
  },
  {
    name: "initial_graph",
    label: "Start from a graph in a file",
    kind: "file",
    hint: "A matrix of weights",
    when: forMethods(...PAPER),
  },
  { name: "allowed_edges", label: "Allowed edges", kind: "file", hint: "A pair of names on each line" },
];

export const JOB_FIELDS = [...TABLES, ...ROLES, ...DESIGN, ...SAMPLE_FILTERS, ...NODE_FILTERS, ...SETTINGS];
