function (figure, { frames, texts, wait }) {
  const image = figure.querySelector("img");
  const rows = [...figure.querySelectorAll(".explorer-row")];
  const inputs = rows.map((row) => row.querySelector("input"));

  function update() {
    image.src = frames[inputs.map((input) => input.value).join()];
    inputs.forEach((input, i) => {
      rows[i].querySelector("output").textContent = texts[i][input.value];
      input.setAttribute("aria-valuetext", texts[i][input.value]);
    });
  }

  rows.forEach((row, i) => {
    const input = inputs[i];
    const button = row.querySelector("button");
    let timer = null;
    function pause() {
      clearInterval(timer);
      timer = null;
      if (button) button.textContent = "Play";
    }
    input.addEventListener("input", () => {
      pause();
      update();
    });
    button?.addEventListener("click", () => {
      if (timer) return pause();
      if (input.value === input.max) input.value = 0;
      update();
      button.textContent = "Pause";
      timer = setInterval(() => {
        input.stepUp();
        update();
        if (input.value === input.max) pause();
      }, wait);
    });
  });

  update();
  // Without JavaScript the controls stay hidden, under a picture that stands alone.
  figure.querySelector(".explorer").hidden = false;
}
