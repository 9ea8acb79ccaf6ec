// The elements of controls.html, and keeping them true to the figure's state.

import { decimal } from "./axes.js";
import { ZONE_NAMES } from "./riemann.js";

export const STEP_KEYS = /** @type {const} */ (["u_minus", "u_plus", "width"]);

export class Controls {
  /** @type {HTMLButtonElement[]} */
  presets = [];
  #lensed;

  /**
   * @param {HTMLElement} root
   * @param {import("./experiment.js").Settings} settings
   */
  constructor(root, settings) {
    this.root = root;
    this.#lensed = settings.lens;
    this.restore(settings);
    this.part("lens-panels").hidden = !settings.lens;
    this.part("profile").setAttribute("aria-label", settings.alt);
    this.part("dispersionless-option").hidden = !settings.dispersionless;
    this.part("history").hidden = !settings.history;
    this.part("presets").hidden = settings.scenes.length < 2;
    for (const { name, step } of settings.scenes) {
      const button = Object.assign(document.createElement("button"), { type: "button" });
      button.textContent = name;
      this.presets.push(this.part("presets").appendChild(button));
      for (const key of step ? STEP_KEYS : []) {
        const slider = this.input(key), size = Math.ceil(10 * Math.abs(step?.[key] ?? 0)) / 10;
        slider.max = String(Math.max(Number(slider.max), size));
        if (key !== "width") slider.min = `-${slider.max}`;
      }
    }
    // JupyterLab and the book's theme would take the keys for their own shortcuts.
    root.addEventListener("keydown", (event) => {
      if (/^(Arrow|Page|Home$|End$| $)/.test(event.key)) event.stopPropagation();
      if (event.key === "Enter" && !event.shiftKey) event.stopPropagation();
    });
  }

  /** @param {import("./experiment.js").Settings} settings */
  restore(settings) {
    for (const name of /** @type {const} */ (["follow", "theory", "dispersionless"])) {
      this.input(name).checked = settings[name];
    }
    this.input("lens").value = "0.5";
  }

  /** @param {string} name */
  part(name) {
    return /** @type {HTMLElement} */ (this.root.querySelector(`[data-part="${name}"]`));
  }

  /** @param {string} name */
  input(name) {
    return /** @type {HTMLInputElement} */ (this.part(name));
  }

  /** @param {string} name */
  canvas(name) {
    return /** @type {HTMLCanvasElement} */ (this.part(name));
  }

  /**
   * @param {string} name
   * @param {string} words
   */
  say(name, words) {
    const part = this.part(name);
    if (part.textContent !== words) part.textContent = words;
  }

  /**
   * @param {string} name
   * @param {number} value
   * @param {string} words The value as it is shown, and read out.
   */
  slide(name, value, words) {
    this.input(name).value = String(value);
    this.input(name).setAttribute("aria-valuetext", words);
    this.say(`${name}-value`, words);
  }

  /**
   * @param {import("./experiment.js").Experiment} experiment
   * @param {number} duration
   */
  describe(experiment, duration) {
    const { choice, step, isStep, zones } = experiment;
    this.presets.forEach((button, index) => {
      const chosen = index === choice.scene && !choice.step && !choice.drawn;
      button.setAttribute("aria-pressed", String(chosen));
    });
    this.part("step").hidden = !step;
    this.part("step").classList.toggle("live-overdrawn", Boolean(choice.drawn));
    if (step) {
      for (const key of STEP_KEYS) {
        this.slide(key, step[key], decimal(step[key], key === "width" ? 1 : 2));
      }
    }
    this.part("theory-option").hidden = !step && !isStep;
    // Between equal levels the panels keep their room, or the slider in hand would jump.
    this.part("lens-tools").hidden = this.part("panels").hidden = !isStep;
    this.part("lens-panels").classList.toggle("live-idle", !zones.length);
    const spans = zones.map(({ kind, left, right }) => {
      const digits = right - left < 0.001 ? 5 : right - left < 0.02 ? 4 : 2;
      return `a ${ZONE_NAMES[kind]} from ${decimal(left, digits)} to ${decimal(right, digits)}`;
    });
    let words = "Equal levels make no wave.";
    if (!isStep) {
      const subject = this.#lensed ? "Theory and the lens are" : "Theory is";
      words = choice.drawn
        ? `${subject} for a step, and not for a drawing. Reset brings the figure back.`
        : `${subject} for a step at n = 0, which these data are not.`;
    } else if (zones.length) {
      words = `Long-time theory of a sharp step: in n/t, ${spans.join(", then ")}.`;
      if (experiment.tooEarly(duration, experiment.width)) {
        words += " This run is too short for it.";
      }
    }
    this.say("prediction", words);
    if (!zones.length) this.say("lens-value", words);
  }

  /**
   * @param {import("./player.js").Player} player
   * @param {string} hint What to say in place of the news of the run.
   */
  showClock({ film, lattice, wanted, finished, busy, playing, canGoOn }, hint) {
    this.slide("time", wanted / film.duration, decimal(lattice.t, film.duration < 100 ? 1 : 0));
    this.say("play", playing ? "Pause" : "Play");
    this.part("longer").hidden = !canGoOn;
    let news = busy && !playing ? "Computing…" : "";
    if (finished) {
      news = `The run ends at t = ${film.duration}.`;
      if (!canGoOn) news += " For longer ones use dm.simulate.";
    }
    if (finished && film.obstacle) {
      this.say("status", `Stopped at t = ${decimal(film.end, 0)}: ${film.obstacle}`);
    } else this.say("status", hint || news);
  }
}
