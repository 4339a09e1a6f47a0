/* global ask, byId, element, showCode */
/* exported setup, fields, setFields, field, keepFields, startingFields, readingOf, post, tell, complain, showSettings */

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
const READING_FIELDS = ["grammar", "filename", "siblings", "notation", "symbols", "empty", "terminal", "start"];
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
    if (control.type === "checkbox") control.checked = control.name in values;
    else control.value = values[control.name] ?? "";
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

function keepFields() {
  const text = String(new URLSearchParams(fields()));
  // A browser may refuse either place, and the other still holds the text.
  for (const keep of [() => history.replaceState(null, "", `#${text}`), () => localStorage.setItem(STORAGE_KEY, text)]) {
    try {
      keep();
    } catch {
      continue;
    }
  }
}

/** @returns {Fields} Those of the link, the server's file, the last visit or the first example. */
function startingFields() {
  try {
    const kept = location.hash.slice(1) || (setup.given ?? localStorage.getItem(STORAGE_KEY));
    return Object.fromEntries(new URLSearchParams(kept ?? setup.examples[0]));
  } catch {
    return setup.examples[0];
  }
}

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
