// The picture of u against the site, with theory laid over it.

import { Axes, decimal, frameLabel } from "./axes.js";
import { TALLEST } from "./pen.js";
import { longWaveSpeed, STEP_SITE, ZONE_NAMES } from "./riemann.js";

/** @typedef {import("./lattice.js").Lattice} Lattice */
/**
 * @typedef {object} Moment All that the pictures show.
 * @property {import("./film.js").Film} film
 * @property {Lattice} lattice
 * @property {import("./view.js").View} view
 * @property {import("./axes.js").Palette} palette
 * @property {import("./riemann.js").Zone[]} zones
 * @property {{site: number}} [pen] While the reader draws.
 * @property {boolean} theory
 * @property {boolean} dispersionless
 * @property {{ray: number, reach: number}} [lens] Its ray, and the sites it sees to each side.
 */

/**
 * Bounds on the sites from which long waves can reach the `sites` in the time `t`.
 * @param {Lattice} initial
 * @param {number} t
 * @param {number[]} sites
 */
export function feet(initial, t, [from, to]) {
  const [low, high] = initial.range();
  return [from - longWaveSpeed(0) * t, to - longWaveSpeed(Math.max(-low, high)) * t];
}

/**
 * The solution without dispersion, in which each value moves at its own long-wave speed.
 * @param {Lattice} initial
 * @param {number} t
 * @param {number[]} sites The first and last site that must be covered.
 */
function overturned(initial, t, sites) {
  const [low, high] = initial.range();
  const [from, to] = feet(initial, t, sites);
  const points = [];
  for (let n = Math.floor(from) - 1; n <= to; n++) {
    const here = initial.at(n), rise = initial.at(n + 1) - here;
    const parts = Math.max(1, Math.ceil(60 * Math.abs(rise) / (high - low || 1)));
    for (let part = 0; part < parts; part++) {
      const u = here + rise * part / parts;
      points.push([n + part / parts + longWaveSpeed(u) * t, u]);
    }
  }
  return points;
}

/**
 * @param {Axes} axes
 * @param {Moment} moment
 */
function drawZones(axes, { lattice, view, palette, zones }) {
  const place = (/** @type {number} */ ray) => STEP_SITE + (ray - view.speed) * lattice.t;
  for (const { kind, left, right, outline } of zones) {
    const upper = outline.map((local) => [place(local.ray), local.upper]);
    const lower = outline.map((local) => [place(local.ray), local.lower]).reverse();
    axes.shade([...upper, ...lower], palette.theory, 0.08);
    for (const side of [upper, lower]) axes.line(side, palette.theory, { width: 1.8 });
    for (const ray of [left, right]) {
      axes.upright(place(ray), palette.theory, { width: 1, dash: [4, 4] });
    }
    const [from, to] = [axes.px(place(left)), axes.px(place(right))];
    const name = [ZONE_NAMES[kind], ZONE_NAMES[kind].split(" ")[0]]
      .find((words) => axes.pen.measureText(words).width + 4 < to - from);
    if (name) axes.text(name, (from + to) / 2, axes.box.top + 7, "center", palette.theory);
  }
}

/**
 * Show where the pen is, and where it cannot go.
 * @param {Axes} axes
 * @param {Moment} moment
 * @param {number} site
 */
function drawPen(axes, { lattice, view: { x, u }, palette }, site) {
  for (const [limit, rim] of [[-TALLEST, u[0]], [TALLEST, u[1]]]) {
    if (rim / limit <= 1) continue;
    axes.shade([[x[0], limit], [x[1], limit], [x[1], rim], [x[0], rim]], palette.ink, 0.15);
    const py = axes.py(limit) + 8 * Math.sign(limit);
    axes.text(`the pen stops at ${decimal(limit, 0)}`, axes.box.left + 5, py, "left");
  }
  axes.upright(site, palette.ink, { width: 1, dash: [2, 3] });
  axes.dots([[site, lattice.at(Math.round(site))]], palette.ink, 4);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Moment} moment
 * @param {string[]} [key] The colours of the space-time picture.
 */
export function drawProfile(canvas, moment, key) {
  const { film, lattice, view, palette, lens } = moment;
  const xLabel = frameLabel(view.speed);
  // The space-time picture below needs room for its times, and shares the margin.
  const margin = key && Math.max(48, 22 + 8 * film.duration.toFixed(0).length);
  const layout = { x: view.x, y: view.u, xLabel, yLabel: "u", key, margin };
  const axes = new Axes(canvas, palette, layout);
  const shift = view.speed * lattice.t;
  const sites = view.x.map((x) => x + shift);
  const spacing = axes.px(1) - axes.px(0);

  const points = [];
  for (let n = Math.floor(sites[0]); n <= Math.ceil(sites[1]); n++) {
    points.push([n - shift, lattice.at(n)]);
  }
  // A line of at most one pixel is several times quicker to draw.
  axes.line(points, palette.wave, { width: 1, alpha: spacing > 1.5 ? 0.7 : 1 });
  if (spacing > 1.5) axes.dots(points, palette.wave, Math.min(3.2, 0.9 + spacing / 4));

  if (moment.theory && lattice.t > 0) drawZones(axes, moment);
  if (moment.dispersionless) {
    const curve = overturned(film.rows[0], lattice.t, sites).map(([n, u]) => [n - shift, u]);
    axes.line(curve, palette.second, { width: 2, dash: [7, 3] });
  }
  if (moment.pen) drawPen(axes, moment, moment.pen.site);
  if (lens) {
    const centre = STEP_SITE + lens.ray * lattice.t - shift;
    axes.upright(centre, palette.ink, { width: 2 * lens.reach * spacing, alpha: 0.12 });
    for (const side of [-1, 1]) axes.upright(centre + side * lens.reach, palette.ink, { width: 1 });
    axes.dots([[centre, view.u[0]]], palette.ink, 7);
  }
  return axes;
}
