// Changing the initial data by hand.

import { Lattice } from "./lattice.js";

export const TALLEST = 2; // beyond this |u| a run would crawl

/**
 * A copy of `initial` in which `change` gives the values from the site `from` to `to`.
 * @param {Lattice} initial
 * @param {number} from
 * @param {number} to
 * @param {(n: number) => number} change
 * @param {boolean[]} carries Whether the level on the left, and on the right, goes along.
 */
function edited(initial, from, to, change, carries = [false, false]) {
  const { ring } = initial;
  const first = ring ? 0 : carries[0] ? from : Math.min(initial.first, from - 1);
  const last = ring ? initial.last : carries[1] ? to : Math.max(initial.last, to + 1);
  const values = Float64Array.from({ length: Math.max(2, last - first + 1) }, (_, i) => {
    const n = Math.min(first + i, last);
    return from <= n && n <= to ? Math.max(-TALLEST, Math.min(TALLEST, change(n))) : initial.at(n);
  });
  return new Lattice(first, values, ring);
}

/**
 * Draw a straight stroke. One that reaches a side of the view sets the level beyond it too.
 * @param {Lattice} initial
 * @param {number[][]} ends Two points (n, u), the newer one last.
 * @param {import("./view.js").View} view
 */
export function stroked(initial, ends, view) {
  /** @type {(value: number, limits: number[]) => number} */
  const within = (value, [low, high]) => Math.max(low, Math.min(high, value));
  const [[n0, u0], [n1, u1]] = ends.map(([n, u]) => [
    Math.round(within(n, view.x)),
    within(u, view.u),
  ]);
  const from = Math.min(n0, n1), to = Math.max(n0, n1), rim = 0.02 * (view.x[1] - view.x[0]);
  const line = (
    /** @type {number} */ n,
  ) => (n0 === n1 ? u1 : u0 + (u1 - u0) * (n - n0) / (n1 - n0));
  return edited(initial, from, to, line, [from <= view.x[0] + rim, to >= view.x[1] - rim]);
}

/**
 * Add a smooth hump at the site `centre`: the keyboard's way to draw.
 * @param {Lattice} initial
 * @param {number} centre
 * @param {number} reach
 * @param {number} height
 */
export function nudged(initial, centre, reach, height) {
  const hump = (/** @type {number} */ n) =>
    initial.at(n) + height * Math.cos(Math.PI / 2 * (n - centre) / reach) ** 2;
  return edited(initial, Math.ceil(centre - reach), Math.floor(centre + reach), hump);
}
