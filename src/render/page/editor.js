/* global byId, show, setup, fields, setFields, keepFields, startingFields, reloadedFields, showSettings, post, tell, complain */
/* global grammar, followEdit, setDecorations, showProblems, opened, showResults, markStale, download */
/* global showConcealment, showPinned, refreshTools, stopTools */
/* exported takeRewritten */

// Ties the editor together: an edit goes to the engine, and its answer to the text and the sections.

/** @typedef {{html?: string, atFault?: boolean, pieces: Decoration[], problems: Problem[]}} Answer */

/** In milliseconds. It joins the edits of a key that is held down. */
const TYPING_PAUSE = 15;

let timer = 0;
let analysis = new AbortController();
/** The fields that Undo brings back. @type {Fields} */
let beforeReplacing = {};

async function analyze() {
  analysis.abort();
  analysis = new AbortController();
  const { signal } = analysis;
  const ids = Object.keys(opened);
  const sections = { open: ids.filter((id) => opened[id]), closed: ids.filter((id) => !opened[id]) };
  const asked = post("analyze", sections, signal);
  keepFields();
  /** @type {Answer} */
  const { html, atFault, pieces, problems } = await (await asked).json();
  signal.throwIfAborted();
  showProblems(problems, pieces);
  byId("fix").toggleAttribute("disabled", !atFault);
  markStale(html === undefined);
  if (html === undefined) return;
  showResults(html);
  refreshTools();
}

/** @param {unknown} error */
function failed(error) {
  complain(error);
  if (!(error instanceof DOMException)) markStale(true);
}

function changed() {
  analysis.abort();
  stopTools();
  tell("");
  followEdit();
  showSettings();
  showPinned();
  showConcealment();
  clearTimeout(timer);
  timer = window.setTimeout(() => analyze().catch(failed), TYPING_PAUSE);
}

/**
 * Puts other fields in the editor, and offers the way back.
 * @param {Fields} values
 */
function replace(values) {
  beforeReplacing = fields();
  setFields(values);
  changed();
  Object.assign(byId("undo"), { hidden: false, textContent: "Undo" });
}

/** Goes to the top of the text and of the page, and to the first step. */
function rewind() {
  setDecorations([]);
  grammar.setSelectionRange(0, 0);
  grammar.scrollTo(0, 0);
  show(0);
  window.scrollTo(0, 0);
}

/** @param {Fields} values Those of another grammar. */
function startOver(values) {
  replace(values);
  rewind();
}

/**
 * A rewritten grammar is read with everything detected.
 * @param {string} route
 * @param {object} extra
 */
async function takeRewritten(route, extra) {
  const before = grammar.value;
  /** @type {{grammar: string, steps: string[]}} */
  const result = await (await post(route, extra)).json();
  if (grammar.value !== before) throw new Error("The text has changed meanwhile, so it is left as it is.");
  replace({ ...fields(), grammar: result.grammar, filename: "", notation: "", symbols: "", empty: "", terminal: "" });
  tell(result.steps.join("\n"));
}

/**
 * @param {string} selector
 * @param {string[]} titles
 * @returns {HTMLSelectElement}
 */
function fillMenu(selector, titles) {
  const menu = /** @type {HTMLSelectElement} */ (document.querySelector(selector));
  menu.append(...titles.map((title) => new Option(title)));
  return menu;
}

/**
 * @param {string} selector
 * @param {string[]} titles
 * @param {(index: number) => void} act
 */
function fillActions(selector, titles, act) {
  const menu = fillMenu(selector, titles);
  menu.addEventListener("input", (event) => event.stopPropagation());
  menu.addEventListener("change", () => {
    if (menu.selectedIndex > 0) act(menu.selectedIndex - 1);
    menu.selectedIndex = 0;
  });
  // On a closed menu an arrow key would take the first action, and no other could be reached.
  menu.addEventListener("keydown", (event) => {
    if (!event.key.startsWith("Arrow") || !menu.showPicker) return;
    event.preventDefault();
    menu.showPicker();
  });
}

/** The engine's files, with a PNG after each SVG. */
const downloads = setup.downloads.flatMap(({ file, title }) => {
  const png = { file: file.replace(".svg", ".png"), title: title.replace("SVG", "PNG") };
  return file.endsWith(".svg") ? [{ file, title }, png] : [{ file, title }];
});

fillMenu("[name=method]", setup.methods);
fillMenu("[name=notation]", setup.notations);
fillMenu("#to", setup.writtenNotations);
fillMenu("#language", setup.languages.map(([name]) => name));
fillActions("#examples", setup.examples.map(({ name }) => name), (index) => {
  startOver({ ...setup.examples[index], pinned: fields().pinned ?? "" });
});
fillActions("#downloads", downloads.map(({ title }) => title), (index) => {
  const { file } = downloads[index];
  download(file, {}, (file === "grammar.txt" && fields().filename) || file).catch(complain);
});
byId("form").addEventListener("input", changed);
byId("form").addEventListener("submit", (event) => event.preventDefault());
byId("fix").addEventListener("click", () => takeRewritten("fix", {}).catch(complain));
byId("file").addEventListener("click", () => {
  replace({ ...fields(), filename: "", siblings: "" });
  grammar.focus();
});
byId("undo").addEventListener("click", () => {
  // The two texts change places, so that what was typed meanwhile is not lost.
  const wasUndo = byId("undo").textContent === "Undo";
  replace(beforeReplacing);
  byId("undo").textContent = wasUndo ? "Redo" : "Undo";
});
byId("parts").addEventListener("toggle", (event) => {
  const part = /** @type {HTMLDetailsElement} */ (event.target);
  if (!part.id || !part.isConnected) return;
  const isNewlyOpen = part.open && !opened[part.id];
  opened[part.id] = part.open;
  // A section that was closed at the last edit has come empty.
  if (isNewlyOpen && part.children.length === 1) analyze().catch(failed);
}, true);
window.addEventListener("hashchange", () => startOver(startingFields()));
setFields(reloadedFields() ?? startingFields());
changed();
rewind();
