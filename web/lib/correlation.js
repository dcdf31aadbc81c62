// Correlations of two lists of numbers. Each is NaN where a list does not vary.

/**
 * Pearson's correlation, and how far it falls when the point that it leans on most is left out.
 * @param {number[]} xs
 * @param {number[]} ys
 * @returns {{all: number, least: number, index: number}}
 */
export function pearson(xs, ys) {
  const [us, vs] = [xs, ys].map(centred);
  const [uu, vv, uv] = [dot(us, us), dot(vs, vs), dot(us, vs)];
  const all = uv / Math.sqrt(uu * vv);
  // Leaving a point out takes n / (n − 1) times its product from each centred sum.
  const factor = xs.length / (xs.length - 1);
  const result = { all, least: all, index: 0 };
  us.forEach((u, index) => {
    const v = vs[index];
    const spread = (uu - factor * u * u) * (vv - factor * v * v);
    const without = spread > 1e-12 * uu * vv ? (uv - factor * u * v) / Math.sqrt(spread) : 0;
    if (Math.sign(all) * without < Math.sign(all) * result.least) Object.assign(result, { least: without, index });
  });
  return result;
}

/**
 * @param {number[]} xs
 * @param {number[]} ys
 */
export function spearman(xs, ys) {
  return pearson(ranks(xs), ranks(ys)).all;
}

/**
 * Equal values share their mean rank.
 * @param {number[]} values
 */
function ranks(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const last = new Map(sorted.map((value, k) => [value, k]));
  const first = new Map(sorted.map((value, k) => /** @type {const} */ ([value, k])).reverse());
  return values.map((value) => ((first.get(value) ?? 0) + (last.get(value) ?? 0)) / 2);
}

/** @param {number[]} values */
function centred(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.map((value) => value - mean);
}

/**
 * @param {number[]} a
 * @param {number[]} b
 */
function dot(a, b) {
  return a.reduce((sum, value, k) => sum + value * b[k], 0);
}
