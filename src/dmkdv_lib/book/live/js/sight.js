// What the lattice itself shows under the lens, against which theory is held.

import { graph } from "./axes.js";

/** @typedef {import("./wave.js").Wave} Wave */

const SHAPE_ERROR = 0.15; // allowed in the root mean square, as a part of the jump

/**
 * The distance between the two crests nearest to the middle, or NaN if there are not two.
 * @param {number[][]} sites Each is a distance from the middle of the lens, and a value.
 * @param {number[]} levels The crests of a step's waves all pass its right level.
 */
export function crestSpacing(sites, [left, right]) {
  const heights = sites.map(([, u]) => Math.sign(right) * (u - right) / Math.abs(right - left));
  const crests = sites.flatMap(([x], i) => {
    const [a, b, c] = [heights[i - 1], heights[i], heights[i + 1]];
    return b > 1e-3 && a < b && b >= c ? x + (a - c) / (a - 2 * b + c) / 2 : [];
  });
  const [nearest, next] = crests.sort((a, b) => Math.abs(a) - Math.abs(b));
  return Math.abs(nearest - next);
}

/**
 * Shift the wave to the sites, the middle ones above all, and tell whether they then agree.
 * @param {Wave} wave
 * @param {number[][]} sites
 * @param {number} reach
 * @param {number} jump Between the levels.
 */
export function fitted(wave, sites, reach, jump) {
  const shape = wave.shape();
  const weights = sites.map(([x]) => Math.exp(-4 * (x / reach) ** 2));
  const total = weights.reduce((a, b) => a + b);
  const misfit = (/** @type {number} */ crest) =>
    sites.reduce((sum, [x, u], i) => sum + weights[i] * (shape(x - crest) - u) ** 2, 0) / total;
  let best = [0, NaN];
  for (let span = Math.min(wave.wavelength, 4 * reach), round = 0; round < 2; round++, span /= 16) {
    const trials = graph(misfit, [best[0] - span / 2, best[0] + span / 2], 32);
    best = trials.reduce((a, b) => (b[1] < a[1] ? b : a));
  }
  return {
    curve: (/** @type {number} */ x) => shape(x - best[0]),
    agrees: Math.sqrt(best[1]) < SHAPE_ERROR * jump,
  };
}
