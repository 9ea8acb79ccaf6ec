// What a sharp step becomes after a long time, as in _dmkdv/riemann.py.

import { Wave } from "./wave.js";

/** @typedef {{ray: number, lower: number, upper: number, wave?: Wave}} Local On the ray n/t. */
/**
 * @typedef {object} Zone
 * @property {"shock" | "contact" | "rarefaction"} kind
 * @property {number} left
 * @property {number} right
 * @property {(along: number) => Local} local From 0 on its left edge to 1 on its right.
 * @property {Local[]} outline
 */

export const ZONE_NAMES = { shock: "shock", contact: "contact shock", rarefaction: "fan" };
export const STEP_SITE = 0.5; // the rays start here

const OUTLINE_POINTS = 80;
const NEARLY_SOLITON = 1e-16; // stands in for 1 − m = 0, where the period must be finite

/**
 * The speed of long waves on the level `u`.
 * @param {number} u
 */
export function longWaveSpeed(u) {
  return -2 * (1 + u * u);
}

/**
 * @param {number} ray
 * @param {Wave} wave
 * @returns {Local}
 */
function oscillation(ray, wave) {
  const [crest, trough] = wave.roots;
  return { ray, lower: Math.min(crest, trough), upper: Math.max(crest, trough), wave };
}

/**
 * @param {Zone["kind"]} kind
 * @param {Zone["local"]} local
 * @returns {Zone}
 */
function makeZone(kind, local) {
  const outline = Array.from(
    { length: OUTLINE_POINTS + 1 },
    (_, i) => local(Math.sin(Math.PI / 2 * i / OUTLINE_POINTS) ** 2),
  );
  return { kind, left: outline[0].ray, right: outline[OUTLINE_POINTS].ray, local, outline };
}

/**
 * The zones between two levels, from left to right.
 * @param {number} uMinus
 * @param {number} uPlus
 */
export function riemannZones(uMinus, uPlus) {
  const sign = Math.sign(uPlus || uMinus || 1);
  const left = sign * uMinus, right = sign * uPlus;
  const theta1 = Math.asinh(left), theta3 = Math.asinh(right);
  const zones = [];
  if (Math.abs(left) > right) {
    zones.push(makeZone("rarefaction", (along) => {
      const u = uMinus + along * (Math.sign(uMinus) * right - uMinus);
      return { ray: longWaveSpeed(u), lower: u, upper: u };
    }));
  } else if (Math.abs(left) < right) {
    zones.push(makeZone("shock", (along) => {
      const coM = Math.max(along, NEARLY_SOLITON);
      const tanhSquared = coM * Math.tanh(theta1) ** 2 + (1 - coM) * Math.tanh(theta3) ** 2;
      const theta2 = Math.atanh(Math.sqrt(tanhSquared));
      const wave = new Wave([theta1, theta2, theta3], coM, sign);
      return oscillation(wave.speed(1), wave);
    }));
  }
  if (left < 0) {
    zones.push(makeZone("contact", (along) => {
      const sigma = (1 - along) * Math.min(-theta1, theta3);
      const ray = 2 * (1 + right ** 2) - 4 * Math.cosh(sigma) ** 2;
      return oscillation(ray, new Wave([-sigma, sigma, theta3], 1, sign));
    }));
  }
  return zones;
}

/**
 * The solution on one ray inside a zone, by bisection.
 * @param {Zone} zone
 * @param {number} ray
 */
export function localAt(zone, ray) {
  let from = 0, to = 1;
  for (let i = 0; i < 44; i++) {
    const middle = (from + to) / 2;
    if (zone.local(middle).ray < ray) from = middle;
    else to = middle;
  }
  return zone.local(to);
}
