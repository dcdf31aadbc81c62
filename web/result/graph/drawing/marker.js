// The outline of a node, under Cytoscape's names for shapes.

/** @type {Record<string, number[][] | undefined>} */
const CORNERS = {
  rectangle: [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  diamond: [
    [0, -1.25],
    [1.25, 0],
    [0, 1.25],
    [-1.25, 0],
  ],
  triangle: [
    [0, -1.3],
    [1.2, 0.85],
    [-1.2, 0.85],
  ],
};

/**
 * @param {string} shape
 * @param {Point} centre
 * @param {number} r
 */
export function markerPath(shape, { x, y }, r) {
  const corners = CORNERS[shape]?.map(([dx, dy]) => `${x + dx * r} ${y + dy * r}`);
  return corners ? `M${corners.join("L")}Z` : `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

/**
 * A darker shade, so that a pale node shows on white.
 * @param {string} colour
 */
export function outline(colour) {
  return `color-mix(in srgb, ${colour}, black 45%)`;
}

/**
 * Whether white text reads better on a colour than black, by its luma.
 * @param {string} colour As `#rrggbb`.
 */
export function isDark(colour) {
  const [red, green, blue] = [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));
  return 0.299 * red + 0.587 * green + 0.114 * blue < 125;
}
