// The columns that describe the samples, with a box to tick for each part that one can play.

import { find, html } from "../lib/dom.js";
import { NEAR_COPIES, count, whole } from "../lib/format.js";
import { DESIGN } from "./parameters.js";

/** @typedef {import("./draft.js").JobDraft} JobDraft */
/** @typedef {Column & {origin?: string}} Row One with an `origin` is in no table, and can only be a covariate. */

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
  show({ sample_columns: given, node_columns: nodeColumns }) {
    showChoices(this.draft, "exposure", depthChoices(given, nodeColumns));
    showChoices(this.draft, "subject", columnChoices(given));
    showChoices(this.draft, "assay", columnChoices(nodeColumns));
    const columns = possibleCovariates(this.draft, given);
    // Rows that are drawn again would lose the focus.
    if (JSON.stringify(columns) !== JSON.stringify(this.columns)) {
      this.columns = columns;
      this.updates = [];
      find("#columns tbody").replaceChildren(...columns.map((column) => this.row(column)));
      this.updates.forEach((update) => update());
    }
    find("#roles").hidden = !columns.length;
  }

  /** @param {Row} column */
  row(column) {
    const { draft } = this;
    const { name, type, levels } = column;
    const factor = `factor(${name})`;
    const depth = `samples:${name}`;
    const isCovariate = () => draft.list("covariates").some((other) => other === name || other === factor);
    const others = () => draft.list("covariates").filter((other) => other !== name && other !== factor);
    // A column plays one part at a time.
    const freed = () =>
      Object.fromEntries(["group", "subject"].filter((part) => draft.text(part) === name).map((part) => [part, ""]));

    const covariate = this.box("covariates", `Adjust for ${name}`, isCovariate, (isTicked) =>
      draft.set(isTicked ? { ...freed(), covariates: [...others(), name] } : { covariates: others() }),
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
      (isTicked) => draft.set(isTicked ? { ...freed(), group: name, covariates: others() } : { group: undefined }),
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
      html("td", {}, column.origin ? "" : group),
      html("td", {}, type === "number" && !column.origin ? exposure : ""),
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
  const known = new Set(possibleCovariates(draft, columns).flatMap(({ name }) => [name, `factor(${name})`]));
  const covariates = draft.list("covariates").filter((name) => known.has(name));
  const choices = {
    group: names,
    subject: [NEAR_COPIES, ...names],
    assay: nodeColumns.map(({ name }) => name),
    exposure: [...depthChoices(columns, nodeColumns).keys()],
  };
  const lost = Object.entries(choices).filter(([parameter, values]) => {
    const value = draft.text(parameter);
    const namesColumn = parameter === "exposure" ? value.includes(":") : value !== "";
    return namesColumn && !values.includes(value);
  });
  if (covariates.length === draft.list("covariates").length && !lost.length) return false;
  draft.set({ covariates, ...Object.fromEntries(lost.map(([parameter]) => [parameter, undefined])) });
  return true;
}

/**
 * The sample columns, and what the data themselves give: the time in a trial, and the nodes that are covariates already.
 * @param {JobDraft} draft
 * @param {Column[]} columns
 * @returns {Row[]}
 */
function possibleCovariates(draft, columns) {
  const { trials = 1, node_names: nodes = [] } = draft.dataset ?? {};
  const named = new Set(draft.list("covariates"));
  const ofData = [
    ...nodes
      .filter((name) => named.has(name) || named.has(`factor(${name})`))
      .map((name) => ({ name, origin: "a node, which leaves the graph" })),
    ...(trials > 1 ? [{ name: "time_in_trial", origin: "each sample's place in its trial" }] : []),
  ].filter(({ name }) => columns.every((column) => column.name !== name));
  return [...columns, ...ofData.map((row) => /** @type {Row} */ ({ ...row, type: "number" }))];
}

/** @param {Column[]} columns */
function columnChoices(columns) {
  return new Map(columns.map(({ name }) => [name, `Column ${name}`]));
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
 * Gives a parameter's menu the choices that the columns allow, after those that it always has.
 * @param {JobDraft} draft
 * @param {string} parameter
 * @param {Map<string, string>} choices
 */
function showChoices(draft, parameter, choices) {
  const select = find(`select[name=${parameter}]`, HTMLSelectElement);
  const fixed = DESIGN.flatMap(({ name, kind }) =>
    name === parameter && typeof kind === "object" ? Object.entries(kind) : [],
  );
  const all = [...new Map([...fixed, ...choices])];
  select.replaceChildren(...all.map(([value, text]) => html("option", { value }, text)));
  select.value = draft.text(parameter);
}

/** @param {Row} column */
function describe({ type, levels, missing, origin }) {
  if (origin) return origin;
  const values = type === "number" ? "numbers" : levels ? count(levels, "category", "categories") : "categories";
  return missing ? `${values}, ${whole(missing)} missing` : values;
}
