// One periodic wave of the lattice. The formulas are those of _dmkdv/elliptic.py.

import { amplitude, carlson } from "./elliptic.js";

export class Wave {
  /**
   * @param {number[]} angles θ₁, θ₂ and θ₃, with θ₃ ≥ θ₂ ≥ |θ₁|.
   * @param {number} coM 1 − m, which the angles alone do not give to full precision.
   * @param {number} sign −1 for the wave turned upside down.
   */
  constructor(angles, coM, sign) {
    const [a, b, c] = angles;
    this.angles = angles;
    this.coM = coM;
    this.sign = sign;
    this.mu = angles.map((angle) => Math.cosh(angle) ** -2);
    this.gap = Math.sinh(c - a) * Math.sinh(c + a) * this.mu[0] * this.mu[2];
    this.halfPeriod = carlson(0, coM, 1).rf;
    this.slowness = carlson(this.mu[0], this.mu[1], this.mu[2]).rf;
    this.alpha = Math.sqrt(this.gap) * this.slowness;
    this.wavelength = 2 * this.halfPeriod / this.alpha;
    /** The crest, the trough, and the two other zeros of the potential. */
    this.roots = [c + b - a, c - b + a, a + b - c, -a - b - c].map((x) => sign * Math.sinh(x));
  }

  /**
   * The Whitham speed V₁, V₂ or V₃.
   * @param {number} index 0, 1 or 2.
   */
  speed(index) {
    const { mu, coM } = this;
    const weight = (index === 1 ? 0 : carlson(0, coM, 1).rd) +
      (index === 0 ? 0 : carlson(0, 1, coM).rd);
    const scale = (index === 2 ? -6 : 6) * this.gap * this.halfPeriod / weight;
    const slope = carlson(mu[(index + 1) % 3], mu[(index + 2) % 3], mu[index]).rd;
    const rate = 2 / Math.sqrt(mu[0] * mu[1] * mu[2]);
    return -rate * (1 - scale / (2 * mu[index])) / (this.slowness - scale * slope / 6);
  }

  /**
   * The potential in which each site swings: ½u̇² + potential(u) = 0.
   * @param {number} u
   */
  potential(u) {
    return this.roots.reduce((product, root) => product * (u - root), 2);
  }

  /**
   * u as a function of the distance from a crest.
   * @returns {(distance: number) => number}
   */
  shape() {
    const [crest, trough, , lowest] = this.roots;
    const am = amplitude(this.coM);
    return (distance) => {
      const snSquared = Math.sin(am(this.alpha * distance)) ** 2;
      const near = (trough - lowest) * (1 - snSquared), far = (crest - lowest) * snSquared;
      return crest + (trough - crest) * far / (near + far);
    };
  }
}
