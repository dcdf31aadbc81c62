// Shows how a file was read, so that a wrong guess is seen before the fit.

import { get } from "../lib/api.js";
import { find, html } from "../lib/dom.js";
import { count, shape, short, shorten, whole } from "../lib/format.js";

const CORNER = { max_nodes: 5, max_signals: 8 };
const NAMES_LISTED = 5;
/** @type {Record<string, string>} */
const SEPARATORS = { ",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces" };
/** What a suggested family shows of the values. Whole numbers may be counts or ratings. @type {Record<string, string>} */
const VALUES = { poisson: "whole numbers", bernoulli: "only 0 and 1", gaussian: "real numbers" };

/**
 * @param {Dataset} dataset
 * @param {AbortSignal} signal
 */
export async function showPreview(dataset, signal) {
  /** @type {SignalMatrix} */
  const corner = await get(["datasets", dataset.id, "values"], CORNER, signal);
  const rows = /** @type {(number | null)[][]} */ (corner.trials ? corner.values[0] : corner.values);
  const more = dataset.signals > corner.signals.length ? ["…"] : [];
  const headings = [corner.trials ? `trial ${corner.trials[0]}` : "", ...corner.signals, ...more];
  find("#corner").replaceChildren(
    html("thead", {}, html("tr", {}, ...headings.map((name) => html("th", { scope: "col" }, shorten(name, 14))))),
    html(
      "tbody",
      {},
      ...rows.map((row, i) => {
        const cells = [...row.map((value) => short(value, 6)), ...more].map((text) => html("td", {}, text));
        return html("tr", {}, html("th", { scope: "row" }, shorten(corner.nodes[i], 28)), ...cells);
      }),
    ),
  );
  find("#shape").textContent = shape(dataset);
  find("#read-as").textContent = facts(dataset).join(" · ");
  find("#node-names").textContent = someOf(dataset.node_names, dataset.nodes);
  find("#sample-names").textContent = someOf(corner.signals, dataset.signals);
}

/**
 * @param {string[]} names The first ones.
 * @param {number} total
 */
function someOf(names, total) {
  const listed = names.slice(0, NAMES_LISTED).map((name) => shorten(name, 28));
  return listed.join(", ") + (total > listed.length ? ` and ${whole(total - listed.length)} more` : "");
}

/** @param {Dataset} dataset */
function facts({
  suggested_family: family,
  missing,
  read_as: { format, delimiter, decimal, sheet, variable, layout, bin },
}) {
  return [
    VALUES[family] ?? family,
    missing ? count(missing, "missing cell") : "no missing cells",
    `read as ${format}${delimiter ? ` with ${SEPARATORS[String(delimiter)] ?? delimiter}` : ""}`,
    decimal === "," && "decimal commas",
    layout === "long" && "a long table",
    bin && `bins of ${bin} s`,
    sheet && `sheet ${sheet}`,
    variable && `variable ${variable}`,
  ].filter(Boolean);
}
