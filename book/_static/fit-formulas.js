// MathJax 3 breaks no lines. So a formula is shown rejoined if that fits the page, or else as its
// source breaks it, and is scaled down if even that is too wide. One in a sentence that is wider
// than the line is broken after its operators, outside brackets.

/**
 * The share of a formula's width for which there is room.
 * @param {Element} container
 */
function share(container) {
  const needed = container.querySelector("mjx-math")?.getBoundingClientRect().width;
  return needed ? container.clientWidth / needed : 1; // the room is without a scrollbar
}

/** @param {Element[]} blocks */
function fitFormulas(blocks) {
  const containers = blocks.flatMap((block) => [
    .../** @type {NodeListOf<HTMLElement>} */ (block.querySelectorAll(":scope > mjx-container")),
  ]);
  const twins = blocks.flatMap((block) => [...block.querySelectorAll(".rejoined mjx-container")]);
  // All are measured before any is changed, so that the page is laid out only twice.
  for (const container of containers) container.style.zoom = "";
  for (const twin of twins) twin.closest(".math")?.classList.add("roomy");
  const tight = twins.filter((twin) => share(twin) < 1);
  for (const twin of tight) twin.closest(".math")?.classList.remove("roomy");
  const scales = containers.map(share).map((part) => part < 1 ? String(0.98 * part) : "");
  containers.forEach((container, index) => (container.style.zoom = scales[index]));
}

/**
 * Group a formula's symbols into the pieces between which a line may break.
 * @param {Element} math
 */
function divide(math) {
  if (math.querySelector(".piece")) return;
  let piece, depth = 0;
  for (const symbol of [...math.children]) {
    piece ??= math.appendChild(
      Object.assign(document.createElement("span"), { className: "piece" }),
    );
    piece.append(symbol);
    if (symbol.matches("mjx-mo:has(> .mjx-c28, > .mjx-c5B)")) depth++; // ( or [
    if (symbol.matches("mjx-mo:has(> .mjx-c29, > .mjx-c5D)")) depth--;
    if (depth > 0) continue;
    // MathJax gives a binary operator a space of 3, and a relation one of 4.
    if (symbol.matches("mjx-mo:is([space='3'], [space='4']):not(:first-child)")) piece = null;
  }
}

/** @param {Element} part */
const width = (part) => part.getBoundingClientRect().width;

/** @param {Element[]} blocks */
function fitSentences(blocks) {
  const formulas = blocks.flatMap((block) => {
    const { paddingLeft, paddingRight } = getComputedStyle(block);
    const line = width(block) - parseFloat(paddingLeft) - parseFloat(paddingRight);
    return [...block.querySelectorAll("span.math mjx-math")].map((math) => {
      return { math, line, box: /** @type {HTMLElement} */ (math.closest(".math")) };
    });
  });
  for (const { box } of formulas) box.classList.remove("long");
  const long = formulas.map(({ math, line, box }) => {
    const punctuation = width(box.closest(".unbroken") ?? box) - width(box);
    return { math, box, room: line - punctuation };
  }).filter(({ math, room }) => room > 0 && width(math) > room + 0.5);
  for (const { math, box, room } of long) {
    divide(math);
    box.classList.add("long");
    box.style.removeProperty("--scale");
    const widest = Math.max(...[...math.children].map(width));
    if (widest > room) box.style.setProperty("--scale", String(0.98 * room / widest));
  }
}

/**
 * Fit the blocks now, and whenever their width changes.
 * @param {Element[]} blocks
 * @param {(blocks: Element[]) => void} fit
 */
function keepFitted(blocks, fit) {
  // A new width also tells when a solution is unfolded. A new height is only our own doing.
  const widths = new WeakMap();
  const observer = new ResizeObserver((entries) => {
    const changed = entries.filter((entry) => widths.get(entry.target) !== entry.contentRect.width);
    for (const entry of changed) widths.set(entry.target, entry.contentRect.width);
    requestAnimationFrame(() => fit(changed.map((entry) => entry.target)));
  });
  for (const block of blocks) observer.observe(block);
  // The observer is not told of the paper's width.
  matchMedia("print").addEventListener("change", () => fit(blocks));
}

addEventListener("load", async () => {
  await Reflect.get(globalThis, "MathJax")?.startup?.promise;
  await document.fonts.ready;
  keepFitted([...document.querySelectorAll("div.math")], fitFormulas);
  const sentences = ":is(p, dt, h1, h2, h3, h4):has(span.math)";
  keepFitted([...document.querySelectorAll(sentences)], fitSentences);
});
