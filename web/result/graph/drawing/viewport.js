// Maps a picture's coordinates to the screen's, and moves and zooms by pointer, wheel, keys and buttons.

import { find } from "../../../lib/dom.js";

const MAX_ZOOM = 24;
const ZOOM_STEP = 1.5;
const KEY_STEP = 60;
/** A pointer that moves less than this is a click. */
const DRAG_START = 4;
const MAX_STRETCH = 1.3;
/** A handful of nodes is not spread over the whole screen. */
const MAX_SCALE = 1.6;
/** Room for the outermost names. */
const MARGIN = { x: 80, y: 34 };
const NARROW = 700;

export class Viewport {
  zoom = 1;
  /** The screen offset of the picture's centre from the element's. */
  pan = { x: 0, y: 0 };
  width = 0;
  height = 0;
  /** Whether the pointer has moved the picture since it went down. */
  isDragged = false;
  /** A circle or a map is neither stretched nor turned. */
  isRigid = false;
  /** The middle and the extent of the nodes, in the picture's coordinates. */
  bounds = { x: 0, y: 0, width: 1, height: 1 };

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    find("#zoom-in").addEventListener("click", () => this.zoomBy(ZOOM_STEP));
    find("#zoom-out").addEventListener("click", () => this.zoomBy(1 / ZOOM_STEP));
    find("#zoom-fit").addEventListener("click", () => this.zoomBy(0));
  }

  /**
   * Lets an element move the picture. Panels are of one size, and move together.
   * @param {SVGSVGElement} element
   */
  attach(element) {
    element.addEventListener("dblclick", (event) => this.zoomBy(ZOOM_STEP, this.pointOf(event)));
    element.addEventListener("keydown", (event) => this.press(event));
    element.addEventListener("pointerdown", (event) => this.drag(element, event));
    element.addEventListener(
      "wheel",
      (event) => {
        // A plain wheel scrolls the page, unless the graph has been clicked. A touchpad's pinch comes with Ctrl.
        if (
          !event.ctrlKey &&
          !event.metaKey &&
          (document.activeElement !== element || (this.zoom === 1 && event.deltaY > 0))
        )
          return;
        event.preventDefault();
        this.zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 150), this.pointOf(event));
      },
      { passive: false },
    );
  }

  /**
   * @param {Point[]} points What has to fit on the screen.
   * @param {Graph["layout"]} layout
   */
  frame(points, layout) {
    this.isRigid = layout !== "spring";
    const extent = (/** @type {"x" | "y"} */ axis) => {
      const low = points.reduce((least, point) => Math.min(least, point[axis]), points[0]?.[axis] ?? 0);
      const high = points.reduce((most, point) => Math.max(most, point[axis]), low);
      return { middle: (low + high) / 2, length: Math.max(high - low, 1) };
    };
    const [across, down] = [extent("x"), extent("y")];
    this.bounds = { x: across.middle, y: down.middle, width: across.length, height: down.length };
  }

  /** @param {SVGSVGElement} element */
  measure(element) {
    ({ width: this.width, height: this.height } = element.getBoundingClientRect());
  }

  /** The screen pixels for one of the picture's, along each of its axes. On a phone it lies on its side. */
  get scale() {
    const isTurned =
      !this.isRigid && innerWidth < NARROW && this.height > 1.1 * this.width && this.bounds.width > this.bounds.height;
    const width = this.width - 2 * Math.min(MARGIN.x, this.width / 12);
    const height = this.height - 2 * MARGIN.y;
    const x = Math.min(MAX_SCALE, (isTurned ? height : width) / this.bounds.width);
    const y = Math.min(MAX_SCALE, (isTurned ? width : height) / this.bounds.height);
    const stretch = this.isRigid ? 1 : MAX_STRETCH;
    return { isTurned, x: this.zoom * Math.min(x, stretch * y), y: this.zoom * Math.min(y, stretch * x) };
  }

  /** @param {Point} point In the picture. */
  reveal(point) {
    const { x, y } = this.toScreen(point);
    if (!this.contains({ x, y })) this.moveBy(this.width / 2 - x, this.height / 2 - y);
  }

  /** @param {Point} point In the picture. */
  isOnTheRight(point) {
    return this.toScreen(point).x > 0.55 * this.width;
  }

  /** @param {Point} point */
  toScreen(point) {
    const { scale, bounds, pan } = this;
    const [x, y] = [(point.x - bounds.x) * scale.x, (point.y - bounds.y) * scale.y];
    return {
      x: this.width / 2 + pan.x + (scale.isTurned ? y : x),
      y: this.height / 2 + pan.y + (scale.isTurned ? x : y),
    };
  }

  /** @param {Point} point On the screen. */
  contains({ x, y }) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  /** @param {MouseEvent} event */
  pointOf(event) {
    const { left, top } = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  moveBy(dx, dy) {
    const within = (/** @type {number} */ value, /** @type {number} */ length) =>
      Math.max((-this.zoom * length) / 2, Math.min((this.zoom * length) / 2, value));
    this.pan = { x: within(this.pan.x + dx, this.width), y: within(this.pan.y + dy, this.height) };
    this.onChange();
  }

  /**
   * @param {number} factor
   * @param {Point} fixed The point of the screen that stays where it is.
   */
  zoomBy(factor, fixed = { x: this.width / 2, y: this.height / 2 }) {
    const zoom = Math.max(1, Math.min(MAX_ZOOM, this.zoom * factor));
    const growth = zoom / this.zoom - 1;
    this.zoom = zoom;
    if (zoom === 1) this.moveBy(-this.pan.x, -this.pan.y);
    else
      this.moveBy(growth * (this.width / 2 + this.pan.x - fixed.x), growth * (this.height / 2 + this.pan.y - fixed.y));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ArrowLeft: () => this.moveBy(KEY_STEP, 0),
      ArrowRight: () => this.moveBy(-KEY_STEP, 0),
      ArrowUp: () => this.moveBy(0, KEY_STEP),
      ArrowDown: () => this.moveBy(0, -KEY_STEP),
      "+": () => this.zoomBy(ZOOM_STEP),
      "=": () => this.zoomBy(ZOOM_STEP),
      "-": () => this.zoomBy(1 / ZOOM_STEP),
      0: () => this.zoomBy(0),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  /**
   * @param {SVGSVGElement} element
   * @param {PointerEvent} down
   */
  drag(element, down) {
    if (down.button !== 0 || !down.isPrimary) return;
    const held = new AbortController();
    let last = down;
    this.isDragged = false;
    element.setPointerCapture(down.pointerId);
    element.addEventListener("lostpointercapture", () => held.abort(), { signal: held.signal });
    element.addEventListener(
      "pointermove",
      (event) => {
        const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
        if (!event.isPrimary || (!this.isDragged && Math.hypot(dx, dy) < DRAG_START)) return;
        [this.isDragged, last] = [true, event];
        this.moveBy(dx, dy);
      },
      { signal: held.signal },
    );
  }
}
