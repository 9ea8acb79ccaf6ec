// The lens: the wave on one ray, its potential well, and its place among the Whitham speeds.

import { Axes, decimal, graph } from "./axes.js";
import { localAt, longWaveSpeed, STEP_SITE, ZONE_NAMES } from "./riemann.js";
import { crestSpacing, fitted } from "./sight.js";

/** @typedef {import("./profile.js").Moment} Moment */
/** @typedef {import("./wave.js").Wave} Wave */
/** @typedef {import("./riemann.js").Zone} Zone */
/** @typedef {{zone?: Zone, wave?: Wave, level: number, speeds: number[]}} Reading */

const OVERHANG = 0.06; // how far the lens goes past the edges, as a part of the wave's width
const TALLER = 1.5; // times the theory's swing, which vanishes at the linear edge
const SPACING_ERROR = 0.15; // allowed between the crests and the wavelength, as a part of it

export class Lens {
  #zones;
  #levels;
  #depth;
  #curves;
  /** @type {{ray: number, reading: Reading} | undefined} The lens mostly stands still. */
  #last;

  /**
   * @param {Zone[]} zones At least one.
   * @param {number[]} levels
   */
  constructor(zones, levels) {
    this.#zones = zones;
    this.#levels = levels;
    const left = zones[0].left, right = zones[zones.length - 1].right;
    const overhang = OVERHANG * (right - left);
    /** The first and last ray that the lens can visit. */
    this.rays = [left - overhang, right + overhang];

    const outline = zones.flatMap((zone) => zone.outline);
    const waves = outline.flatMap((local) => local.wave ?? []);
    const wavelength = Math.min(...waves.map((wave) => wave.wavelength));
    /** The sites that it sees to each side. */
    this.reach = waves.length ? Math.min(60, Math.max(8, 1.8 * wavelength)) : 8;
    const floors = waves.flatMap((wave) => graph((u) => wave.potential(u), wave.roots, 12));
    this.#depth = waves.length ? -Math.min(-1e-12, ...floors.map(([, potential]) => potential)) : 1;

    /** @type {(ray: number, u: number) => number[]} */
    const calm = (ray, u) => [ray, longWaveSpeed(u)];
    const fan = outline.flatMap(({ ray, lower, wave }) => (wave ? [] : [calm(ray, lower)]));
    this.#curves = {
      whitham: [0, 1, 2].map((index) =>
        outline.flatMap(({ ray, wave }) => (wave ? [[ray, wave.speed(index)]] : []))
      ),
      calm: [
        [calm(this.rays[0], levels[0]), calm(left, levels[0]), ...fan],
        [calm(right, levels[1]), calm(this.rays[1], levels[1])],
      ],
    };
  }

  /**
   * What theory expects on a ray.
   * @param {number} ray
   */
  read(ray) {
    if (this.#last?.ray !== ray) this.#last = { ray, reading: this.#solve(ray) };
    return this.#last.reading;
  }

  /**
   * @param {number} ray
   * @returns {Reading}
   */
  #solve(ray) {
    const zone = this.#zones.find(({ left, right }) => left < ray && ray < right);
    const level = this.#levels[ray <= this.#zones[0].left ? 0 : 1];
    const { wave, lower } = zone ? localAt(zone, ray) : { wave: undefined, lower: level };
    const speeds = wave ? [0, 1, 2].map((index) => wave.speed(index)) : [longWaveSpeed(lower)];
    return { zone, wave, level: lower, speeds };
  }

  /**
   * Hold theory against the sites. Its numbers are stated only where the sites bear them out.
   * @param {import("./lattice.js").Lattice} lattice
   * @param {number} ray
   * @param {boolean} early Whether it is too early for any long-time theory.
   * @returns {{sites: number[][], words: string, curve?: (x: number) => number, agrees?: boolean}}
   */
  look(lattice, ray, early) {
    const { zone, wave, level } = this.read(ray), { reach } = this;
    const centre = STEP_SITE + ray * lattice.t, around = [];
    const far = Math.max(reach, Math.min(200, 1.5 * (wave?.wavelength ?? 0)));
    for (let n = Math.ceil(centre - far); n <= centre + far; n++) {
      around.push([n - centre, lattice.at(n)]);
    }
    const sites = around.filter(([x]) => Math.abs(x) <= reach);
    if (lattice.t === 0) return { sites, words: "At t = 0 there is no wave yet. Press Play." };

    const jump = Math.abs(this.#levels[1] - this.#levels[0]), digits = jump < 0.2 ? 3 : 2;
    const spacing = wave ? crestSpacing(around, this.#levels) : NaN;
    const [low, high] = [Math.min, Math.max]
      .map((extreme) => decimal(extreme(...sites.map(([, u]) => u)), digits));
    const seen = spacing
      ? `Crests here are about ${decimal(spacing, 0)} sites apart.`
      : `Under the lens u ${low === high ? "is" : `goes from ${low} to`} ${high}.`;
    const place = `n/t = ${decimal(ray, 2)}`;
    if (early) return { sites, words: `${place}: too early for the theory of this step. ${seen}` };

    const where = `${place}, ${zone ? `in the ${ZONE_NAMES[zone.kind]}` : "past the edge"}`;
    if (!wave) {
      /** @type {(x: number) => number} */
      const curve = (x) => (zone ? localAt(zone, ray + x / lattice.t).lower : level);
      const words = `${where}: u = ${decimal(level, digits)} in theory. ${seen}`;
      return { sites, curve, agrees: true, words };
    }
    const fit = fitted(wave, sites, reach, jump);
    let facts = fit.agrees ? `m = ${decimal(1 - wave.coM, 3)}` : "theory (dashed) does not fit yet";
    const spaced = fit.agrees && Math.abs(spacing / wave.wavelength - 1) < SPACING_ERROR;
    facts += spaced ? `, wavelength ${decimal(wave.wavelength, 1)} sites` : `. ${seen}`;
    const period = around.flatMap(([x, u]) => (Math.abs(x) <= wave.wavelength / 2 ? u : []));
    const swing = Math.max(...period) - Math.min(...period);
    const taller = swing > TALLER * Math.abs(wave.roots[0] - wave.roots[1]);
    if (spaced && taller) facts += ". The ripples are still taller than in theory.";
    return { sites, ...fit, words: `${where}: ${facts}` };
  }

  /**
   * Draw what the lens sees, and return words for it.
   * @param {HTMLCanvasElement[]} canvases For the wave, the well and the speeds.
   * @param {Moment} moment
   * @param {number} ray
   * @param {boolean} early
   */
  draw(canvases, { lattice, view, palette }, ray, early) {
    const { wave, speeds } = this.read(ray), { reach } = this;
    const { sites, curve, agrees, words } = this.look(lattice, ray, early);
    const x = [-reach, reach], stroke = { dash: agrees ? [] : [4, 3] };
    const near = new Axes(canvases[0], palette, {
      x,
      y: view.u,
      xLabel: "sites from the lens",
      yLabel: "u",
    });
    if (curve) near.line(graph(curve, x, 160), palette.theory, stroke);
    near.dots(sites, palette.wave, 2.6);

    const y = [-1.3 * this.#depth, 0.6 * this.#depth];
    const well = new Axes(canvases[1], palette, { x: view.u, y, xLabel: "u", yLabel: "potential" });
    if (wave && curve) {
      const potential = (/** @type {number} */ u) => wave.potential(u);
      const swings = sites.flatMap(([x, u], i) => {
        if (Math.abs(x) > reach / 2) return [];
        return [[u, -(((1 + u * u) * (sites[i + 1][1] - sites[i - 1][1])) ** 2) / 2]];
      });
      well.line(view.u.map((u) => [u, 0]), palette.ink, { width: 1, alpha: 0.5 });
      well.shade(graph(potential, wave.roots), palette.theory, 0.18);
      well.line(graph(potential, view.u), palette.theory, stroke);
      well.dots(swings, palette.wave, 2.6);
    } else well.notice(curve ? "none in theory" : "too early");

    this.#drawSpeeds(canvases[2], palette, ray, speeds);
    return words;
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {import("./axes.js").Palette} palette
   * @param {number} ray
   * @param {number[]} speeds
   */
  #drawSpeeds(canvas, palette, ray, speeds) {
    const { whitham, calm } = this.#curves;
    const all = [...whitham, ...calm].flat().map(([, speed]) => speed);
    const low = Math.min(...all), high = Math.max(...all), margin = 0.16 * (high - low);
    const y = [low - margin, high + margin];
    const axes = new Axes(canvas, palette, { x: this.rays, y, xLabel: "n/t", yLabel: "speed" });
    const colours = [palette.second, palette.theory, palette.third];
    axes.line(this.rays.map((x) => [x, x]), palette.ink, { width: 1, dash: [2, 3] });
    for (const curve of calm) axes.line(curve, palette.ink, { alpha: 0.6 });
    whitham.forEach((curve, index) => axes.line(curve, colours[index]));
    axes.upright(ray, palette.ink, { width: 1, alpha: 0.5 });
    speeds.forEach((speed, index) => {
      axes.dots([[ray, speed]], speeds.length > 1 ? colours[index] : palette.ink, 3.5);
    });
    // The names are staggered, since the curves may run close together.
    const { left, right, top, bottom } = axes.box;
    whitham.forEach((curve, index) => {
      if (!curve.length) return;
      const [x, speed] = curve[Math.floor([0.3, 0.55, 0.7][index] * curve.length)];
      const px = Math.max(left + 8, Math.min(right - 8, axes.px(x) + (index ? 8 : -8)));
      const py = Math.max(top + 6, Math.min(bottom - 6, axes.py(speed) + (index ? 8 : -8)));
      axes.text(`V${"₁₂₃"[index]}`, px, py, "center", colours[index]);
    });
    if (!whitham[0].length) axes.text("−2(1 + u²)", left + 5, top + 7, "left");
  }
}
