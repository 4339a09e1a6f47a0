/* global byId, element */
/* exported followEdit, setDecorations, selectSource, placeName */

// The text area's own letters are transparent, and a coloured copy of the lines in view lies under
// them. Until the engine has read an edit, the old colours move along with the text.

/**
 * @typedef {[start: number, end: number]} Stretch In units of UTF-16.
 * @typedef {[start: number, end: number, kind: string]} Decoration
 */

const grammar = /** @type {HTMLTextAreaElement} */ (byId("grammar"));
/** In pixels, as the style has it. */
const LINE_HEIGHT = 20;
/** Lines painted beyond those in view, and the most decorations painted at a time. */
const SPARE_LINES = 10;
const MOST_PAINTED = 4000;

/** The text that the decorations are about. */
let paintedText = "";
let lineStarts = [0];
/** Colours and underlines. @type {Decoration[]} */
let decorations = [];
/** The source of what the user last clicked on. @type {Decoration[]} */
let picked = [];

/**
 * @param {number} offset
 * @returns {number} Its line, from 0.
 */
function lineAt(offset) {
  const next = lineStarts.findIndex((start) => start > offset);
  return (next < 0 ? lineStarts.length : next) - 1;
}

/**
 * @param {number} offset
 * @returns {string} Its line and its column in characters, as the command names a place.
 */
function placeName(offset) {
  const line = lineAt(offset);
  return `${line + 1}:${[...paintedText.slice(lineStarts[line], offset)].length + 1}`;
}

/**
 * Cuts the text between two offsets wherever a decoration starts or ends.
 * @param {number} from
 * @param {number} to
 * @returns {HTMLElement[]}
 */
function paintedSpans(from, to) {
  const inView = [...picked, ...decorations].filter(([start, end]) => end >= from && start <= to).slice(0, MOST_PAINTED);
  const bounds = inView.flatMap(([start, end]) => [Math.max(start, from), Math.min(end, to)]);
  const cuts = [...new Set([from, to, ...bounds])].sort((a, b) => a - b);
  const indexOf = new Map(cuts.map((cut, index) => [cut, index]));
  // Each cut has an empty span before the text that follows it, for a place that has no width.
  const spans = cuts.flatMap((cut, index) => [element("span", ""), element("span", paintedText.slice(cut, cuts[index + 1] ?? to))]);
  for (const [start, end, kind] of inView) {
    let index = indexOf.get(Math.max(start, from)) ?? 0;
    if (start === end) spans[2 * index].classList.add("point", `is-${kind}`);
    for (; cuts[index] < Math.min(end, to); index += 1) spans[2 * index + 1].classList.add(`is-${kind}`);
  }
  return spans.filter((span) => span.className || span.textContent);
}

function paint() {
  const first = Math.max(0, Math.floor(grammar.scrollTop / LINE_HEIGHT) - SPARE_LINES);
  const last = Math.min(lineStarts.length, first + Math.ceil(grammar.clientHeight / LINE_HEIGHT) + 2 * SPARE_LINES);
  const top = first * LINE_HEIGHT - grammar.scrollTop;
  byId("paint").replaceChildren(...paintedSpans(lineStarts[first], lineStarts[last] ?? paintedText.length));
  byId("paint").style.translate = `${-grammar.scrollLeft}px ${top}px`;
  byId("gutter").textContent = lineStarts.slice(first, last).map((_, index) => first + index + 1).join("\n");
  byId("gutter").style.translate = `0 ${top}px`;
  byId("form").style.setProperty("--digits", String(String(lineStarts.length).length));
}

/** Takes up the text as it is, and moves the decorations past the one stretch that has changed. */
function followEdit() {
  const old = paintedText;
  const text = grammar.value;
  const shorter = Math.min(old.length, text.length);
  let head = 0;
  while (head < shorter && old[head] === text[head]) head += 1;
  let tail = 0;
  while (head + tail < shorter && old[old.length - 1 - tail] === text[text.length - 1 - tail]) tail += 1;
  const growth = text.length - old.length;
  /** @type {Decoration[]} */
  const moved = [];
  for (const [start, end, kind] of decorations) {
    if (end <= head) moved.push([start, end, kind]);
    else if (start >= old.length - tail) moved.push([start + growth, end + growth, kind]);
    else if (start <= head && end >= old.length - tail && end + growth > start) moved.push([start, end + growth, kind]);
  }
  paintedText = text;
  lineStarts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lineStarts.push(at + 1);
  picked = [];
  setDecorations(moved);
}

/** @param {Decoration[]} all */
function setDecorations(all) {
  decorations = all;
  paint();
}

/**
 * Selects the first of some places, lights them all, and brings the first into view.
 * @param {Stretch[]} places
 * @param {boolean} takesFocus
 */
function selectSource(places, takesFocus) {
  if (places.length === 0) return;
  const [start, end] = places[0];
  picked = places.map(([from, to]) => [from, to, "picked"]);
  grammar.setSelectionRange(start, end);
  if (takesFocus) grammar.focus();
  const top = lineAt(start) * LINE_HEIGHT;
  if (top < grammar.scrollTop || top > grammar.scrollTop + grammar.clientHeight - 2 * LINE_HEIGHT) {
    grammar.scrollTop = top - grammar.clientHeight / 3;
  }
  paint();
  const rows = [.../** @type {NodeListOf<HTMLElement>} */ (byId("paint").querySelectorAll(".is-picked"))];
  const left = rows[0]?.offsetLeft ?? 0;
  if (left < grammar.scrollLeft || left > grammar.scrollLeft + grammar.clientWidth - 2 * LINE_HEIGHT) {
    grammar.scrollLeft = left - grammar.clientWidth / 2;
  }
}

grammar.addEventListener("scroll", paint);
grammar.addEventListener("pointerdown", () => {
  picked = [];
  paint();
});
new ResizeObserver(paint).observe(grammar);
