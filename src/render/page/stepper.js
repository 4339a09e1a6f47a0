"use strict";

// Draws the frames of a story, which `story.rs` writes. A frame holds all that is shown, so this
// script only keeps the user's place and, in practice, keeps back the answer.

/**
 * @typedef {{label: string, guide: string, objection: string | null}} Offer
 * @typedef {{text: string, kind: string, parent: number | null, born: number, gone: number}} TreeNode
 * @typedef {{number: number, html: string, note: string, inTree: boolean}} Line
 * @typedef {{title: string, lines: Line[], closure: number | null}} Column
 * @typedef {[column: number, line: number, role: string]} Mark
 * @typedef {{chosen: number | null, why: string, error: boolean, marks: Mark[], lit: string[]}} Solution
 * @typedef {object} Frame
 * @property {string[]} stack From the top down, as HTML that the program has escaped.
 * @property {number} beneath
 * @property {number[]} columns
 * @property {number | null} newest The last line of the last column that is there yet.
 * @property {boolean} showsTreeLines
 * @property {number} position
 * @property {string | null} assumed
 * @property {string} offersTitle
 * @property {Offer[]} offers
 * @property {string | null} question
 * @property {string | null} picture
 * @property {string[]} lit
 * @property {Solution} answer
 * @property {number} over
 * @property {number} out
 * @typedef {object} Story
 * @property {string} memory
 * @property {string} memoryTitle
 * @property {string} legend
 * @property {string[]} tokens
 * @property {TreeNode[]} nodes
 * @property {Column[]} columns
 * @property {Frame[]} frames
 * @property {number} total
 * @typedef {object} Practice
 * @property {Set<number>} solved The steps whose questions have had the right answer.
 * @property {number[]} refused The offers that were wrongly picked at this step.
 * @property {number} wrong
 */

/** Browsers cannot lay out elements nested thousands deep. */
const DEEPEST_NODE = 60;

/** @type {Story | null} */
let story = null;
let storyText = "";
let current = 0;
/** @type {Practice | null} */
let practice = null;

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} text
 * @param {string} [className]
 * @returns {HTMLElement}
 */
function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/**
 * Scrolls the pane that holds `target`, and not the page, so that it is in the middle.
 * @param {Element | null | undefined} target
 */
function centre(target) {
  const pane = target?.closest(".scroll");
  if (!pane || !target) return;
  const outer = pane.getBoundingClientRect();
  const inner = target.getBoundingClientRect();
  pane.scrollLeft += inner.left + inner.width / 2 - outer.left - outer.width / 2;
  pane.scrollTop += inner.top + inner.height / 2 - outer.top - outer.height / 2;
}

/**
 * @param {string[]} tokens
 * @param {Frame} frame
 */
function showInput(tokens, frame) {
  const cells = tokens.map((text, index) => element("span", text, index < frame.position ? "read" : ""));
  if (frame.assumed !== null) cells.splice(frame.position, 0, element("span", frame.assumed, "assumed"));
  cells[frame.position].classList.add("next");
  byId("tape").replaceChildren(...cells);
  centre(cells[frame.position]);
}

/** @param {Frame} frame */
function showStack(frame) {
  const entries = frame.stack.map((html) => Object.assign(element("li", ""), { innerHTML: html }));
  if (frame.beneath > 0) entries.push(element("li", `${frame.beneath} more`, "note"));
  byId("stack").replaceChildren(...entries);
}

/**
 * @param {Column} column
 * @param {number} length How many of its lines are there yet.
 * @param {boolean} showsTreeLines
 * @returns {HTMLTableElement}
 */
function columnTable(column, length, showsTreeLines) {
  const table = document.createElement("table");
  table.createCaption().textContent = column.title;
  for (const [index, line] of column.lines.slice(0, length).entries()) {
    const row = table.insertRow();
    row.classList.toggle("closure", index === column.closure);
    row.insertCell().textContent = `#${line.number}`;
    row.insertCell().innerHTML = line.html;
    row.insertCell().textContent = line.note + (showsTreeLines && line.inTree ? " ★" : "");
  }
  return table;
}

/**
 * @param {Column[]} columns
 * @param {Frame} frame
 * @param {Solution | null} answer
 */
function showColumns(columns, frame, answer) {
  const last = frame.columns.length - 1;
  const tables = frame.columns.map((column, at) => {
    const length = at === last && frame.newest !== null ? frame.newest + 1 : Infinity;
    return columnTable(columns[column], length, frame.showsTreeLines);
  });
  for (const [column, line, role] of answer?.marks ?? []) tables[column].rows[line].classList.add(role);
  if (!answer && frame.newest !== null) {
    const row = tables[last].rows[frame.newest];
    row.classList.add("subject");
    row.cells[2].textContent = "?";
  }
  byId("columns").replaceChildren(...tables);
  centre(byId("columns").querySelector(".subject") ?? tables[last]?.rows[0] ?? tables[last]);
}

/**
 * The offers: as buttons while they are asked for, and with their guide sets otherwise.
 * @param {Frame} frame
 * @param {Solution | null} answer
 */
function showOffers(frame, answer) {
  const rows = frame.offers.map(({ label, guide }, index) => {
    const isChosen = index === answer?.chosen;
    const row = element("tr", "", isChosen ? "chosen" : "");
    if (answer) {
      row.append(element("td", isChosen ? "▸" : ""), element("td", label), element("td", guide));
      return row;
    }
    const button = element("button", label, practice?.refused.includes(index) ? "wrong" : "");
    button.setAttribute("type", "button");
    button.dataset.offer = String(index);
    row.append(element("td", String(index + 1)));
    row.appendChild(element("td", "")).append(button);
    return row;
  });
  byId("offers-title").textContent = frame.offersTitle;
  byId("score").textContent = practice ? `${practice.solved.size} right, ${practice.wrong} wrong` : "";
  byId("offers").replaceChildren(...rows);
  centre(rows[answer?.chosen ?? practice?.refused.at(-1) ?? 0]?.firstElementChild);
}

/**
 * @param {Frame} frame
 * @param {Solution | null} answer
 */
function showWhy(frame, answer) {
  const why = byId("why");
  const refused = practice?.refused.at(-1);
  why.className = answer?.error ? "bad" : "";
  why.replaceChildren(answer?.why ?? frame.question ?? "");
  if (answer && practice?.solved.has(current)) why.prepend(element("strong", "Right. ", "good"));
  if (!answer && refused !== undefined) why.prepend(element("span", `No: ${frame.offers[refused].objection} `, "bad"));
}

/**
 * @param {Frame} frame
 * @param {Solution | null} answer
 */
function showPicture(frame, answer) {
  const pictures = byId("pictures");
  const otherMode = practice ? "no-practice" : "practice";
  for (const pane of /** @type {HTMLCollectionOf<HTMLElement>} */ (pictures.children)) {
    pane.hidden = pane.dataset.picture !== frame.picture || pane.dataset.mode === otherMode;
  }
  for (const part of pictures.querySelectorAll(".lit")) part.classList.remove("lit");
  const shown = pictures.querySelector(".pane:not([hidden])");
  for (const key of [...frame.lit, ...answer?.lit ?? []]) {
    for (const part of shown?.querySelectorAll(`[data-keys~="${key}"]`) ?? []) part.classList.add("lit");
  }
  centre(pictures.querySelector(".node.lit"));
}

/** @param {TreeNode[]} nodes */
function showTree(nodes) {
  const roots = element("ul", "");
  /** @type {Map<number | null, {item: HTMLElement, depth: number}>} */
  const shown = new Map();
  let newest = { born: -1, label: roots };
  for (const [index, node] of nodes.entries()) {
    if (node.born > current || node.gone <= current) continue;
    const item = element("li", "");
    const label = item.appendChild(element("span", node.text, node.kind));
    const parent = shown.get(node.parent);
    const list = parent && (parent.item.children[1] ?? parent.item.appendChild(element("ul", "")));
    (list ?? roots).append(item);
    shown.set(index, parent && parent.depth >= DEEPEST_NODE ? parent : { item, depth: (parent?.depth ?? 0) + 1 });
    label.classList.toggle("new", node.born === current);
    if (node.born >= newest.born) newest = { born: node.born, label };
  }
  byId("tree").replaceChildren(roots);
  centre(newest.label);
}

/** @returns {boolean} Whether practice waits for an answer at this step. */
function isQuestionOpen() {
  return Boolean(practice && story?.frames[current].question && !practice.solved.has(current));
}

function drawStep() {
  byId("results").classList.toggle("practising", Boolean(story && practice));
  if (!story) return;
  const count = story.frames.length;
  const frame = story.frames[current];
  const answer = isQuestionOpen() ? null : frame.answer;
  const hadFocus = byId("offers").contains(document.activeElement);
  Object.assign(byId("slider"), { max: count - 1, value: current });
  const cut = story.total > count ? ` (the first ${count} are on this page)` : "";
  byId("counter").textContent = `Step ${current + 1} of ${story.total}${cut}`;
  byId("practice").setAttribute("aria-pressed", String(practice !== null));
  showWhy(frame, answer);
  showInput(story.tokens, frame);
  showStack(frame);
  showColumns(story.columns, frame, answer);
  showOffers(frame, answer);
  showPicture(frame, answer);
  showTree(story.nodes);
  // The button that had the focus is gone, so the focus goes to its successor or on to Step.
  if (hadFocus) {
    const successor = answer ? "[data-go=next]" : `[data-offer="${practice?.refused.at(-1) ?? 0}"]`;
    /** @type {HTMLElement} */ (document.querySelector(successor)).focus({ preventScroll: true });
  }
}

/** @param {number} step */
function show(step) {
  current = Math.max(0, Math.min(step, (story?.frames.length ?? Infinity) - 1));
  if (practice) practice.refused = [];
  drawStep();
}

/** @param {string} where */
function go(where) {
  if (!story) return;
  const { over, out } = story.frames[current];
  const last = story.frames.length - 1;
  const found = story.frames.findIndex((frame, index) => index > current && frame.answer.error);
  /** @type {Record<string, number>} */
  const targets = { first: 0, back: current - 1, next: current + 1, over, out, error: found < 0 ? last : found, last };
  show(targets[where]);
}

/** @returns {Practice} */
function freshPractice() {
  return { solved: new Set(), refused: [], wrong: 0 };
}

function togglePractice() {
  // Sections above the stepper come and go, and it must stay where it is on the screen.
  const top = byId("stepper").getBoundingClientRect().top;
  practice = practice ? null : freshPractice();
  drawStep();
  window.scrollBy(0, byId("stepper").getBoundingClientRect().top - top);
}

/** @param {number} index */
function pick(index) {
  const offer = story?.frames[current].offers[index];
  if (!offer || !practice || !isQuestionOpen()) return;
  if (offer.objection === null) {
    practice.solved.add(current);
  } else {
    practice.wrong += 1;
    practice.refused.push(index);
  }
  drawStep();
}

/** Takes up the story that the results now hold, if they hold one. */
function startStepper() {
  const text = document.getElementById("story")?.textContent ?? "null";
  if (practice && text !== storyText) practice = freshPractice();
  storyText = text;
  story = JSON.parse(text);
  if (story) {
    byId("stepper").dataset.memory = story.memory;
    byId("stepper").classList.toggle("unpictured", byId("pictures").children.length === 0);
    byId("memory-title").textContent = story.memoryTitle;
    byId("legend").textContent = story.legend;
    document.querySelector("[data-go=error]")?.toggleAttribute("hidden", !story.frames.some((frame) => frame.answer.error));
  }
  show(current);
}

/** @type {Record<string, string>} */
const KEYS = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last", o: "over", u: "out", e: "error" };

/**
 * Whether a key is meant for something else: a field, a shortcut, or scrolling.
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
function isTaken(event) {
  const target = /** @type {Element} */ (event.target);
  if (event.altKey || event.ctrlKey || event.metaKey || target.closest("input:not(#slider), textarea, select")) return true;
  const isCharacter = event.key.length === 1;
  if (isCharacter) return false;
  const isJump = event.key === "Home" || event.key === "End";
  if (isJump && !target.closest("#stepper")) return true;
  return target.matches(".scroll, pre") && target.scrollWidth > target.clientWidth;
}

document.addEventListener("keydown", (event) => {
  if (!story || isTaken(event)) return;
  if (event.key in KEYS) go(KEYS[event.key]);
  else if (event.key === "p") togglePractice();
  else if (/^[1-9]$/.test(event.key) && isQuestionOpen()) pick(Number(event.key) - 1);
  else return;
  event.preventDefault();
});

byId("results").addEventListener("click", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  const { go: where, show: part, offer } = target.dataset;
  if (where) go(where);
  if (offer) pick(Number(offer));
  if (target.id === "practice") togglePractice();
  if (part) {
    byId(part).setAttribute("open", "");
    byId(part).querySelector("summary")?.focus({ preventScroll: true });
    byId(part).scrollIntoView();
  }
});

byId("results").addEventListener("input", (event) => {
  const target = /** @type {HTMLInputElement} */ (event.target);
  if (target.id === "slider") show(target.valueAsNumber);
});

// Whatever is scrolled into view must clear the header, whose height depends on the verdict.
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.scrollPaddingTop = `${target.clientHeight}px`;
}).observe(/** @type {Element} */ (document.querySelector("header")));

// Paper cannot be unfolded, so every section that has content is opened for it. The editor's tools
// have none until they are opened.
window.addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("#results details:not([open], .tool)")].filter((part) => part.children.length > 1);
  for (const part of folded) part.toggleAttribute("open", true);
  window.addEventListener("afterprint", () => {
    for (const part of folded) part.toggleAttribute("open", false);
  }, { once: true });
});

startStepper();
