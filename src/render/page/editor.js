/* global byId, element, startStepper */

/**
 * @typedef {{name: string, grammar: string, input: string}} Example
 * @typedef {{file: string | null, line: number | null, column: number | null, message: string, hint: string | null}} Problem
 * @typedef {{html?: string, errors: Problem[], warnings: Problem[], atFault?: boolean}} Answer
 * @typedef {object} Setup
 * @property {Example[]} examples
 * @property {Record<string, string> | null} given The file that the server was started with.
 * @property {string[]} methods
 * @property {string[]} notations
 * @property {{file: string, title: string}[]} downloads
 */

/** @type {Setup} */
const setup = JSON.parse(byId("setup").textContent ?? "");
const form = /** @type {HTMLFormElement} */ (byId("form"));
const grammar = /** @type {HTMLTextAreaElement} */ (byId("grammar"));
const STORAGE_KEY = "ebnet";
const TYPING_PAUSE = 80;

/** The sections that the user has opened or closed. @type {Record<string, boolean>} */
const opened = {};
let [isAsking, isStale, timer, beforeReplacing] = [false, false, 0, ""];

/** @returns {Record<string, string>} */
function fields() {
  return Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)]));
}

/** @returns {string} */
function encoded() {
  return String(new URLSearchParams(Object.entries(fields()).filter(([name, value]) => value || name === "grammar")));
}

/** @param {URLSearchParams} values */
function fill(values) {
  for (const field of /** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll("[name]"))) {
    if (field.type === "checkbox") field.checked = values.has(field.name);
    else field.value = values.get(field.name) ?? "";
  }
  changed();
}

/**
 * Puts other text in the editor, and offers the way back.
 * @param {Record<string, string>} values
 */
function replace(values) {
  beforeReplacing = encoded();
  fill(new URLSearchParams(Object.entries(values).filter(([, value]) => value)));
  Object.assign(byId("undo"), { hidden: false, textContent: "Undo" });
}

/**
 * @param {string} route
 * @param {object} [extra]
 * @returns {Promise<Response>}
 */
async function post(route, extra = {}) {
  const open = Object.keys(opened).filter((id) => opened[id]);
  const body = JSON.stringify({ ...fields(), open, ...extra });
  const response = await fetch(route, { method: "POST", headers: { "Content-Type": "application/json" }, body });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @param {unknown} error */
function complain(error) {
  const isOffline = error instanceof TypeError;
  byId("status").textContent = isOffline ? "No answer. Is `ebnet serve` still running?" : String(error);
}

/**
 * @param {Problem} problem
 * @param {string} severity
 */
function showProblem({ file, line, column, message, hint }, severity) {
  const lines = grammar.value.split("\n");
  // A place in a file that the grammar draws on is not in the text at hand.
  const isElsewhere = file !== "grammar";
  const place = line ? `${isElsewhere ? `${file}:` : ""}${line}:${column} ` : "";
  const button = element("button", `${place}${message}${hint ? ` (${hint})` : ""}`);
  button.setAttribute("type", "button");
  byId("problems").appendChild(element("li", "", severity)).append(button);
  if (isElsewhere || !line || !column || line > lines.length) return;
  const before = [...lines[line - 1]].slice(0, column - 1).join("");
  button.addEventListener("click", () => {
    const at = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, before.length);
    grammar.setSelectionRange(at, at);
    grammar.focus();
  });
  const mark = element("div", before, severity);
  mark.append(element("u", [...lines[line - 1]][column - 1] ?? " "));
  mark.style.setProperty("--line", String(line - 1));
  byId("marks").append(mark);
}

/** @param {Answer} answer */
function showAnswer({ html, errors, warnings, atFault }) {
  byId("problems").replaceChildren();
  byId("marks").replaceChildren();
  errors.forEach((problem) => showProblem(problem, "error"));
  warnings.forEach((problem) => showProblem(problem, "warning"));
  byId("fix").toggleAttribute("disabled", !atFault);
  // The last results stay while a rule is half typed.
  byId("results").classList.toggle("stale", html === undefined);
  if (html === undefined) return;
  const focused = document.activeElement?.closest("#results .part")?.id;
  byId("results").innerHTML = html;
  Object.entries(opened).forEach(([id, isOpen]) => document.getElementById(id)?.toggleAttribute("open", isOpen));
  if (focused) document.getElementById(focused)?.querySelector("summary")?.focus({ preventScroll: true });
  startStepper();
}

/** Keeps one request under way at a time, and asks again if the text has changed meanwhile. */
async function analyze() {
  isStale = isAsking;
  if (isAsking) return;
  isAsking = true;
  history.replaceState(null, "", `#${encoded()}`);
  try {
    localStorage.setItem(STORAGE_KEY, encoded());
  } catch {
    // The address still holds the text.
  }
  await post("analyze").then((response) => response.json()).then(showAnswer).catch(complain);
  isAsking = false;
  if (isStale) await analyze();
}

function followScroll() {
  byId("gutter").scrollTop = grammar.scrollTop;
  byId("marks").style.translate = `${-grammar.scrollLeft}px ${-grammar.scrollTop}px`;
}

function changed() {
  byId("status").textContent = "";
  byId("gutter").textContent = grammar.value.split("\n").map((_, index) => `${index + 1}\n`).join("");
  followScroll();
  clearTimeout(timer);
  timer = window.setTimeout(analyze, TYPING_PAUSE);
}

async function fix() {
  /** @type {{grammar: string, steps: string[]}} */
  const result = await (await post("fix")).json();
  replace({ ...fields(), grammar: result.grammar, notation: "", symbols: "", empty: "", terminal: "" });
  byId("status").textContent = result.steps.join("\n");
}

/** @param {string} file */
async function download(file) {
  const href = URL.createObjectURL(await (await post("download", { file })).blob());
  Object.assign(element("a", ""), { href, download: file }).click();
  URL.revokeObjectURL(href);
}

/**
 * @param {string} selector
 * @param {string[]} titles
 * @param {(index: number) => void} [act] Makes it a menu of actions.
 */
function fillMenu(selector, titles, act) {
  const menu = /** @type {HTMLSelectElement} */ (form.querySelector(selector));
  menu.append(...titles.map((title) => new Option(title)));
  menu.addEventListener("change", () => {
    if (!act || menu.selectedIndex < 1) return;
    act(menu.selectedIndex - 1);
    menu.selectedIndex = 0;
  });
}

/** @returns {URLSearchParams} */
function startingText() {
  try {
    const kept = location.hash.slice(1) || (setup.given ?? localStorage.getItem(STORAGE_KEY));
    return new URLSearchParams(kept ?? setup.examples[0]);
  } catch {
    return new URLSearchParams(setup.examples[0]);
  }
}

fillMenu("[name=method]", setup.methods);
fillMenu("[name=notation]", setup.notations);
fillMenu("#examples", setup.examples.map(({ name }) => name), (index) => replace(setup.examples[index]));
fillMenu("#downloads", setup.downloads.map(({ title }) => title), (index) => download(setup.downloads[index].file).catch(complain));
form.addEventListener("input", changed);
form.addEventListener("submit", (event) => event.preventDefault());
grammar.addEventListener("scroll", followScroll);
byId("fix").addEventListener("click", () => fix().catch(complain));
byId("undo").addEventListener("click", () => {
  // The two texts change places, so that what was typed meanwhile is not lost.
  const other = beforeReplacing;
  beforeReplacing = encoded();
  fill(new URLSearchParams(other));
  byId("undo").textContent = byId("undo").textContent === "Undo" ? "Redo" : "Undo";
});
byId("results").addEventListener("toggle", (event) => {
  const part = /** @type {HTMLDetailsElement} */ (event.target);
  if (!part.id) return;
  const isEmpty = part.children.length === 1;
  const isNewlyOpen = part.open && !opened[part.id];
  opened[part.id] = part.open;
  if (isNewlyOpen && isEmpty) analyze();
}, true);
window.addEventListener("hashchange", () => fill(startingText()));
window.addEventListener("beforeunload", () => history.replaceState(null, "", `#${encoded()}`));
fill(startingText());
