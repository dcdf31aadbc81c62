// The controls for how the graph looks: which group, and what colours, sizes, names and places the nodes.

import { get } from "../../lib/api.js";
import { button, find, html, setChoices } from "../../lib/dom.js";
import { informative, isMeasure, isSigned, shorten } from "../../lib/format.js";

export class Toolbar {
  /** The columns of `/nodes` that came with the data. @type {string[]} */
  attributes = [];

  /** @param {Scope} scope */
  constructor(scope) {
    this.scope = scope;
    const { job, view } = scope;
    const hide = find("#hide-isolated", HTMLInputElement);
    hide.checked = view.get("hide_isolated") === "true";
    hide.addEventListener("change", () => view.set({ hide_isolated: String(hide.checked) }));
    const sign = find("#sign", HTMLSelectElement);
    sign.value = view.get("sign") ?? "";
    sign.addEventListener("change", () => view.set({ sign: sign.value }));
    view.watch(["of"], () => (sign.hidden = !isSigned(job) || view.get("of") === "differences"));
    if (job.links.correlations) this.showSubjects();
    // The table of nodes asks for the same, and says so if it fails.
    get(["jobs", job.id, "nodes"], {}, view.signal).then(
      ({ columns }) => this.showColumns(informative(columns, job.params)),
      () => {},
    );
  }

  /** The switch between the pairs that depend on each other directly and those that go together. */
  showSubjects() {
    const { view } = this.scope;
    const buttons = [
      ["Direct edges", undefined],
      ["Correlations", "correlations"],
    ].map(([title = "", of]) => {
      const choice = button({}, () => view.set({ of, top: undefined, highlight: undefined }), title);
      view.watch(["of"], () => (choice.ariaPressed = String((view.get("of") === "correlations") === Boolean(of))));
      return choice;
    });
    find("#groups").before(
      html("div", { id: "subjects", class: "tabs", role: "group", "aria-label": "Pairs shown" }, ...buttons),
    );
  }

  /** @param {Column[]} all */
  showColumns(all) {
    const { view } = this.scope;
    const columns = all.filter(({ name }) => !["node", "group", "trial"].includes(name));
    this.attributes = columns.map(({ name }) => name).filter((name) => !isMeasure(name));
    const names = columns.map(({ name }) => name);
    const numbers = columns.filter(({ type }) => type === "number").map(({ name }) => name);

    const colour = find("#color-by", HTMLSelectElement);
    setChoices(
      colour,
      [...choices(names), ["none", "nothing"]],
      view.get("color_by") ?? view.get("communities") ?? "community",
    );
    colour.addEventListener("change", () => view.set({ color_by: colour.value, highlight: undefined }));
    const size = find("#size-by", HTMLSelectElement);
    view.watch(["of"], () => {
      const usual = view.get("of") === "correlations" ? "none" : "degree";
      setChoices(size, [...choices(numbers), ["none", "nothing"]], view.get("size_by") ?? usual);
    });
    size.addEventListener("change", () => view.set({ size_by: size.value }));
    const label = find("#label-by", HTMLSelectElement);
    const current = view.get("labels") === "none" ? "none" : view.get("label_by");
    setChoices(label, [["", "name"], ...choices(this.attributes), ["none", "nothing"]], current);
    label.addEventListener("change", () => {
      const isOff = label.selectedIndex === label.length - 1;
      view.set({ labels: isOff ? "none" : undefined, label_by: isOff ? undefined : label.value });
    });
    if (this.attributes.length) {
      const describe = addMenu("Describe by", [["", "nothing"], ...choices(this.attributes)], view.get("describe_by"));
      describe.addEventListener("change", () => view.set({ describe_by: describe.value }));
    }
    this.showLayouts(numbers.filter((name) => !isMeasure(name)));
  }

  /** @param {string[]} columns The user's columns of numbers, which may be coordinates. */
  showLayouts(columns) {
    const { view } = this.scope;
    const layouts = [["", "springs"], ["circle", "circle"], ...(columns.length > 1 ? [["given", "coordinates"]] : [])];
    const layout = addMenu("Layout", layouts, view.get("x_by") === undefined ? view.get("layout") : "given");
    const x = addMenu(
      "Across",
      choices(columns),
      view.get("x_by") ?? columns.find((name) => /^(x|lon.*)$/i.test(name)),
    );
    const usualY = columns.find((name) => /^(y|lat.*)$/i.test(name)) ?? columns.find((name) => name !== x.value);
    const y = addMenu("Up", choices(columns), view.get("y_by") ?? usualY);
    const showAxes = () =>
      [x, y].forEach((menu) => menu.parentElement?.toggleAttribute("hidden", layout.value !== "given"));
    showAxes();
    for (const menu of [layout, x, y]) {
      menu.addEventListener("change", () => {
        showAxes();
        if (layout.value === "given") view.set({ layout: undefined, x_by: x.value, y_by: y.value });
        else view.set({ layout: layout.value, x_by: undefined, y_by: undefined });
      });
    }
  }

  /** @param {Graph} graph */
  showGroups({ groups }) {
    const { job, view } = this.scope;
    const bar = find("#groups");
    if (!groups || !bar.hidden) return;
    bar.hidden = false;
    /** @type {{title: string, group?: string, of?: string}[]} */
    const tabs = [
      { title: "Side by side" },
      ...groups.map((group) => ({
        title: Number.isNaN(Number(group)) ? shorten(group, 24) : `${job.params.group} = ${group}`,
        group,
      })),
      ...(job.links.differences ? [{ title: "Differences", of: "differences" }] : []),
    ];
    for (const { title, group, of } of tabs) {
      // The other tabs show edges or correlations, whichever are chosen.
      const subject = () => of ?? (view.get("of") === "correlations" ? "correlations" : undefined);
      const tab = button({}, () => view.set({ group, of: subject(), ...(of && { sign: undefined }) }), title);
      view.watch(
        ["group", "of"],
        () => (tab.ariaPressed = String(view.get("group") === group && view.get("of") === subject())),
      );
      bar.append(tab);
    }
  }
}

/** @param {string[]} names */
function choices(names) {
  return names.map((name) => [name, shorten(name, 30)]);
}

/**
 * Adds a menu to the toolbar, before the filters.
 * @param {string} title
 * @param {string[][]} choices
 * @param {string | undefined} chosen
 */
function addMenu(title, choices, chosen) {
  const menu = html("select", { "aria-label": title });
  setChoices(menu, choices, chosen);
  find("#sign").before(html("label", { class: "inline" }, `${title} `, menu));
  return menu;
}
