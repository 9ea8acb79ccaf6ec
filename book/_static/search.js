// The search page: the best passage of each section, from the list that search_passages.py writes.

/** @typedef {Record<"address" | "title" | "heading" | "text" | "stressed", string>} Passage */

/** A formula or a word. Split by it, a text has these at its odd places. */
const TOKEN = /(\\\(.*?\\\)|[\p{L}\p{N}_]+)/u;
const stemmer = new (Reflect.get(globalThis, "Stemmer"))();
/** @type {Map<string, string>} */
const stems = new Map(
  Reflect.get(globalThis, "stopwords").map((/** @type {string} */ word) => [word, ""]),
);

/**
 * The stem of a word, without accents. A formula has none, nor has a word such as "the".
 * @param {string} token
 */
function stem(token) {
  const word = token.toLowerCase();
  if (!stems.has(word)) {
    const plain = word.normalize("NFD").replace(/\p{M}/gu, "");
    stems.set(word, word.startsWith("\\") ? "" : stemmer.stemWord(plain));
  }
  return stems.get(word) ?? "";
}

/** @param {string} text */
const stemsOf = (text) =>
  text.split(TOKEN).filter((_, place) => place % 2).map(stem).filter(Boolean);

/**
 * A query's word finds its own forms, and longer words that start with it.
 * @param {string} found
 * @param {string} term
 */
const matches = (found, term) => found === term || (term.length > 3 && found.startsWith(term));

/**
 * Weigh a passage: 0 unless it has every term, if need be in the headings above it.
 * @param {Passage} passage
 * @param {string[]} terms
 */
function weigh({ text, stressed, heading, title }, terms) {
  const fields = [text, stressed, heading, title].map(stemsOf);
  const [inText, , inHeading, inTitle] = fields.map((words) =>
    terms.map((term) => Number(words.some((word) => matches(word, term))))
  );
  if (!terms.every((_, i) => inText[i] + inHeading[i] + inTitle[i])) return 0;
  if (!inText.includes(1) && !inHeading.includes(1)) return 0;
  const perTerm = [...inText, ...inHeading, ...inTitle].filter(Boolean).length / terms.length;
  // The whole phrase counts most: in the text, where it is defined, and as much of a heading.
  const [said, defined, headed] = fields.map((words) =>
    Number(` ${words.join(" ")} `.includes(` ${terms.join(" ")} `))
  );
  return perTerm + 2 * said + 2 * defined + (headed && 1 + 2 * terms.length / fields[2].length);
}

/**
 * @param {string} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Some forty words, with the terms marked, from where they stand thickest.
 * @param {string} text
 * @param {string[]} terms
 */
function excerpt(text, terms) {
  const parts = text.split(TOKEN);
  const hits = parts.map((part, i) => i % 2 && terms.some((term) => matches(stem(part), term)));
  const near = hits.map((hit, i) =>
    hit ? hits.slice(i, i + 2 * terms.length).filter(Boolean).length : 0
  );
  const best = near.indexOf(Math.max(...near));
  const [start, end] = best < 40 ? [0, 80] : [best - 20, best + 61];
  const shown = parts.map((part, i) => {
    if (part.startsWith("\\(")) return element("span", { className: "math" }, part);
    return hits[i] ? element("mark", {}, part) : part;
  }).slice(start, end);
  return [start ? "… " : "", ...shown, end < parts.length ? " …" : ""];
}

addEventListener("DOMContentLoaded", async () => {
  const query = new URLSearchParams(location.search).get("q");
  if (!query) return;
  for (const field of document.querySelectorAll("input[name=q]")) {
    field.setAttribute("value", query);
  }
  const terms = stemsOf(query);
  /** @type {Passage[]} */
  const passages = Reflect.get(globalThis, "passages");
  const ranked = passages.map((passage) => ({ ...passage, weight: weigh(passage, terms) }))
    .filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight);
  const sections = new Map();
  for (const { address, title, heading, text } of ranked) {
    const key = `${title} ${heading}`;
    if (sections.has(key)) continue;
    const page = element("small", {}, heading === title ? "" : title);
    const context = element("p", { className: "context" }, ...excerpt(text, terms));
    sections.set(key, element("li", {}, page, element("a", { href: address }, heading), context));
  }
  const count = sections.size;
  const summary = count
    ? `Found in ${count} section${count > 1 ? "s" : ""}${count > 40 ? "; the best 40 follow" : ""}.`
    : "No passage has all of these words. Code and formulas are not searched.";
  const list = element("ul", { className: "search" }, ...[...sections.values()].slice(0, 40));
  document.getElementById("search-results")?.append(element("p", {}, summary), list);
  const mathJax = Reflect.get(globalThis, "MathJax");
  await mathJax.startup.promise;
  mathJax.typeset();
});
