// The space-time picture, which gains a row for each state that the film keeps.

import { Axes, frameLabel } from "./axes.js";
import { ROWS } from "./film.js";
import { feet } from "./profile.js";
import { longWaveSpeed, STEP_SITE } from "./riemann.js";

/** @typedef {import("./profile.js").Moment} Moment */

const COLUMNS = 640;
const CHARACTERISTIC_GAP = 16; // pixels

/**
 * u around the position `n`: a cubic through the sites, or their mean over `blur` of them.
 * @param {import("./lattice.js").Lattice} lattice
 * @param {number} n
 * @param {number} blur
 */
function sample(lattice, n, blur) {
  if (blur > 1.5) {
    const from = n - blur / 2, to = n + blur / 2;
    let sum = 0;
    for (let site = Math.round(from); site < to + 0.5; site++) {
      sum += lattice.at(site) * (Math.min(to, site + 0.5) - Math.max(from, site - 0.5));
    }
    return sum / blur;
  }
  const site = Math.floor(n), s = n - site;
  const a = lattice.at(site - 1), b = lattice.at(site);
  const c = lattice.at(site + 1), d = lattice.at(site + 2);
  return b + s / 2 * (c - a + s * (2 * a - 5 * b + 4 * c - d + s * (3 * (b - c) + d - a)));
}

export class SpaceTime {
  #canvas;
  #colours;
  #sheet = Object.assign(document.createElement("canvas"), { width: COLUMNS, height: ROWS + 1 });
  #row = new ImageData(COLUMNS, 1);
  /** @type {unknown[]} What the painted rows depend on. */
  #basis = [];
  #painted = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {string[]} colours From the lowest value to the highest, as #rrggbb.
   */
  constructor(canvas, colours) {
    this.#canvas = canvas;
    const bytes = colours.flatMap((hex) => [
      ...[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)),
      255,
    ]);
    this.#colours = new Uint32Array(Uint8Array.from(bytes).buffer);
  }

  /**
   * @param {Moment} moment
   * @param {number} waveSpeed
   */
  #paint({ film, view }, waveSpeed) {
    const basis = [film, film.duration, view.speed, ...view.x, ...view.u];
    if (basis.some((part, i) => part !== this.#basis[i])) this.#painted = 0;
    this.#basis = basis;
    const pen = /** @type {CanvasRenderingContext2D} */ (this.#sheet.getContext("2d"));
    if (this.#painted === 0) pen.clearRect(0, 0, COLUMNS, ROWS + 1);

    // Crests that move far between two rows are blurred, or they would make false stripes.
    const pixel = (view.x[1] - view.x[0]) / COLUMNS;
    const blur = Math.max(pixel, Math.abs(waveSpeed - view.speed) * film.duration / ROWS);
    const pixels = new Uint32Array(this.#row.data.buffer), top = this.#colours.length - 1;
    for (; this.#painted < film.rows.length; this.#painted++) {
      const lattice = film.rows[this.#painted];
      const start = view.x[0] + view.speed * lattice.t + pixel / 2;
      for (let column = 0; column < COLUMNS; column++) {
        const u = sample(lattice, start + column * pixel, blur);
        const shade = Math.round(top * (u - view.u[0]) / (view.u[1] - view.u[0]));
        pixels[column] = this.#colours[Math.max(0, Math.min(top, shade))];
      }
      pen.putImageData(this.#row, 0, ROWS - this.#painted);
    }
  }

  /**
   * @param {Moment} moment
   * @param {number} waveSpeed
   * @param {number} margin That of the profile, under which it stands.
   */
  draw(moment, waveSpeed, margin) {
    const { film, lattice: { t }, view, palette, lens } = moment;
    const labels = { xLabel: frameLabel(view.speed), yLabel: "time t", margin };
    const axes = new Axes(this.#canvas, palette, { x: view.x, y: [0, film.duration], ...labels });
    const { left, right, bottom } = axes.box;
    axes.upright((view.x[0] + view.x[1]) / 2, palette.ink, { width: right - left, alpha: 0.05 });
    if (t === 0) {
      axes.notice(
        moment.pen ? "Draw above, then press Play." : "Play, and the history builds up here.",
      );
      return axes;
    }
    this.#paint(moment, waveSpeed);
    const rows = ROWS * t / film.duration, top = axes.py(t);
    const source = /** @type {const} */ ([0, ROWS + 0.5 - rows, COLUMNS, rows]);
    // Slanting crests need the better, slower filter.
    axes.pen.imageSmoothingQuality = view.speed === waveSpeed ? "low" : "medium";
    axes.pen.drawImage(this.#sheet, ...source, left, top, right - left, bottom - top);

    /** @type {(n: number, speed: number) => number[][]} */
    const path = (n, speed) => [[n, 0], [n + (speed - view.speed) * t, t]];
    if (moment.dispersionless) {
      const gap = Math.ceil(CHARACTERISTIC_GAP / (axes.px(1) - axes.px(0)));
      const [from, to] = feet(film.rows[0], t, view.x.map((x) => x + view.speed * t));
      const last = Math.max(to, view.x[1]);
      for (let n = gap * Math.floor(Math.min(from, view.x[0]) / gap); n <= last; n += gap) {
        axes.line(path(n, longWaveSpeed(film.rows[0].at(n))), "#fff", { width: 1, alpha: 0.55 });
      }
    }
    if (moment.theory) {
      for (const ray of moment.zones.flatMap((zone) => [zone.left, zone.right])) {
        axes.line(path(STEP_SITE, ray), "#000", { width: 3, alpha: 0.35 });
        axes.line(path(STEP_SITE, ray), "#ffb078", { dash: [5, 4] });
      }
    }
    if (lens) axes.line(path(STEP_SITE, lens.ray), "#fff");
    return axes;
  }
}
