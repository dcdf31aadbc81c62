// The columns that describe the samples, with a box to tick for each part that one can play.

import { find, html } from "../lib/dom.js";
import { count, whole } from "../lib/format.js";

/** @typedef {import("./draft.js").JobDraft} JobDraft */

/** A column of numbers with no more values than this may be a code, such as a batch. */
const MOST_CODES = 30;

export class ColumnTable {
  /** @type {Column[]} */
  columns = [];
  /** Each brings one box in line with the draft. @type {(() => void)[]} */
  updates = [];

  /** @param {JobDraft} draft */
  constructor(draft) {
    this.draft = draft;
    draft.addEventListener("change", () => this.updates.forEach((update) => update()));
  }

  /** @param {Pick<Check, "sample_columns" | "node_columns">} check */
  show({ sample_columns: columns, node_columns: nodeColumns }) {
    showDepthChoices(this.draft, columns, nodeColumns);
    // Rows that are drawn again would lose the focus.
    if (JSON.stringify(columns) !== JSON.stringify(this.columns)) {
      this.columns = columns;
      this.updates = [];
      find("#columns tbody").replaceChildren(...columns.map((column) => this.row(column)));
      this.updates.forEach((update) => update());
    }
    find("#roles").hidden = !columns.length;
  }

  /** @param {Column} column */
  row(column) {
    const { draft } = this;
    const { name, type, levels } = column;
    const factor = `factor(${name})`;
    const depth = `samples:${name}`;
    const isCovariate = () => draft.list("covariates").some((other) => other === name || other === factor);
    const others = () => draft.list("covariates").filter((other) => other !== name && other !== factor);
    const otherGroup = () => (draft.text("group") === name ? undefined : draft.text("group"));

    const covariate = this.box("covariates", `Adjust for ${name}`, isCovariate, (isTicked) =>
      draft.set(isTicked ? { covariates: [...others(), name], group: otherGroup() } : { covariates: others() }),
    );
    const asCategory = this.box(
      "covariates",
      `Take ${name} as categories`,
      () => draft.list("covariates").includes(factor),
      (isTicked) => draft.set({ covariates: [...others(), isTicked ? factor : name] }),
    );
    const category = html("label", { class: "check muted" }, asCategory, "as categories");
    const mayBeCode = type === "number" && (levels ?? 0) <= MOST_CODES;
    this.updates.push(() => (category.hidden = !isCovariate() || !(mayBeCode || asCategory.checked)));
    const group = this.box(
      "group",
      `Compare groups by ${name}`,
      () => draft.text("group") === name,
      (isTicked) => draft.set(isTicked ? { group: name, covariates: others() } : { group: undefined }),
    );
    const exposure = this.box(
      "exposure",
      `Take ${name} as the depth`,
      () => draft.text("exposure") === depth,
      (isTicked) => draft.set({ exposure: isTicked ? depth : undefined }),
    );
    return html(
      "tr",
      {},
      html("th", { scope: "row" }, name, html("small", {}, describe(column))),
      html("td", {}, covariate, category),
      html("td", {}, group),
      html("td", {}, type === "number" ? exposure : ""),
    );
  }

  /**
   * @param {string} parameter
   * @param {string} label
   * @param {() => boolean} isTicked
   * @param {(isTicked: boolean) => void} onTick
   */
  box(parameter, label, isTicked, onTick) {
    const input = html("input", { type: "checkbox", "aria-label": label });
    input.addEventListener("change", () => onTick(input.checked));
    this.updates.push(() => {
      input.disabled = !this.draft.applies(parameter);
      input.checked = !input.disabled && isTicked();
      input.title = input.disabled ? "The chosen method, transform or kind of values does not take this" : "";
    });
    return input;
  }
}

/**
 * Unticks what names a column that is gone, since no box would be left to untick. Tells whether there was any.
 * @param {JobDraft} draft
 * @param {Check} check
 */
export function dropLostColumns(draft, { sample_columns: columns, node_columns: nodeColumns }) {
  const names = columns.map(({ name }) => name);
  const known = new Set([...names, ...names.map((name) => `factor(${name})`)]);
  const covariates = draft.list("covariates").filter((name) => known.has(name));
  const group = known.has(draft.text("group")) ? draft.text("group") : "";
  const exposure = draft.text("exposure");
  const isDepthLost = exposure.includes(":") && !depthChoices(columns, nodeColumns).has(exposure);
  if (covariates.length === draft.list("covariates").length && group === draft.text("group") && !isDepthLost) {
    return false;
  }
  draft.set({ covariates, group, ...(isDepthLost && { exposure: undefined }) });
  return true;
}

/**
 * The values of `exposure` that the columns allow, with their labels.
 * @param {Column[]} sampleColumns
 * @param {Column[]} nodeColumns
 */
function depthChoices(sampleColumns, nodeColumns) {
  const choices = new Map();
  for (const { name, type } of sampleColumns) if (type === "number") choices.set(`samples:${name}`, `Column ${name}`);
  for (const { name } of nodeColumns) choices.set(`total:${name}`, `Each sample's total within ${name}`);
  return choices;
}

/**
 * @param {JobDraft} draft
 * @param {Column[]} sampleColumns
 * @param {Column[]} nodeColumns
 */
function showDepthChoices(draft, sampleColumns, nodeColumns) {
  const select = find("select[name=exposure]", HTMLSelectElement);
  const fixed = [...select.options].filter(({ value }) => !value.includes(":"));
  const choices = [...depthChoices(sampleColumns, nodeColumns)];
  select.replaceChildren(...fixed, ...choices.map(([value, text]) => html("option", { value }, text)));
  select.value = draft.text("exposure");
}

/** @param {Column} column */
function describe({ type, levels, missing }) {
  const values = type === "number" ? "numbers" : levels ? count(levels, "category", "categories") : "categories";
  return missing ? `${values}, ${whole(missing)} missing` : values;
}
