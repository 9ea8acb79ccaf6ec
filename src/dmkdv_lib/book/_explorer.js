// Sliders under a picture. The static page holds every frame; a kernel draws each when asked.

/**
 * @typedef {object} Model
 * @property {(name: string) => unknown} get
 * @property {(name: string, value: unknown) => void} [set]
 * @property {() => void} [save_changes]
 * @property {(event: string, listener: () => void) => void} [on]
 */

const PLAY_INTERVAL = 200; // milliseconds

/**
 * Make a row's button step its slider.
 * @param {HTMLButtonElement} button
 * @param {HTMLInputElement} input
 * @param {() => void} moved
 * @returns {() => void} Pauses it.
 */
function playable(button, input, moved) {
  let timer = 0;
  function pause() {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
  }
  input.addEventListener("input", pause);
  button.addEventListener("click", () => {
    if (timer) return pause();
    if (input.value === input.max) input.value = "0";
    moved();
    button.textContent = "Pause";
    timer = setInterval(() => {
      input.stepUp();
      moved();
      if (input.value === input.max) pause();
    }, PLAY_INTERVAL);
  });
  return pause;
}

export default {
  /** @param {{model: Model, el: HTMLElement}} view */
  render({ model, el }) {
    const markup = model.get("markup");
    if (markup) el.innerHTML = String(markup);
    const frames = /** @type {Record<string, string> | undefined} */ (model.get("frames"));
    const texts = /** @type {string[][]} */ (model.get("texts"));
    const root = /** @type {HTMLElement} */ (el.querySelector(".explorer"));
    const image = el.getElementsByTagName("img")[0];
    const inputs = [...root.querySelectorAll("input")];

    function label() {
      inputs.forEach((input, i) => {
        const text = texts[i][input.valueAsNumber];
        root.querySelectorAll("output")[i].textContent = text;
        input.setAttribute("aria-valuetext", text);
      });
    }
    function moved() {
      label();
      const position = inputs.map((input) => input.valueAsNumber);
      if (frames) image.src = frames[position.join()];
      model.set?.("position", position);
      model.save_changes?.();
    }
    function placed() {
      const position = /** @type {number[]} */ (model.get("position"));
      inputs.forEach((input, i) => input.valueAsNumber = position[i]);
      label();
    }
    function received() {
      if (!frames) image.src = String(model.get("picture"));
      root.getElementsByTagName("strong")[0].textContent = String(model.get("error") ?? "");
    }

    const pauses = inputs.flatMap((input) => {
      input.addEventListener("input", moved);
      // JupyterLab would take the arrow keys to move between cells.
      input.addEventListener("keydown", (event) => {
        if (/^(Arrow|Page|Home$|End$)/.test(event.key)) event.stopPropagation();
      });
      const button = input.closest(".explorer-row")?.querySelector("button");
      return button ? [playable(button, input, moved)] : [];
    });
    model.on?.("change:picture", received);
    model.on?.("change:error", received);
    model.on?.("change:position", placed); // as in another view of the same output
    placed();
    received();
    // Without JavaScript the controls stay hidden, under a picture that stands alone.
    root.hidden = false;
    return () => pauses.forEach((pause) => pause());
  },
};
