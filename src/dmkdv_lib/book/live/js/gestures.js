// Pointers and keys on the pictures: they draw the initial data, or drag the lens.

import { nudged, stroked } from "./pen.js";

const PEN_PLACES = 40; // across the picture, for the keyboard
const SWIPE = 10; // pixels that a finger moves before its direction is known

/**
 * @param {import("./figure.js").LiveFigure} figure
 * @param {"profile" | "history"} name
 */
function listenForPointers(figure, name) {
  const canvas = figure.controls.canvas(name);
  /** @type {{down: PointerEvent, before?: number[]} | undefined} */
  let drag;
  const move = (/** @type {PointerEvent} */ event) => {
    const point = figure.axes[name]?.locate(event);
    if (!point || event.pointerId !== drag?.down.pointerId) return;
    const { pen, experiment: { initial } } = figure;
    if (!pen) {
      // A finger may mean to scroll: only a tap, or a move sideways, is meant for the lens.
      const across = Math.abs(event.x - drag.down.x), along = Math.abs(event.y - drag.down.y);
      const meant = event.type === "pointerup" ? along < SWIPE : across > Math.max(SWIPE, along);
      if (event.pointerType !== "mouse" && !drag.before && !meant) return;
      figure.aimLens(point[0], name === "history" ? point[1] : undefined);
    } else if (name === "profile" && event.type !== "pointerup") {
      pen.site = Math.max(pen.view.x[0], Math.min(pen.view.x[1], point[0]));
      figure.redraw(stroked(initial, [drag.before ?? point, point], pen.view), drag.down);
    }
    drag.before = point;
  };
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    canvas.setPointerCapture(event.pointerId);
    drag = { down: event };
    move(event);
  });
  canvas.addEventListener("pointermove", move);
  canvas.addEventListener("pointerup", move);
  canvas.addEventListener("lostpointercapture", (event) => {
    if (event.isPrimary) drag = undefined;
    if (figure.pen) figure.report();
  });
}

/** @param {import("./figure.js").LiveFigure} figure */
export function listenForGestures(figure) {
  const { controls } = figure, profile = controls.part("profile");
  listenForPointers(figure, "profile");
  listenForPointers(figure, "history");
  controls.part("draw").addEventListener("click", () => {
    figure.setDrawing(!figure.pen);
    if (figure.pen) profile.focus({ preventScroll: true });
  });
  controls.root.addEventListener("keydown", (event) => {
    if (!figure.pen || event.key !== "Escape") return;
    event.stopPropagation();
    controls.part("draw").focus();
    figure.setDrawing(false);
  });

  profile.addEventListener("keydown", (event) => {
    const { pen, experiment: { initial } } = figure;
    if (!pen || !event.key.startsWith("Arrow")) return;
    event.preventDefault();
    const { x: [left, right], u: [low, high] } = pen.view;
    const stride = Math.max(1, (right - left) / PEN_PLACES);
    const way = ["ArrowRight", "ArrowUp"].includes(event.key) ? 1 : -1;
    if (["ArrowLeft", "ArrowRight"].includes(event.key)) {
      pen.site = Math.max(left, Math.min(right, pen.site + way * stride));
      figure.player.refresh();
    } else {
      const height = way * (high - low) / 25, after = initial.at(Math.round(pen.site)) + height;
      if (after < low || after > high) return;
      figure.redraw(nudged(initial, pen.site, 2 * stride, height), event);
      figure.report();
    }
  });
}
