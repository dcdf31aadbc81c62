// Fetches the graph as the server would draw it, so that the screen and a downloaded figure agree.

import { get } from "../../lib/api.js";

/** More could be neither drawn quickly nor told apart. The downloads have them all. */
export const MOST_EDGES = 20000;
/** The parts of a view that the server applies. The rest only hide or light up what it gave. */
export const FETCHED = [
  "trial",
  "group",
  "of",
  "fdr",
  "sign",
  "communities",
  "color_by",
  "size_by",
  "label_by",
  "layout",
  "x_by",
  "y_by",
  "hide_isolated",
  "nodes",
];

/**
 * A node's value in a column of `/nodes`. Cytoscape's format keeps some names for itself, and prefixes the user's.
 * @param {GraphNode} node
 * @param {string} [column] Default: its name.
 */
export function valueOf({ name, columns }, column) {
  return column === undefined ? name : columns[`attribute_${column}` in columns ? `attribute_${column}` : column];
}

/**
 * What one of a graph's pairs is called.
 * @param {Graph} graph
 */
export function nounOf({ isDifferences, isCorrelations }) {
  return isDifferences ? "difference" : isCorrelations ? "correlation" : "edge";
}

/**
 * @param {Scope} scope
 * @param {AbortSignal} signal
 * @returns {Promise<Graph>}
 */
export async function loadGraph({ job, view }, signal) {
  const query = { ...view.pick(FETCHED), top: MOST_EDGES };
  /** @type {Cytoscape} */
  const { data, key, panels, elements } = await get(["jobs", job.id, "graph"], query, signal);
  const isDifferences = view.get("of") === "differences";
  const weights = (/** @type {object} */ edge) =>
    new Map(data.groups?.map((group) => [group, Reflect.get(edge, `weights.${group}`)]));

  /**
   * @param {string | undefined} name
   * @param {Partial<NodeData>[]} marks How each node looks in this panel, if there are several.
   * @returns {Panel}
   */
  const panel = (name, marks) => {
    const nodes = elements.nodes.map(({ data, position }, k) => ({
      ...data,
      ...marks[k],
      ...position,
      columns: data,
      place: k,
    }));
    const byName = new Map(nodes.map((node) => [node.name, node]));
    const node = (/** @type {string} */ name) => /** @type {GraphNode} */ (byName.get(name));
    const edges = elements.edges
      .filter(({ data }) => name === undefined || data.group === name)
      .map(({ data }) => ({
        ...data,
        source: node(data.source),
        target: node(data.target),
        weights: isDifferences ? weights(data) : undefined,
      }));
    return {
      name,
      title: name && `${job.params.group} = ${name}`,
      nodes: nodes.sort((a, b) => b.degree - a.degree),
      edges,
    };
  };
  return {
    ...data,
    key,
    isDifferences,
    isCorrelations: view.get("of") === "correlations",
    panels: panels?.map(({ name, nodes }) => panel(name, nodes)) ?? [panel(undefined, [])],
  };
}
