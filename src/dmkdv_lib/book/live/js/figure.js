// The live figure: it joins the controls, the clock and the pictures.

import { readPalette } from "./axes.js";
import { Controls, STEP_KEYS } from "./controls.js";
import { Experiment } from "./experiment.js";
import { Film } from "./film.js";
import { listenForGestures } from "./gestures.js";
import { SpaceTime } from "./history.js";
import { Player } from "./player.js";
import { drawProfile } from "./profile.js";
import { STEP_SITE } from "./riemann.js";
import { viewOf } from "./view.js";

/** @typedef {import("./experiment.js").Choice} Choice */

const HOW_TO_DRAW =
  "Drag across the upper picture, or move the pen with ←\u00a0→ and raise u with " +
  "↑\u00a0↓. Then press Play, or Escape.";

export class LiveFigure {
  /** @type {Partial<Record<"profile" | "history", import("./axes.js").Axes>>} As last drawn. */
  axes = {};
  /** @type {{site: number, view: import("./view.js").View} | undefined} It holds the view still. */
  pen;
  /** @type {{choice: Choice, duration: number, gesture: unknown}[]} For Undo, the latest last. */
  #past = [];
  #settings;
  #spaceTime;
  #observers;

  /**
   * @param {HTMLElement} root The element of controls.html.
   * @param {import("./experiment.js").Settings} settings
   * @param {Choice} choice
   * @param {(choice: Choice) => void} onChoice
   */
  constructor(root, settings, choice, onChoice) {
    this.#settings = settings;
    this.report = () => onChoice(this.experiment.choice);
    this.controls = new Controls(root, settings);
    this.experiment = new Experiment(settings, choice);
    const film = new Film(this.experiment.initial, this.experiment.scene.t, settings.roots);
    this.player = new Player(film, () => this.#show());
    this.#spaceTime = new SpaceTime(this.controls.canvas("history"), settings.colours);
    this.controls.describe(this.experiment, film.duration);
    this.#listen();
    listenForGestures(this);

    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (settings.start === "playing" && !calm) this.player.play();
    else if (settings.start !== "paused") this.player.goTo(film.duration);

    const pictures = this.controls.part("pictures");
    const resized = new ResizeObserver(() => this.#show());
    const seen = new IntersectionObserver((changes) => {
      this.player.visible = changes[changes.length - 1].isIntersecting;
    });
    resized.observe(pictures);
    seen.observe(pictures);
    // The style sheet gives the text colour a transition, which reports a change of theme.
    root.addEventListener("transitionend", () => this.player.refresh());
    // JupyterLab hides the page for a frame as it changes theme, and so skips the transition.
    const themed = new MutationObserver(() => requestAnimationFrame(() => this.player.refresh()));
    themed.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
    this.#observers = [resized, seen, themed];
    root.hidden = false;
    Object.assign(root, { figure: this }); // for the console, and for the tests
  }

  close() {
    for (const observer of this.#observers) observer.disconnect();
    this.player.visible = false;
  }

  get view() {
    const follow = this.controls.input("follow").checked;
    return this.pen?.view ?? viewOf(this.experiment.plan, this.player.film, follow);
  }

  /**
   * @param {import("./lattice.js").Lattice} drawn The new initial data.
   * @param {unknown} gesture
   */
  redraw({ first, values }, gesture) {
    this.#choose({ ...this.experiment.choice, drawn: { first, values: [...values] } }, gesture);
  }

  /** @param {Choice} choice One that may have been made in another display of this figure. */
  adopt(choice) {
    const { scene } = this.experiment.choice;
    if (JSON.stringify(choice) === JSON.stringify(this.experiment.choice)) return;
    this.setDrawing(false);
    const duration = choice.scene === scene ? undefined : this.#settings.scenes[choice.scene].t;
    this.#choose(choice, choice.drawn ? choice : "elsewhere", duration);
  }

  /**
   * Put the lens on the ray through a point of the view.
   * @param {number} x
   */
  aimLens(x, t = this.player.lattice.t) {
    if (!this.experiment.lens || t <= 0) return;
    const [from, to] = this.experiment.lens.rays, ray = (x - STEP_SITE) / t + this.view.speed;
    this.controls.input("lens").value = String((ray - from) / (to - from));
    this.player.refresh();
  }

  /**
   * @param {Choice} choice
   * @param {unknown} gesture Undo takes back at once all the changes that share it.
   */
  #choose(choice, gesture, duration = this.player.film.duration) {
    const before = { choice: this.experiment.choice, duration: this.player.film.duration, gesture };
    const changed = JSON.stringify(choice) !== JSON.stringify(before.choice);
    if (changed && gesture !== this.#past.at(-1)?.gesture) this.#past.push(before);
    this.#load(choice, duration);
  }

  /**
   * @param {Choice} choice
   * @param {number} duration
   */
  #load(choice, duration) {
    this.experiment = new Experiment(this.#settings, choice);
    this.player.load(new Film(this.experiment.initial, duration, this.#settings.roots));
    this.controls.describe(this.experiment, duration);
  }

  /** @param {number} scene To be shown as the author left it. */
  #open(scene) {
    const { t } = this.#settings.scenes[scene];
    this.#choose({ scene }, Symbol(), t);
    this.player.goTo(this.#settings.start === "finished" ? t : 0);
    this.report();
  }

  #undo() {
    const before = this.#past.pop();
    if (!before) return;
    if (!this.experiment.choice.drawn) this.setDrawing(false);
    this.#load(before.choice, before.duration);
    this.player.goTo(this.player.wanted);
    this.report();
  }

  /** @param {boolean} drawing */
  setDrawing(drawing) {
    this.pen = undefined;
    const { view } = this;
    if (drawing) this.pen = { site: (view.x[0] + view.x[1]) / 2, view };
    this.controls.part("draw").setAttribute("aria-pressed", String(drawing));
    this.controls.root.classList.toggle("live-drawing", drawing);
    const profile = this.controls.part("profile");
    profile.setAttribute("role", drawing ? "application" : "img");
    if (drawing) {
      this.player.goTo(0);
      profile.tabIndex = 0;
    } else profile.removeAttribute("tabindex");
    this.player.refresh();
  }

  #listen() {
    const { controls, player } = this;
    /** @type {(part: HTMLElement, type: string, act: () => void) => void} */
    const on = (part, type, act) =>
      part.addEventListener(type, () => {
        this.setDrawing(false);
        act();
      });
    on(controls.part("play"), "click", () => {
      if (player.playing) player.goTo(player.lattice.t);
      else player.play();
    });
    on(controls.part("reset"), "click", () => {
      controls.restore(this.#settings);
      this.#open(this.#settings.opening);
    });
    controls.part("undo").addEventListener("click", () => this.#undo());
    on(controls.part("longer"), "click", () => {
      if (!player.canGoOn) return;
      player.film.double();
      controls.describe(this.experiment, player.film.duration);
      player.play();
      controls.part("play").focus();
    });
    on(controls.part("time"), "input", () => {
      player.goTo(controls.input("time").valueAsNumber * player.film.duration);
    });
    controls.presets.forEach((button, scene) => on(button, "click", () => this.#open(scene)));
    // These change only how the data are shown, and so leave the pen in the reader's hand.
    for (const name of ["speed", "follow", "theory", "dispersionless", "lens"]) {
      controls.part(name).addEventListener("input", () => {
        player.speed = Number(controls.input("speed").value);
        if (name === "follow") this.setDrawing(Boolean(this.pen));
        player.refresh();
      });
    }
    for (const key of STEP_KEYS) {
      on(controls.part(key), "input", () => {
        const { choice: { scene }, step } = this.experiment;
        const value = controls.input(key).valueAsNumber;
        this.#choose({ scene, step: step && { ...step, [key]: value } }, key);
      });
      controls.part(key).addEventListener("change", this.report);
    }
  }

  #show() {
    const { controls, player, pen, experiment: { zones, lens, plan, choice } } = this;
    const { film, lattice } = player;
    if (!controls.part("profile").clientWidth) return; // hidden, as in print
    const along = controls.input("lens").valueAsNumber;
    const ray = lens ? lens.rays[0] + along * (lens.rays[1] - lens.rays[0]) : 0;
    /** @type {import("./profile.js").Moment} */
    const moment = {
      film,
      lattice,
      zones,
      view: this.view,
      palette: readPalette(controls.root),
      pen,
      theory: controls.input("theory").checked && !pen,
      dispersionless: controls.input("dispersionless").checked,
      lens: lens && !pen ? { ray, reach: lens.reach } : undefined,
    };
    const { history, colours } = this.#settings;
    const profile = drawProfile(controls.canvas("profile"), moment, history ? colours : undefined);
    this.axes = {
      profile,
      history: history ? this.#spaceTime.draw(moment, plan.speed, profile.box.left) : undefined,
    };
    if (lens) {
      const canvases = ["near", "well", "speeds"].map((name) => controls.canvas(name));
      const early = this.experiment.tooEarly(lattice.t);
      controls.slide("lens", along, lens.draw(canvases, moment, ray, early));
    }

    const erased = !choice.drawn && this.#past.at(-1)?.choice.drawn;
    controls.showClock(player, pen ? HOW_TO_DRAW : erased ? "Undo brings your drawing back." : "");
    controls.part("undo").setAttribute("aria-disabled", String(!this.#past.length));
    // A lens with nothing to show says why in its own place.
    controls.part("prediction").hidden = !controls.input("theory").checked ||
      (this.#settings.lens && !lens);
    controls.root.classList.toggle("live-lensed", Boolean(moment.lens));
  }
}
