// Labelled axes on a canvas, in the colours of the page.

/** @typedef {Record<"ink" | "wave" | "theory" | "second" | "third" | "font", string>} Palette */
/** @typedef {{width?: number, dash?: number[], alpha?: number}} Stroke */

/**
 * A number for people to read, with a true minus sign.
 * @param {number} value
 * @param {number} digits
 */
export function decimal(value, digits) {
  return value.toFixed(digits).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

/**
 * Tell the style sheet whether the page is dark, and read the colours that it then gives.
 * @param {HTMLElement} root
 * @returns {Palette}
 */
export function readPalette(root) {
  const style = getComputedStyle(root);
  const [red, green, blue] = (style.color.match(/[\d.]+/g) ?? []).map(Number);
  root.classList.toggle("live-dark", red + green + blue > 384);
  const [wave, theory, second, third] = ["wave", "theory", "second", "third"]
    .map((name) => style.getPropertyValue(`--live-${name}`));
  return { ink: style.color, font: `12px ${style.fontFamily}`, wave, theory, second, third };
}

/**
 * Round numbers within `limits`, each with its label, as many as have room.
 * @param {number[]} limits
 * @param {number} length Of the axis, in pixels.
 * @param {(label: string) => number} room The pixels that a label needs along the axis.
 */
function ticks([from, to], length, room) {
  const decade = Math.floor(Math.log10((to - from) / 20));
  /** @type {{value: number, label: string}[]} */
  let finer = [];
  for (let i = 0;; i++) {
    const power = decade + Math.floor(i / 3), step = [1, 2, 5][i % 3] * 10 ** power;
    const label = (/** @type {number} */ value) => decimal(value, Math.max(0, -power));
    const first = Math.ceil(from / step - 1e-9);
    const marks = Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, j) => {
      const value = (first + j) * step;
      return { value, label: label(value) };
    });
    const needed = Math.max(room(label(from)), room(label(to))) * (to - from) / length;
    if (marks.length < 2) {
      // One mark gives no scale, so two are kept if they do not touch.
      const ends = [finer[0], finer[finer.length - 1]];
      return ends[1].value - ends[0].value >= needed ? ends : [ends[0]];
    }
    if (step >= needed) return marks;
    finer = marks;
  }
}

export class Axes {
  /**
   * Clear the canvas and draw the axes. What is drawn next is clipped to them.
   * @param {HTMLCanvasElement} canvas
   * @param {Palette} palette
   * @param {{x: number[], y: number[], xLabel: string, yLabel: string, key?: string[],
   *   margin?: number}} layout `key` is a colour scale to set along the y axis, and `margin` the
   *   least room on the left.
   */
  constructor(canvas, palette, { x, y, xLabel, yLabel, key, margin = 48 }) {
    const { clientWidth: width, clientHeight: height } = canvas;
    const ratio = Math.min(devicePixelRatio, 2);
    const pixels = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) {
      [canvas.width, canvas.height] = pixels;
    }
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen = pen;
    this.palette = palette;
    this.x = x;
    this.y = y;

    pen.restore(); // lifts the clip of the picture before
    pen.save();
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.font = palette.font;
    pen.textBaseline = "middle";
    pen.lineJoin = "round";
    pen.fillStyle = palette.ink;

    // Small values give their power of ten to the axis's name, and long labels widen the margin.
    const size = (/** @type {string} */ label) => pen.measureText(label).width;
    const power = Math.floor(Math.log10(Math.max(-y[0], y[1]))),
      unit = power < -2 ? 10 ** power : 1;
    if (unit < 1) yLabel += ` / 10⁻${[...String(-power)].map((d) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[+d]).join("")}`;
    const right = width - 12, top = 7, bottom = height - 35;
    const yTicks = ticks(y.map((end) => end / unit), bottom - top, () => 20);
    const left = Math.max(margin, ...yTicks.map(({ label }) => Math.ceil(size(label)) + 21));
    this.box = { left, right, top, bottom };
    pen.fillRect(left - 1, top, 1, bottom - top + 1);
    pen.fillRect(left, bottom, right - left, 1);
    for (const { value, label } of ticks(x, right - left, (label) => size(label) + 14)) {
      pen.fillRect(this.px(value) - 0.5, bottom, 1, 4);
      this.text(label, Math.min(this.px(value), width - size(label) / 2), bottom + 12);
    }
    for (const { value, label } of yTicks) {
      pen.fillRect(left - 4, this.py(value * unit) - 0.5, 4, 1);
      this.text(label, left - 6, this.py(value * unit), "right");
    }
    this.text(xLabel, Math.min(left + right, 2 * width - size(xLabel)) / 2, bottom + 27);
    pen.rotate(-Math.PI / 2);
    this.text(yLabel, -(top + bottom) / 2, 7);
    pen.rotate(Math.PI / 2);
    if (key) {
      const scale = pen.createLinearGradient(0, bottom, 0, top);
      key.forEach((colour, i) => scale.addColorStop(i / (key.length - 1), colour));
      pen.fillStyle = scale;
      pen.fillRect(right + 4, top, 7, bottom - top);
    }
    pen.beginPath();
    pen.rect(left, top, right - left, bottom - top);
    pen.clip();
  }

  /** @param {number} x */
  px(x) {
    const { left, right } = this.box;
    return left + (right - left) * (x - this.x[0]) / (this.x[1] - this.x[0]);
  }

  /** @param {number} y */
  py(y) {
    const { top, bottom } = this.box;
    return bottom + (top - bottom) * (y - this.y[0]) / (this.y[1] - this.y[0]);
  }

  /**
   * The point under a pointer.
   * @param {PointerEvent} event
   */
  locate({ offsetX, offsetY }) {
    const { x, y, box: { left, right, top, bottom } } = this;
    return [
      x[0] + (x[1] - x[0]) * (offsetX - left) / (right - left),
      y[0] + (y[1] - y[0]) * (offsetY - bottom) / (top - bottom),
    ];
  }

  /**
   * @param {string} words
   * @param {number} px
   * @param {number} py
   * @param {CanvasTextAlign} align
   */
  text(words, px, py, align = "center", colour = this.palette.ink) {
    this.pen.textAlign = align;
    this.pen.fillStyle = colour;
    this.pen.fillText(words, px, py);
  }

  /** @param {string} words To stand in the middle of empty axes. */
  notice(words) {
    const { left, right, top, bottom } = this.box;
    this.text(words, (left + right) / 2, (top + bottom) / 2);
  }

  /** @param {number[][]} points */
  #trace(points) {
    this.pen.beginPath();
    for (const [x, y] of points) this.pen.lineTo(this.px(x), this.py(y));
  }

  /**
   * @param {number[][]} points
   * @param {string} colour
   * @param {Stroke} stroke
   */
  line(points, colour, { width = 1.5, dash = [], alpha = 1 } = {}) {
    this.#trace(points);
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
    this.pen.setLineDash(dash);
    this.pen.stroke();
    this.pen.globalAlpha = 1;
  }

  /**
   * @param {number} x
   * @param {string} colour
   * @param {Stroke} stroke
   */
  upright(x, colour, stroke) {
    this.line(this.y.map((y) => [x, y]), colour, stroke);
  }

  /**
   * @param {number[][]} points
   * @param {string} colour
   * @param {number} alpha
   */
  shade(points, colour, alpha) {
    this.#trace(points);
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: alpha });
    this.pen.fill();
    this.pen.globalAlpha = 1;
  }

  /**
   * @param {number[][]} points
   * @param {string} colour
   * @param {number} radius
   */
  dots(points, colour, radius) {
    this.pen.fillStyle = colour;
    for (const [x, y] of points) {
      this.pen.beginPath();
      this.pen.arc(this.px(x), this.py(y), radius, 0, 2 * Math.PI);
      this.pen.fill();
    }
  }
}

/**
 * Points on the graph of `f`.
 * @param {(x: number) => number} f
 * @param {number[]} limits
 */
export function graph(f, [from, to], intervals = 120) {
  return Array.from({ length: intervals + 1 }, (_, i) => {
    const x = from + (to - from) * i / intervals;
    return [x, f(x)];
  });
}

/**
 * The name of the horizontal axis in a frame of this speed.
 * @param {number} speed
 */
export function frameLabel(speed) {
  if (speed === 0) return "site n";
  return `n ${speed < 0 ? "+" : "−"} ${Number(Math.abs(speed).toFixed(3))} t`;
}
