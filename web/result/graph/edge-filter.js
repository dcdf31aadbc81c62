// The slider that thins the edges, by weight or by evidence. Each of its stops is a filter of the API.

import { find } from "../../lib/dom.js";
import { count, short, whole } from "../../lib/format.js";

const WEIGHT_STOPS = 200;
const Z_STOPS = [500, 200, 100, 70, 50, 40, 30, 25, 20, 15, 12, 10, 8, 7, 6, 5, 4.5, 4, 3.5, 3, 2.5, 2, 1.5, 1, 0.5, 0];
const USUAL_Z = 2;

/**
 * @param {Graph} graph
 * @param {(edges: GraphEdge[], filter: Query) => void} onChange
 */
export function showEdgeFilter({ edges, legible_edges: legible, total_edges: total }, onChange) {
  const [by, slider] = [find("#thin-by", HTMLSelectElement), find("#thin", HTMLInputElement)];
  const usualTop = Math.min(legible, edges.length);
  const tops = countStops(edges.length, usualTop);
  const largestZ = edges.reduce((largest, { z }) => Math.max(largest, z ?? 0), USUAL_Z);
  const zs = Z_STOPS.filter((z) => z <= largestZ);
  by.options[1].disabled = edges.every(({ z }) => z === null);

  function apply() {
    const stop = slider.valueAsNumber;
    const isByZ = by.value === "z";
    const shown = isByZ ? edges.filter(({ z }) => z !== null && z >= zs[stop]) : edges.slice(0, tops[stop]);
    const lightest = shown.at(-1)?.weight;
    const among = edges.length < total ? ` among the ${whole(edges.length)} heaviest` : "";
    const bound = isByZ
      ? `, z ≥ ${zs[stop]}${among}`
      : lightest && shown.length < total
        ? `, weight ≥ ${short(lightest, 2)}`
        : "";
    find("#shown").textContent = slider.ariaValueText = `${whole(shown.length)} of ${count(total, "edge")}${bound}`;
    onChange(shown, isByZ ? { min_z: zs[stop] } : { top: shown.length });
  }

  function reset() {
    const [stops, usual] = by.value === "z" ? [zs, USUAL_Z] : [tops, usualTop];
    slider.max = String(stops.length - 1);
    slider.valueAsNumber = stops.indexOf(usual);
    apply();
  }

  slider.addEventListener("input", apply);
  by.addEventListener("change", reset);
  reset();
}

/**
 * Numbers of edges from none to all, closer together at the low end, where each edge matters.
 * @param {number} all
 * @param {number} usual
 */
function countStops(all, usual) {
  const power = all > WEIGHT_STOPS ? 2 : 1;
  const stops = Array.from({ length: WEIGHT_STOPS + 1 }, (_, k) => Math.round(all * (k / WEIGHT_STOPS) ** power));
  return [...new Set([...stops, usual])].sort((a, b) => a - b);
}
