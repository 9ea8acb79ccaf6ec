// The entry point, in anywidget's form. The static page calls it with a stand-in for the model.

import { LiveFigure } from "./figure.js";

/**
 * @typedef {object} Model
 * @property {(name: string) => unknown} get
 * @property {(name: string, value: unknown) => void} [set]
 * @property {() => void} [save_changes]
 * @property {(event: string, listener: () => void) => void} [on]
 */

export default {
  /** @param {{model: Model, el: HTMLElement}} view */
  render({ model, el }) {
    const markup = model.get("markup");
    if (markup) el.innerHTML = String(markup);
    const chosen = () => /** @type {import("./experiment.js").Choice} */ (model.get("choice"));
    const figure = new LiveFigure(
      /** @type {HTMLElement} */ (el.querySelector(".live-lattice")),
      /** @type {import("./experiment.js").Settings} */ (model.get("settings")),
      chosen(),
      (choice) => {
        model.set?.("choice", choice);
        model.save_changes?.();
      },
    );
    model.on?.("change:choice", () => figure.adopt(chosen()));
    const name = model.get("variable");
    figure.controls.part("python").hidden = !name;
    figure.controls.say("python", `In Python these data are ${name}.initial.`);
    return () => figure.close();
  },
};
