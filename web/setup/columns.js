// The columns that describe the samples, with a box to tick for each part that one can play.

import { find, html } from "../lib/dom.js";
import { NEAR_COPIES, count, partOf, short, shorten, whole } from "../lib/format.js";
import { ColumnMenu, MOST_UNSEARCHED, matches, searchBox } from "./menus.js";
import { SubsetPicker, subsetOf, subsetText } from "./subset.js";

/** @typedef {import("./draft.js").JobDraft} JobDraft */
/** @typedef {Column & {origin?: string}} Row One with an `origin` is in no table, and can only be a covariate. */

/** A column of numbers with no more values than this may be a code, such as a batch. */
const MOST_CODES = 30;
/** The levels that are named under a column, and the length that each is cut to. */
const LEVELS_NAMED = 4;
const LONGEST_LEVEL = 20;

export class ColumnTable {
  /** @type {Column[]} */
  columns = [];
  /** Each brings one box in line with the draft. @type {(() => void)[]} */
  updates = [];
  search = searchBox("Search the sample columns", () => this.showMatches());

  /** @param {JobDraft} draft The form has its fields already. */
  constructor(draft) {
    this.draft = draft;
    this.subset = new SubsetPicker(draft);
    const menu = (/** @type {string} */ name) => new ColumnMenu(find(`select[name=${name}]`, HTMLSelectElement));
    this.menus = new Map(["exposure", "subject", "assay", "aggregate"].map((name) => [name, menu(name)]));
    find("#columns-found").before(this.search);
    draft.addEventListener("change", () => this.updates.forEach((update) => update()));
  }

  /** @param {Pick<Check, "sample_columns" | "node_columns">} check */
  show({ sample_columns: given, node_columns: nodeColumns }) {
    const choices = menuChoices(given, nodeColumns);
    this.menus.forEach((menu, parameter) => menu.show(choices[parameter], this.draft.text(parameter)));
    this.subset.show(given);
    const columns = possibleCovariates(this.draft, given);
    // Rows that are drawn again would lose the focus.
    if (JSON.stringify(columns) !== JSON.stringify(this.columns)) {
      this.columns = columns;
      this.updates = [];
      find("#columns tbody").replaceChildren(...columns.map((column) => this.row(column)));
      this.updates.forEach((update) => update());
      this.search.hidden = columns.length <= MOST_UNSEARCHED;
      this.showMatches();
    }
    find("#roles").hidden = !columns.length;
  }

  showMatches() {
    const query = this.search.hidden ? "" : this.search.value;
    const { rows } = find("#columns tbody", HTMLTableSectionElement);
    this.columns.forEach(({ name }, index) => (rows[index].hidden = !matches(name, query)));
    const found = [...rows].filter(({ hidden }) => !hidden).length;
    find("#columns-found").textContent = this.search.hidden ? "" : partOf(found, rows.length, "column");
  }

  /** @param {Row} column */
  row(column) {
    const { draft } = this;
    const { name, type, levels } = column;
    const factor = `factor(${name})`;
    const depth = `samples:${name}`;
    const isCovariate = () => draft.list("covariates").some((other) => other === name || other === factor);
    const others = () => draft.list("covariates").filter((other) => other !== name && other !== factor);
    const groups = () => groupColumns(draft, this.columns);
    const otherGroups = () => groups().filter((other) => other !== name);
    // A column plays one part at a time.
    const freed = () => ({ group: otherGroups().join(":"), ...(draft.text("subject") === name && { subject: "" }) });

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
      () => groups().includes(name),
      (isTicked) =>
        draft.set(isTicked ? { ...freed(), group: [...otherGroups(), name].join(":"), covariates: others() } : freed()),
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
  const kept = {
    covariates: draft.list("covariates").filter((name) => known.has(name)),
    group: groupColumns(draft, columns).join(":"),
    subset: subsetText([...subsetOf(draft)].filter(([name]) => names.includes(name))) ?? "",
  };
  const changes = Object.entries(kept).filter(
    ([name, value]) => String(value) !== String(draft.values.get(name) ?? ""),
  );
  for (const [parameter, choices] of Object.entries(menuChoices(columns, nodeColumns))) {
    const value = draft.text(parameter);
    const isNearCopies = parameter === "subject" && value === NEAR_COPIES;
    const namesColumn = parameter === "exposure" ? value.includes(":") : value !== "" && !isNearCopies;
    if (namesColumn && !choices.has(value)) changes.push([parameter, ""]);
  }
  if (changes.length) draft.set(Object.fromEntries(changes));
  return changes.length > 0;
}

/**
 * The columns that `group` names: one, or several with colons between. As on the server, the longest name that fits wins.
 * @param {JobDraft} draft
 * @param {Column[]} columns
 */
function groupColumns(draft, columns) {
  const names = columns.map(({ name }) => name).sort((a, b) => b.length - a.length);
  const found = [];
  for (let rest = draft.text("group"); rest;) {
    const name = names.find((name) => `${rest}:`.startsWith(`${name}:`));
    if (name) found.push(name);
    rest = rest.slice((name ?? rest.split(":")[0]).length + 1);
  }
  return found;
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

/**
 * For each parameter that has a menu of columns, its values with their labels.
 * @param {Column[]} sampleColumns
 * @param {Column[]} nodeColumns
 * @returns {Record<string, Map<string, string>>}
 */
function menuChoices(sampleColumns, nodeColumns) {
  const named = (/** @type {Column[]} */ columns) => new Map(columns.map(({ name }) => [name, `Column ${name}`]));
  const counted = nodeColumns.map(({ name, levels }) => [name, levels ? `${name} (${count(levels, "value")})` : name]);
  return {
    exposure: depthChoices(sampleColumns, nodeColumns),
    subject: named(sampleColumns),
    assay: named(nodeColumns),
    aggregate: new Map(/** @type {[string, string][]} */ (counted)),
  };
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

/** @param {Row} column */
function describe(column) {
  const { missing, origin } = column;
  return origin ?? (missing ? `${holdings(column)}; ${whole(missing)} missing` : holdings(column));
}

/**
 * A column's type, with its range or its first levels once the job has been checked.
 * @param {Column} column
 */
function holdings({ type, levels, values = [], range, dates }) {
  if (dates) return `${count(levels ?? 0, "date")} from ${dates[0]} to ${dates[1]}`;
  if (type === "number") return range ? `numbers from ${short(range[0], 4)} to ${short(range[1], 4)}` : "numbers";
  if (!levels) return "categories";
  const first = values.slice(0, LEVELS_NAMED).map(({ value }) => shorten(value, LONGEST_LEVEL));
  return `${count(levels, "category", "categories")}: ${first.join(", ")}${levels > first.length ? ", …" : ""}`;
}
