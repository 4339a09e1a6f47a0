/* global byId, element, showCode, fields, grammar, placeName, selectSource, setDecorations, replace */
/* exported showProblems, placesOf */

// Errors, conflicts and warnings: underlined in the text, and listed under it.

/**
 * @typedef {object} Problem
 * @property {string} severity
 * @property {string} message
 * @property {string | null} hint
 * @property {Stretch | null} range
 * @property {[Stretch, label: string][]} related The competing moves of a conflict.
 * @property {[field: string, value: string][]} otherReading
 */

/** The fields that hold several signs. */
const SIGN_FIELDS = ["empty", "terminal"];

/** @type {Problem[]} */
let problems = [];

/**
 * @param {Problem} problem
 * @returns {Stretch[]} Its own place, and then the related ones.
 */
function placesOf({ range, related }) {
  return [...(range ? [range] : []), ...related.map(([place]) => place)];
}

/** @param {Problem} doubt */
function takeOtherReading({ otherReading }) {
  const values = fields();
  for (const [name, value] of otherReading) {
    values[name] = SIGN_FIELDS.includes(name) ? `${values[name] ?? ""} ${value}`.trim() : value;
  }
  replace(values);
  grammar.focus({ preventScroll: true });
}

/**
 * @param {Problem} problem
 * @returns {HTMLElement}
 */
function problemItem(problem) {
  const { severity, message, hint, range, otherReading } = problem;
  const item = element("li", "", severity);
  if (range) {
    const button = item.appendChild(element("button", `${placeName(range[0])} ${message}`, "link"));
    button.addEventListener("click", () => selectSource(placesOf(problem), true));
  } else {
    item.append(message);
  }
  if (hint) item.append(" ", element("span", hint, "hint"));
  if (otherReading.length > 0) {
    const button = item.appendChild(element("button", "Take the other reading", "chip"));
    button.addEventListener("click", () => takeOtherReading(problem));
  }
  for (const button of item.querySelectorAll("button")) button.type = "button";
  return item;
}

/**
 * @param {Problem[]} found
 * @param {Decoration[]} colours
 */
function showProblems(found, colours) {
  // A doubt may be the cause of the conflicts, so they come last.
  const isConflict = (/** @type {Problem} */ problem) => Number(problem.severity === "conflict");
  problems = [...found].sort((a, b) => isConflict(a) - isConflict(b));
  byId("problems").replaceChildren(...problems.map(problemItem));
  showCode(byId("problems"));
  /** @type {Decoration[]} */
  const underlines = [];
  for (const problem of problems) {
    for (const [start, end] of placesOf(problem)) underlines.push([start, end, problem.severity]);
  }
  setDecorations([...underlines, ...colours]);
}

/** Points out the problem whose underline has the caret. */
function followCaret() {
  const caret = grammar.selectionStart;
  const index = problems.findIndex((problem) => placesOf(problem).some(([start, end]) => start <= caret && caret <= end));
  const list = byId("problems");
  const items = [.../** @type {HTMLCollectionOf<HTMLElement>} */ (list.children)];
  for (const [at, item] of items.entries()) item.classList.toggle("at-caret", at === index);
  if (index >= 0) list.scrollTop = items[index].offsetTop;
}

grammar.addEventListener("click", followCaret);
grammar.addEventListener("keyup", followCaret);
