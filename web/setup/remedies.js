// The ways out that a warning names, as changes to a form.

import { JobDraft } from "./draft.js";
import { BIN, JOB_FIELDS, READ_OPTIONS } from "./parameters.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {{words: string, changes: Record<string, string | string[]>}} Remedy The words follow "Run again". */

const MORE_ITERATIONS = 4;

/** Ways out that a warning of this code has, whether or not its message spells them. @type {Record<string, string[][]>} */
const BY_CODE = {
  negative_associations: [["method", "glen-signed"]],
  no_edge_evidence: [["method", "glen-signed"]],
  correlated_in_time: [["time", "true"]],
  mixed_scales: [["transform", "rank"]],
  collapsed: [["method", "glen-ep"]],
  flat_graph: [["method", "glen-ep"]],
};

/** @type {Record<string, string | undefined>} */
const WORDS = {
  "method=glen-signed": "with signed edges",
  "method=glen-ep": "to see which are alike",
  "time=true": "as time bins",
  "transform=rank": "on ranks",
  "transform=clr": "on centred log-ratios",
  "exposure=total": "with each sample's total as its depth",
  "nodes=columns": "with the nodes in columns",
  "nodes=rows": "with the nodes in rows",
};

/**
 * The ways out that would change how a file is read.
 * @param {Warning} warning
 * @param {Draft} options
 */
export function readRemedies(warning, options) {
  return remedies(spelledOut(warning), [BIN, ...READ_OPTIONS], options);
}

/**
 * The ways out that would change a job.
 * @param {Warning} warning
 * @param {JobDraft} draft
 * @param {Job} [job] The job that gave the warning, if it has run.
 */
export function jobRemedies(warning, draft, job) {
  const settings = [...(BY_CODE[warning.code] ?? []), ...spelledOut(warning)];
  if (job && ["unsettled", "not_converged"].includes(warning.code)) {
    settings.unshift(["max_iterations", String(MORE_ITERATIONS * Number(job.params.max_iterations))]);
  }
  return remedies(settings, JOB_FIELDS, draft).filter(({ changes }) => {
    const changed = new JobDraft();
    changed.dataset = draft.dataset;
    changed.values = new Map(draft.values);
    changed.set(changes);
    return Object.keys(changes).every(changed.applies);
  });
}

/**
 * Each `name=value` between backticks, with a value that is no placeholder such as COLUMN.
 * @param {Warning} warning
 */
function spelledOut({ message }) {
  const spans = [...message.matchAll(/`(\w+)=([^`]+)`/g)].map(([, name, value]) => [name, value]);
  return spans.filter(([, value]) => !/(^|:)(COLUMN|NAME|N|SECONDS)$|…/.test(value));
}

/**
 * @param {string[][]} settings Pairs of a name and a value.
 * @param {import("./parameters.js").Field[]} fields
 * @param {Draft} draft
 */
function remedies(settings, fields, draft) {
  /** @type {Map<string, Remedy>} */
  const found = new Map();
  for (const [name, value] of settings) {
    const field = fields.find((field) => field.name === name);
    if (!field || field.kind === "file" || draft.text(name) === value || draft.list(name).includes(value)) continue;
    const isList = field.kind === "list" || field.kind === "lines";
    const items = name === "covariates" || !isList ? [value] : value.split(",");
    const words = WORDS[`${name}=${value}`] ?? plainWords(name, value);
    found.set(words, { words, changes: { [name]: isList ? [...draft.list(name), ...items] : value } });
  }
  return [...found.values()];
}

/**
 * @param {string} name
 * @param {string} value
 */
function plainWords(name, value) {
  if (name === "covariates") return `adjusted for ${value}`;
  if (name === "group") return `with a graph for each ${value}`;
  if (name === "max_iterations") return `with ${value} iterations`;
  return `with ${name}=${value}`;
}
