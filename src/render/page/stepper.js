"use strict";

/**
 * @typedef {{move: string, guide: string, chosen: boolean}} Offer
 * @typedef {{text: string, kind: string, parent: number | null, born: number, gone: number}} TreeNode
 * @typedef {object} Frame
 * @property {string[]} stack From the top down, as HTML that the program has escaped.
 * @property {number} beneath
 * @property {number} position
 * @property {string | null} assumed
 * @property {Offer[]} offers
 * @property {string} why
 * @property {boolean} error
 * @property {number | null} machine
 * @property {string[]} lit
 * @property {number} over
 * @property {number} out
 * @typedef {{tokens: string[], nodes: TreeNode[], frames: Frame[], total: number}} Story
 */

/** Browsers cannot lay out elements nested thousands deep. */
const DEEPEST_NODE = 60;

/** @type {Story | null} */
let story = null;
let current = 0;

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
 * Scrolls a pane, and not the page, so that something in it is in the middle.
 * @param {Element | null | undefined} pane
 * @param {Element | null | undefined} target
 */
function centre(pane, target) {
  if (!pane || !target) return;
  const [outer, inner] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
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
  centre(byId("tape"), cells[frame.position]);
}

/** @param {Frame} frame */
function showMoves(frame) {
  const entries = frame.stack.map((html) => Object.assign(element("li", ""), { innerHTML: html }));
  if (frame.beneath > 0) entries.push(element("li", `${frame.beneath} more`, "note"));
  byId("stack").replaceChildren(...entries);
  const rows = frame.offers.map(({ move, guide, chosen }) => {
    const row = element("tr", "", chosen ? "chosen" : "");
    row.append(element("td", chosen ? "▸" : ""), element("td", move), element("td", guide));
    return row;
  });
  byId("offers").replaceChildren(...rows);
}

/** @param {Frame} frame */
function light(frame) {
  document.querySelectorAll(".lit").forEach((part) => part.classList.remove("lit"));
  for (const key of frame.lit) {
    document.querySelectorAll(`[data-keys~="${key}"]`).forEach((part) => part.classList.add("lit"));
  }
  for (const machine of byId("machines").children) {
    machine.toggleAttribute("hidden", machine.getAttribute("data-machine") !== String(frame.machine));
  }
  const state = byId("machines").querySelector(".node.lit");
  centre(state?.closest("figure"), state);
}

/** @param {TreeNode[]} nodes */
function showTree(nodes) {
  const roots = element("ul", "");
  /** @type {Map<number | null, {item: HTMLElement, depth: number}>} */
  const shown = new Map();
  let newest = { born: -1, label: roots };
  nodes.forEach((node, index) => {
    if (node.born > current || node.gone <= current) return;
    const [item, label] = [element("li", ""), element("span", node.text, node.kind)];
    const parent = shown.get(node.parent);
    item.append(label);
    const list = parent && (parent.item.children[1] ?? parent.item.appendChild(element("ul", "")));
    (list ?? roots).append(item);
    shown.set(index, parent && parent.depth >= DEEPEST_NODE ? parent : { item, depth: (parent?.depth ?? 0) + 1 });
    if (node.born >= newest.born) newest = { born: node.born, label };
  });
  if (newest.born === current) newest.label.classList.add("new");
  byId("tree").replaceChildren(roots);
  centre(byId("tree"), newest.label);
}

/** @param {number} step */
function show(step) {
  if (!story) return;
  const count = story.frames.length;
  current = Math.max(0, Math.min(step, count - 1));
  const frame = story.frames[current];
  Object.assign(byId("slider"), { max: count - 1, value: current });
  const cut = story.total > count ? ` (the first ${count} are on this page)` : "";
  byId("counter").textContent = `Step ${current + 1} of ${story.total}${cut}`;
  Object.assign(byId("why"), { textContent: frame.why, className: frame.error ? "bad" : "" });
  showInput(story.tokens, frame);
  showMoves(frame);
  light(frame);
  showTree(story.nodes);
}

/** @param {string} where */
function go(where) {
  if (!story) return;
  const { over, out } = story.frames[current];
  const last = story.frames.length - 1;
  const found = story.frames.findIndex((frame, index) => index > current && frame.error);
  /** @type {Record<string, number>} */
  const targets = { first: 0, back: current - 1, next: current + 1, over, out, error: found < 0 ? last : found, last };
  show(targets[where]);
}

/** Takes up the story that the results now hold, if they hold one. */
function startStepper() {
  story = JSON.parse(document.getElementById("story")?.textContent ?? "null");
  document.querySelector("[data-go=error]")?.toggleAttribute("hidden", !story?.frames.some((frame) => frame.error));
  show(current);
}

/** @type {Record<string, string>} */
const KEYS = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last", o: "over", u: "out", e: "error" };

document.addEventListener("keydown", (event) => {
  const target = /** @type {Element} */ (event.target);
  const isBusy = target.closest("input, textarea, select, .scroll") || event.altKey || event.ctrlKey || event.metaKey;
  const isJump = ["Home", "End"].includes(event.key) && !target.closest("#stepper");
  if (story && event.key in KEYS && !isBusy && !isJump) {
    event.preventDefault();
    go(KEYS[event.key]);
  }
});

byId("results").addEventListener("click", (event) => {
  const { go: where, show: part } = /** @type {HTMLElement} */ (event.target).dataset;
  if (where) go(where);
  if (part) {
    byId(part).setAttribute("open", "");
    byId(part).querySelector("summary")?.focus({ preventScroll: true });
    byId(part).scrollIntoView();
  }
});

byId("results").addEventListener("input", (event) => {
  show(/** @type {HTMLInputElement} */ (event.target).valueAsNumber);
});

startStepper();
