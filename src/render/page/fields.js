/* global ask, byId, element, showCode */
/* exported setup, fields, setFields, field, keepFields, startingFields, reloadedFields, readingOf, post, tell, complain, showSettings */

// The form holds all that the user has entered. A link and the stored text are its fields, written
// as the query of an address, so a field may be added but must never change its name or meaning.

/**
 * @typedef {Record<string, string>} Fields
 * @typedef {object} Setup
 * @property {{name: string, grammar: string, input: string}[]} examples
 * @property {Fields | null} given The file that the server was started with.
 * @property {string[]} methods
 * @property {string[]} notations
 * @property {string[]} writtenNotations
 * @property {[name: string, extension: string][]} languages
 * @property {{file: string, title: string}[]} downloads
 * @property {number} largestRequest
 */

/** @type {Setup} */
const setup = JSON.parse(byId("setup").textContent ?? "");
const STORAGE_KEY = "ebnet";
const READING_FIELDS = ["grammar", "filename", "siblings", "notation", "symbols", "empty", "terminal", "start", "no_precedence"];
/** In milliseconds. Browsers ignore a page that changes its address too often. */
const KEEPING_PAUSE = 150;
let keptAt = -Infinity;
let keepTimer = 0;
const controls = [.../** @type {NodeListOf<HTMLInputElement>} */ (byId("form").querySelectorAll("[name]"))];

/**
 * @param {string} name
 * @returns {HTMLInputElement}
 */
function field(name) {
  return /** @type {HTMLInputElement} */ (controls.find((control) => control.name === name));
}

/** @returns {Fields} The grammar, and the other fields that are set. */
function fields() {
  const isSet = (/** @type {HTMLInputElement} */ control) => (control.type === "checkbox" ? control.checked : control.value);
  return Object.fromEntries(controls.filter((it) => isSet(it) || it.name === "grammar").map((it) => [it.name, it.value]));
}

/** @param {Fields} values A field that is left out is cleared. */
function setFields(values) {
  for (const control of controls) {
    const value = values[control.name] ?? "";
    // A text that is set anew loses its caret and its history of edits.
    if (control.type === "checkbox") control.checked = control.name in values;
    else if (control.value !== value) control.value = value;
  }
}

/**
 * @param {Fields} values
 * @returns {Fields} Those that give a grammar and say how to read it.
 */
function readingOf(values) {
  return Object.fromEntries(Object.entries(values).filter(([name]) => READING_FIELDS.includes(name)));
}

/**
 * Reads a field that holds JSON. A link that was cut short may have broken it.
 * @param {string | undefined} text
 * @returns {Fields}
 */
function unpacked(text) {
  try {
    return Object.fromEntries(Object.entries(JSON.parse(text ?? "")).map(([name, value]) => [name, String(value)]));
  } catch {
    return {};
  }
}

/**
 * Runs something that a browser may refuse, such as a use of its storage.
 * @template T
 * @param {() => T} action
 * @returns {T | null}
 */
function ifAllowed(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

function writeFields() {
  const text = String(new URLSearchParams(fields()));
  ifAllowed(() => history.replaceState(null, "", `#${text}`));
  ifAllowed(() => localStorage.setItem(STORAGE_KEY, text));
  keptAt = performance.now();
}

/** Writes the fields into the address and the storage: at once, or when the pause is over. */
function keepFields() {
  clearTimeout(keepTimer);
  const wait = keptAt + KEEPING_PAUSE - performance.now();
  if (wait > 0) keepTimer = window.setTimeout(writeFields, wait);
  else writeFields();
}

/** @returns {Fields} Those of the link, the server's file, the last visit or the first example. */
function startingFields() {
  const kept = location.hash.slice(1) || (setup.given ?? ifAllowed(() => localStorage.getItem(STORAGE_KEY)));
  return Object.fromEntries(new URLSearchParams(kept ?? setup.examples[0]));
}

/** @returns {Fields | null} After a reload, the fields as they were left. The address may lack the last edit. */
function reloadedFields() {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const kept = visit?.type === "reload" ? ifAllowed(() => sessionStorage.getItem(STORAGE_KEY)) : null;
  return kept ? Object.fromEntries(new URLSearchParams(kept)) : null;
}

window.addEventListener("beforeunload", () => {
  writeFields();
  ifAllowed(() => sessionStorage.removeItem(STORAGE_KEY));
  ifAllowed(() => sessionStorage.setItem(STORAGE_KEY, String(new URLSearchParams(fields()))));
});

/** Shows the settings that are folded away, and the files that the text came from. */
function showSettings() {
  const values = fields();
  const folded = controls.filter((control) => byId("options").contains(control) && control.name in values);
  byId("options-set").textContent = folded.map((control) => {
    const words = [...control.parentElement?.childNodes ?? []].filter((node) => node instanceof Text);
    const label = words.map((node) => node.data).join("").trim();
    return control.type === "checkbox" ? label : `${label}: ${control.value}`;
  }).join(", ");
  const names = [values.filename, ...Object.keys(unpacked(values.siblings))].filter(Boolean);
  Object.assign(byId("file"), { hidden: names.length === 0, textContent: `${names.join(", ")} ×` });
}

/**
 * @param {string} route
 * @param {object} extra What the route needs beside the fields.
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
async function post(route, extra, signal) {
  const values = fields();
  const pinned = unpacked(values.pinned);
  const nested = { siblings: unpacked(values.siblings), pinned: { ...pinned, siblings: unpacked(pinned.siblings) } };
  const response = await ask(route, JSON.stringify({ ...values, ...nested, ...extra }), signal);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * @param {string} text
 * @param {string} [tone]
 */
function tell(text, tone = "") {
  byId("status").replaceChildren(element("span", text, `hint ${tone}`));
  showCode(byId("status"));
}

/**
 * @param {unknown} error
 * @returns {boolean} Whether it only says that a newer request has taken over.
 */
function isAbort(error) {
  return error instanceof DOMException && error.name === "AbortError";
}

/** @param {unknown} error */
function complain(error) {
  if (!isAbort(error)) tell(error instanceof Error ? error.message : String(error), "bad");
}
