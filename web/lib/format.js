// Numbers and names in words.

/** @type {Record<string, string>} */
export const FAMILIES = {
  poisson: "Poisson counts",
  "negative-binomial": "negative binomial counts",
  bernoulli: "Bernoulli yes/no",
  binomial: "binomial counts",
  gaussian: "Gaussian measurements",
  ordinal: "ordinal: ranks, and yes/no as tendencies",
};

/** @type {Record<string, string>} */
export const TRANSFORMS = {
  none: "none",
  rank: "ranks",
  log: "logarithms",
  clr: "centred log-ratios",
  standardize: "standard scores",
};

/** The value of `subject` that finds the subjects in the data, unless a column has this name. */
export const NEAR_COPIES = "near_copies";

const MEASURES = [
  "degree",
  "offset",
  "community",
  "edges",
  "betweenness",
  "closeness",
  "eigenvector",
  "inflation",
  "expected_influence",
  "predictability",
  "bridge_strength",
  "participation",
  "within_community_z",
  "degree_low",
  "degree_high",
  "hub_probability",
];

/**
 * Whether a column of `/nodes` is one that glen works out, as against one that came with the data.
 * @param {string} name
 */
export function isMeasure(name) {
  return MEASURES.includes(name);
}

/**
 * The columns of `/nodes` that are worth showing. Ranks and standard scores leave every offset at 0.
 * @param {Column[]} columns
 * @param {Params} params
 */
export function informative(columns, { transform }) {
  const isCentred = transform === "rank" || transform === "standardize";
  return columns.filter(({ name }) => name !== "offset" || !isCentred);
}

/** @param {number} value */
export function whole(value) {
  return value.toLocaleString("en");
}

/**
 * @param {number} value
 * @param {string} noun
 * @param {string} plural
 */
export function count(value, noun, plural = `${noun}s`) {
  return `${whole(value)} ${value === 1 ? noun : plural}`;
}

/**
 * @param {number | null} value
 * @param {number} digits
 */
export function short(value, digits = 3) {
  if (value === null) return "–";
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 1e-4 && size < 1e7);
  const text = isPlain
    ? value.toLocaleString(
        "en",
        size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits },
      )
    : Number(value.toPrecision(digits)).toExponential();
  return text.replaceAll("-", "−");
}

/**
 * @param {number | null} value
 * @param {number} decimals
 */
export function fixed(value, decimals) {
  return value === null ? "–" : (Number(value.toFixed(decimals)) || 0).toFixed(decimals).replace("-", "−");
}

/**
 * `12 samples`, or `10 of 12 samples`.
 * @param {number} part
 * @param {number} all
 * @param {string} noun
 */
export function partOf(part, all, noun) {
  return `${part < all ? `${whole(part)} of ` : ""}${count(all, noun)}`;
}

/** @param {{nodes: number, signals: number, trials: number, fitted?: Fitted}} table */
export function shape({ nodes, signals, trials, fitted }) {
  if (fitted && (fitted.nodes < nodes || fitted.signals < signals * trials)) {
    return `${partOf(fitted.nodes, nodes, "node")} × ${partOf(fitted.signals, signals * trials, "sample")}`;
  }
  return [...(trials > 1 ? [count(trials, "trial")] : []), count(nodes, "node"), count(signals, "sample")].join(" × ");
}

/**
 * Cuts the middle out of a long name, since lineages and accession numbers tend to differ at their ends.
 * @param {string} name
 * @param {number} most
 */
export function shorten(name, most) {
  const characters = [...name];
  if (characters.length <= most) return name;
  const third = Math.floor(most / 3);
  // Each end gives up the word that the cut would split, unless that is all it has.
  const head = characters
    .slice(0, third + 1)
    .join("")
    .replace(/(?<=.)[\s\p{P}]+[^\s\p{P}]*$|.$/u, "");
  const tail = characters
    .slice(third - most)
    .join("")
    .replace(/^[^\s\p{P}]*[\s\p{P}]+(?=.)|^./u, "");
  return `${head}…${tail}`;
}

/**
 * In powers of 1,000, as the server's limits are.
 * @param {number} size
 */
export function bytes(size) {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const rounded = Number(size.toPrecision(3));
  const power = Math.max(
    0,
    units.findLastIndex((_, index) => rounded >= 1000 ** index),
  );
  return `${short(rounded / 1000 ** power)} ${units[power]}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  return seconds < 100 ? count(Math.ceil(seconds), "second") : count(Math.round(seconds / 60), "minute");
}

/**
 * A probability or an error rate, which is never known to be exactly 0 or 1.
 * @param {number} value
 */
export function chance(value) {
  return value < 0.001 ? "< 0.001" : value > 0.999 ? "> 0.999" : value.toFixed(3);
}

/**
 * The method, what it takes the values for, and the study's design.
 * @param {Params} params
 * @param {Warning[]} warnings They tell of values that are not what the family takes them for, as ratings are no counts.
 */
export function modelWords(params, warnings = []) {
  const { method, family, transform, covariates, group, subject, assay, exposure, time, aggregate } = params;
  const areNoCounts = family === "poisson" && warnings.some(({ code }) => code === "mixed_scales");
  const values = areNoCounts ? "whole numbers, fitted as if they were counts" : FAMILIES[family];
  const phrases = [
    aggregate && `summed by ${aggregate}`,
    method,
    transform && transform !== "none" ? TRANSFORMS[transform] : values,
    family === "ordinal" && "yes/no as tendencies",
    exposure && "with depth",
    assay && `a level for each ${assay}`,
    time && "in time",
    covariates?.length && `adjusted for ${covariates.join(", ")}`,
    subject && (subject === NEAR_COPIES ? "near copies as one subject" : `subjects by ${subject}`),
    group && `a graph for each ${group}`,
  ];
  return phrases.filter(Boolean).map(String);
}

/**
 * Whether a job's edges have a sign and a `q`.
 * @param {Job} job
 */
export function isSigned(job) {
  return job.params.method === "glen-signed";
}

/** @param {Job} job */
export function jobTitle(job) {
  return job.name || job.input.file_name || `Job ${job.id.slice(-8)}`;
}
