// The reader's choice of initial data, and all that follows from it.

import { Lattice } from "./lattice.js";
import { Lens } from "./lens.js";
import { riemannZones } from "./riemann.js";
import { planDrawing, planStep } from "./view.js";

/** @typedef {import("./lattice.js").Step} Step */
/** @typedef {{first: number, values: number[]}} Sites */
/**
 * @typedef {object} Scene Initial data from Python: a step, or the values at sites.
 * @property {string} name
 * @property {number} t
 * @property {boolean} ring
 * @property {Step} [step]
 * @property {Sites} [sites]
 * @property {number | null} [width] That of the step which the sites make, if they make one.
 * @property {Partial<import("./view.js").Plan>} plan For a step, only what the author fixed.
 */
/** @typedef {{scene: number, step?: Step, drawn?: Sites}} Choice What goes back to Python. */
/**
 * @typedef {object} Settings
 * @property {Scene[]} scenes
 * @property {number} opening The scene to which Reset returns.
 * @property {import("./backlund.js").Roots[]} roots
 * @property {string[]} colours
 * @property {string} alt
 * @property {"paused" | "playing" | "finished"} start
 * @property {boolean} follow
 * @property {boolean} theory
 * @property {boolean} dispersionless
 * @property {boolean} lens
 * @property {boolean} history
 */

export class Experiment {
  /**
   * @param {Settings} settings
   * @param {Choice} choice
   */
  constructor(settings, choice) {
    const scene = settings.scenes[choice.scene];
    const step = choice.step ?? scene.step, sites = choice.drawn ?? scene.sites;
    this.choice = choice;
    this.scene = scene;
    this.step = step;
    this.initial = sites
      ? new Lattice(sites.first, Float64Array.from(sites.values), scene.ring)
      : Lattice.fromStep(/** @type {Step} */ (step));

    const { left, right } = this.initial;
    const width = choice.drawn ? undefined : step?.width ?? scene.width;
    /** Whether there is a theory. The far levels alone do not make a step. */
    this.isStep = typeof width === "number";
    this.width = width ?? 0;
    // Levels that differ only by rounding make no wave.
    this.zones = this.isStep && Math.abs(left - right) >= 1e-6 ? riemannZones(left, right) : [];
    this.lens = settings.lens && this.zones.length ? new Lens(this.zones, [left, right]) : null;
    const plan = /** @type {import("./view.js").Plan} */ ({
      ...(step &&
        planStep(
          step,
          choice.drawn ? riemannZones(step.u_minus, step.u_plus) : this.zones,
          settings.dispersionless,
        )),
      ...(!choice.step && scene.plan),
    });
    this.plan = choice.drawn ? planDrawing(this.initial, plan) : plan;
  }

  /**
   * Theory needs a wave much wider than the front that dispersion alone would make.
   * @param {number} t
   * @param {number} width That of a smooth start, which the wave must outgrow too.
   */
  tooEarly(t, width = 0) {
    const { zones } = this;
    const spread = zones.length ? zones[zones.length - 1].right - zones[0].left : NaN;
    return spread * t <= 8 * Math.cbrt(t) + 16 * width;
  }
}
