// Numbers and names in words.

/** @type {Record<string, string>} */
export const FAMILIES = {
  poisson: "Poisson counts",
  "negative-binomial": "negative binomial counts",
  bernoulli: "Bernoulli yes/no",
  binomial: "binomial counts",
  gaussian: "Gaussian measurements",
};

/** @param {number} value */
export function whole(value) {
  return value.toLocaleString("en");
}

/**
 * @param {number} value
 * @param {string} noun
 */
export function count(value, noun) {
  return `${whole(value)} ${noun}${value === 1 ? "" : "s"}`;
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

/** @param {{nodes: number, signals: number, trials: number}} table */
export function shape({ nodes, signals, trials }) {
  return [...(trials > 1 ? [count(trials, "trial")] : []), count(nodes, "node"), count(signals, "signal")].join(" × ");
}

/**
 * Cuts the middle out of a long name, since lineages and accession numbers tend to differ at their ends.
 * @param {string} name
 * @param {number} most
 */
export function shorten(name, most) {
  const characters = [...name];
  if (characters.length <= most) return name;
  const head = Math.floor(most / 3);
  return `${characters.slice(0, head).join("")}…${characters.slice(head + 1 - most).join("")}`;
}

/** @param {Job} job */
export function jobTitle(job) {
  return job.name || job.input.file_name || `Job ${job.id.slice(-8)}`;
}
