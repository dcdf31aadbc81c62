// The effect of one covariate on each node, with its interval.

import { address, get } from "../../lib/api.js";
import { ticks } from "../../lib/chart.js";
import { find, inCard, onResize, setChoices, svg } from "../../lib/dom.js";
import { TRANSFORMS, chance, count, short, shorten, whole } from "../../lib/format.js";
import { PICTURES, downloadLink } from "./downloads.js";

const ROW = 19;
const AXIS = 44;
/** How many nodes are shown at first, and how many more at each asking. */
const PAGE = 20;
const MORE = 200;
/** Standard errors on each side of a 95% interval. */
const REACH = 1.96;
/** The `q` up to which a point is filled. */
const CLEAR = 0.05;

/** @typedef {Coefficient & {estimate: number, se: number, q: number}} Effect */

/** @param {Scope} scope */
export function showEffects({ job, view }) {
  const card = find("#effects-card");
  const picker = find("#covariate", HTMLSelectElement);
  const more = find("#more-effects");
  const chart = find("#effects", SVGSVGElement);
  card.hidden = false;
  /** Each covariate's coefficients, in each group. @type {Coefficient[][]} */
  let sets = [];
  let length = PAGE;

  const show = () => {
    const chosen = sets[picker.selectedIndex];
    if (!chosen) return;
    const { covariate, group, trial } = chosen[0];
    const known = /** @type {Effect[]} */ (chosen.filter(({ estimate, se }) => estimate !== null && se !== null));
    const clearest = known.toSorted((a, b) => Math.abs(b.estimate / b.se) - Math.abs(a.estimate / a.se));
    const effects = clearest.slice(0, length).sort((a, b) => b.estimate - a.estimate);
    const moved = `${whole(known.filter(({ q }) => q <= CLEAR).length)} of ${count(known.length, "node")}`;
    find("#effects-note").textContent = known.length
      ? `It moves ${moved} (filled points, q ≤ ${CLEAR}). ` +
        `${effects.length < known.length ? `The ${whole(effects.length)} clearest, with` : "With"} 95% intervals.`
      : "Its effect cannot be told from that of another covariate.";
    more.hidden = effects.length === known.length;
    chart.setAttribute("height", String(effects.length * ROW + AXIS));
    chart.replaceChildren(...(effects.length ? draw(effects, chart.clientWidth, axisTitle(job, covariate)) : []));
    const links = PICTURES.map((format) => {
      const href = address(["jobs", job.id, "coefficients"], { format, covariate, group, trial, top: length });
      return downloadLink("Effects", format, href, `effects.${format}`);
    });
    find("#effects-links").replaceChildren(...links);
  };
  const load = async (/** @type {AbortSignal} */ signal) => {
    /** @type {{coefficients: Coefficient[]}} */
    const { coefficients } = await get(
      ["jobs", job.id, "coefficients"],
      view.pick(["trial", "group", "nodes"]),
      signal,
    );
    const titled = Map.groupBy(coefficients, ({ covariate, group, trial }) =>
      [covariate, group !== undefined && `in ${group}`, trial !== undefined && `in trial ${trial}`]
        .filter(Boolean)
        .join(" "),
    );
    sets = [...titled.values()];
    setChoices(
      picker,
      [...titled.keys()].map((title) => [title, shorten(title, 50)]),
      picker.value,
    );
    show();
  };
  picker.addEventListener("change", show);
  more.addEventListener("click", () => {
    length += MORE;
    show();
  });
  onResize(card, view.signal, show);
  view.watch(["trial", "group"], (signal) => inCard(card, () => load(signal)));
}

/**
 * @param {Job} job
 * @param {string} covariate
 */
function axisTitle({ params: { family, transform = "none" }, summary }, covariate) {
  const link = { gaussian: "value", bernoulli: "log odds", binomial: "log odds" }[String(family)] ?? "log rate";
  const score = summary?.decisions ? "latent score" : "normal score of rank";
  const scale = transform === "none" ? link : transform === "rank" ? score : TRANSFORMS[transform];
  return `Change in ${scale}, ${covariate.includes("=") ? "against the baseline" : "for one unit"}`;
}

/**
 * @param {Effect[]} effects
 * @param {number} width
 * @param {string} title
 */
function draw(effects, width, title) {
  const names = effects.map(({ node }) => shorten(node, width < 420 ? 14 : 24));
  const left = 16 + 7.2 * Math.max(...names.map((name) => name.length));
  const low = Math.min(0, ...effects.map(({ estimate, se }) => estimate - REACH * se));
  const high = Math.max(0, ...effects.map(({ estimate, se }) => estimate + REACH * se));
  const levels = ticks(low, high, 1e-12);
  const [first, last] = [levels[0], levels[levels.length - 1]];
  const toX = (/** @type {number} */ value) => left + ((value - first) / (last - first)) * (width - left - 16);
  const foot = effects.length * ROW + 4;
  const rows = effects.map(({ node, estimate, se, q }, k) => {
    const y = (k + 0.5) * ROW;
    return svg(
      "g",
      { class: q <= CLEAR ? "effect clear" : "effect" },
      svg("title", {}, `${node}: ${short(estimate)} ± ${short(REACH * se, 2)}, q ${chance(q)}`),
      svg("text", { x: left - 10, y: y + 4, "text-anchor": "end" }, names[k]),
      svg("path", { d: `M${toX(estimate - REACH * se)} ${y}H${toX(estimate + REACH * se)}` }),
      svg("circle", { cx: toX(estimate), cy: y, r: 3.8 }),
    );
  });
  return [
    ...levels.flatMap((level) => [
      svg("path", { class: level ? "grid" : "zero", d: `M${toX(level)} 0V${foot}` }),
      svg("text", { x: toX(level), y: foot + 15, "text-anchor": "middle" }, short(level)),
    ]),
    svg("text", { x: width < 420 ? width / 2 : (left + width) / 2, y: foot + 34, "text-anchor": "middle" }, title),
    ...rows,
  ];
}
