// Parts that several charts share.

import { html } from "./dom.js";

const TICKS = 4;

/**
 * Round numbers that span `low` to `high`.
 * @param {number} low
 * @param {number} high
 * @param {number} leastStep
 */
export function ticks(low, high, leastStep) {
  const rough = Math.max((high - low) / TICKS, leastStep);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((multiple) => multiple * unit >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(Math.ceil(high / step) - first, 1) + 1 }, (_, k) => (first + k) * step);
}

/**
 * @param {string[]} colours Evenly spaced.
 * @param {string[]} labels For the two ends and the middle.
 */
export function colourBar(colours, labels) {
  const bar = html("span", { class: "colour-bar" }, ...labels.map((label) => html("span", {}, label)));
  bar.style.setProperty("--colours", colours.join(","));
  return bar;
}

/**
 * The item that measures least, if any measures less than `reach`.
 * @template T
 * @param {Iterable<T>} items
 * @param {(item: T) => number} measure
 * @param {number} reach
 */
export function nearest(items, measure, reach) {
  let found;
  for (const item of items) {
    const length = measure(item);
    if (length >= reach) continue;
    found = item;
    reach = length;
  }
  return found;
}
