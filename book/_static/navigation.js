// Bring the reader to the place that a link names.

// On a phone the contents are a drawer, which would stay open over the chosen section.
addEventListener("click", ({ target }) => {
  if (target instanceof Element) target.closest("a[href]")?.closest("dialog")?.close();
});

addEventListener("load", async () => {
  const place = document.querySelector(":target");
  const [arrival] = performance.getEntriesByType("navigation");
  if (!place || Reflect.get(arrival, "type") !== "navigate") return; // or the reader has a place
  place.closest(".toggle-hidden")?.querySelector("button")?.click();
  // Formulas change the height of all that is above. fit-formulas.js needs three frames more.
  await Reflect.get(globalThis, "MathJax")?.startup?.promise;
  await document.fonts.ready;
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  place.scrollIntoView({ behavior: "instant" });
});
