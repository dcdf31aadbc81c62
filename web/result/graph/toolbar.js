// The controls for how the graph looks: which group, and what colours, sizes and names the nodes.

import { get } from "../../lib/api.js";
import { button, find, setChoices } from "../../lib/dom.js";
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
    view.watch(["of"], () => (sign.hidden = !isSigned(job) || view.get("of") !== undefined));
    // The table of nodes asks for the same, and says so if it fails.
    get(["jobs", job.id, "nodes"], {}, view.signal).then(
      ({ columns }) => this.showColumns(informative(columns, job.params)),
      () => {},
    );
  }

  /** @param {Column[]} all */
  showColumns(all) {
    const { view } = this.scope;
    const columns = all.filter(({ name }) => !["node", "group", "trial"].includes(name));
    this.attributes = columns.map(({ name }) => name).filter((name) => !isMeasure(name));
    const choices = (/** @type {string[]} */ names) => names.map((name) => [name, shorten(name, 30)]);
    const names = columns.map(({ name }) => name);
    const numbers = columns.filter(({ type }) => type === "number").map(({ name }) => name);

    const colour = find("#color-by", HTMLSelectElement);
    setChoices(colour, [...choices(names), ["none", "nothing"]], view.get("color_by") ?? "community");
    colour.addEventListener("change", () => view.set({ color_by: colour.value, highlight: undefined }));
    const size = find("#size-by", HTMLSelectElement);
    setChoices(size, [...choices(numbers), ["none", "nothing"]], view.get("size_by") ?? "degree");
    size.addEventListener("change", () => view.set({ size_by: size.value }));
    const label = find("#label-by", HTMLSelectElement);
    const current = view.get("labels") === "none" ? "none" : view.get("label_by");
    setChoices(label, [["", "name"], ...choices(this.attributes), ["none", "nothing"]], current);
    label.addEventListener("change", () => {
      const isOff = label.selectedIndex === label.length - 1;
      view.set({ labels: isOff ? "none" : undefined, label_by: isOff ? undefined : label.value });
    });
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
      ...groups.map((group) => ({ title: shorten(group, 24), group })),
      ...(job.links.differences ? [{ title: "Differences", of: "differences" }] : []),
    ];
    for (const { title, group, of } of tabs) {
      const tab = button({}, () => view.set({ group, of, ...(of && { sign: undefined }) }), title);
      view.watch(
        ["group", "of"],
        () => (tab.ariaPressed = String(view.get("group") === group && view.get("of") === of)),
      );
      bar.append(tab);
    }
  }
}
