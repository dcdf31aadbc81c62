// A warning's suggestions, as changes to a form.

import { count, shorten } from "../lib/format.js";
import { JobDraft } from "./draft.js";
import { BIN, JOB_FIELDS, READ_OPTIONS } from "./parameters.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {{words: string, changes: Record<string, string | string[]>}} Remedy The words follow "Run again". */

/** A longer name is cut in a button. */
const LONGEST_NAME = 40;

/** @type {Record<string, string | undefined>} */
const WORDS = {
  "method=glen-signed": "with signed edges",
  "method=glen-ep": "to see which are alike",
  "time=true": "as time bins",
  "transform=rank": "on ranks",
  "per_trial=false": "with the trials pooled",
  "common_level=false": "with no common level",
  "common_level=true": "with a common level",
  "extend_design=false": "with the covariates as given",
  "group=": "as one group",
  "subject=near_copies": "with near copies as one subject",
  "covariates=factor(time_in_trial)": "without the mean response",
  "covariates=time_in_trial": "adjusted for the time in the trial",
  "hidden_factors=0": "with no hidden factors",
  "nodes=columns": "with the nodes in columns",
  "nodes=rows": "with the nodes in rows",
  "header=true": "with the first row as names",
  "header=false": "with no row of names",
  "row_names=true": "with the first column as names",
  "row_names=false": "with no column of names",
  "decimal=,": "with a decimal comma",
  "decimal=.": "with a decimal point",
  "absent=zero": "with absent cells as 0",
  "absent=missing": "with absent cells as missing",
  "layout=long": "as a long table",
  "layout=wide": "as a matrix",
};

/** The words for any other value of a parameter. @type {Record<string, ((value: string) => string) | undefined>} */
const PHRASES = {
  covariates: (column) => `adjusted for ${column}`,
  subject: (column) => `with ${column} as the subject`,
  exclude_nodes: (name) => `without ${name}`,
  hidden_factors: (number) => `with ${count(Number(number), "hidden factor")}`,
  max_iterations: (number) => `with ${number} iterations`,
  top_nodes: (number) => `with the ${number} nodes that vary most`,
  min_depth: (total) => `without the samples below ${total}`,
  holdout: (share) => `with ${share} of the cells held out`,
  fdr: (rate) => `at a false discovery rate of ${rate}`,
  keep: (name) => `with ${name} as data`,
  ignore_columns: (column) => `without ${column}`,
  missing_values: (mark) => `with ${mark} as missing`,
  node_column: (column) => `with the nodes in column ${column}`,
  sheet: (name) => `from sheet ${name}`,
  variable: (name) => `from ${name}`,
};

/**
 * The ways out that would change how a file is read.
 * @param {Warning} warning
 * @param {Draft} options
 */
export function readRemedies(warning, options) {
  return remedies(warning.suggestions, [BIN, ...READ_OPTIONS], options);
}

/**
 * The ways out that would change a job.
 * @param {Warning} warning
 * @param {JobDraft} draft
 */
export function jobRemedies(warning, draft) {
  return remedies(warning.suggestions, JOB_FIELDS, draft).filter(({ changes }) => {
    const changed = new JobDraft();
    changed.dataset = draft.dataset;
    changed.values = new Map(draft.values);
    changed.set(changes);
    return Object.keys(changes).every(changed.applies);
  });
}

/**
 * Those that one of the fields can take, and does not hold yet.
 * @param {Suggestion[]} suggestions
 * @param {import("./parameters.js").Field[]} fields
 * @param {Draft} draft
 * @returns {Remedy[]}
 */
function remedies(suggestions, fields, draft) {
  const open = suggestions.filter(
    ({ parameter, value }) => draft.text(parameter) !== value && !draft.list(parameter).includes(value),
  );
  // Nodes to leave out are no alternatives: the warning stays until all of them are gone.
  const nodes = open.filter(({ parameter }) => parameter === "exclude_nodes").map(({ value }) => value);
  return open.flatMap(({ parameter, value }) => {
    const field = fields.find(({ name, kind }) => name === parameter && kind !== "file");
    if (!field) return [];
    if (parameter === "exclude_nodes" && nodes.length > 1) {
      const changes = { [parameter]: [...draft.list(parameter), ...nodes] };
      return value === nodes[0] ? [{ words: `without these ${nodes.length} nodes`, changes }] : [];
    }
    const isList = field.kind === "list" || field.kind === "lines";
    // A box that is not ticked holds nothing.
    const text = field.kind === "tick" && value === "false" ? "" : value;
    const changes = { [parameter]: isList ? [...draft.list(parameter), value] : text };
    return [{ words: words({ parameter, value }), changes }];
  });
}

/** @param {Suggestion} suggestion */
function words({ parameter, value }) {
  const shown = shorten(value, LONGEST_NAME);
  return WORDS[`${parameter}=${value}`] ?? PHRASES[parameter]?.(shown) ?? `with ${parameter}=${shown}`;
}
