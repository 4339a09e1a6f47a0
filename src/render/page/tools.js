/* global byId, element, showCode, setup, fields, field, readingOf, unpacked, post, isAbort, complain, download */
/* global exerciseSheet, typedCells, changed, takeRewritten */
/* exported refreshTools, stopTools, showPinned */

// The sections that have controls of their own. Each asks for its result only while it is open,
// and after the verdict has come, so that a slow one delays nothing else.

/**
 * @typedef {object} Tool
 * @property {() => string} stem The name of its files, without an extension.
 * @property {() => object} extra What its controls add to a request.
 * @property {(signal: AbortSignal, tool: Tool) => Promise<Node[]>} result
 */

/**
 * @param {string} id
 * @returns {HTMLInputElement}
 */
function control(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * @param {string} html What the engine has written, with the user's text escaped.
 * @returns {Node[]}
 */
function fragment(html) {
  return [...Object.assign(element("div", ""), { innerHTML: html }).childNodes];
}

/**
 * @param {string} svg A whole file.
 * @param {string} description
 * @returns {HTMLElement}
 */
function picture(svg, description) {
  const figure = Object.assign(element("figure", "", "scroll"), { tabIndex: 0, innerHTML: svg });
  const drawing = /** @type {SVGSVGElement} */ (figure.firstElementChild);
  // The page has the style already, and paper of its own.
  for (const part of drawing.querySelectorAll(":scope > style, :scope > rect")) part.remove();
  Object.assign(drawing, { role: "img", ariaLabel: description });
  drawing.style.setProperty("--natural", `${drawing.getAttribute("width")}px`);
  return figure;
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
function listing(text) {
  return Object.assign(element("pre", text), { tabIndex: 0 });
}

/**
 * @param {Tool} tool
 * @param {string} extension
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
async function toolFile(tool, extension, signal) {
  return (await post("download", { ...tool.extra(), file: `${tool.stem()}.${extension}` }, signal)).text();
}

/** @returns {object} */
function rewriteSteps() {
  const steps = [.../** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll("[data-step]"))];
  return { rewrite: Object.fromEntries(steps.map((it) => [it.dataset.step, it.type === "checkbox" ? it.checked : it.value])) };
}

/** Each under the id of its section. @type {Record<string, Tool>} */
const TOOLS = {
  drawing: {
    stem: () => control("kind").value,
    extra: () => ({ bare: control("bare").checked, filtered: true }),
    result: async (signal, tool) => [picture(await toolFile(tool, "svg", signal), `Picture: ${tool.stem()}`)],
  },
  "lr-tables": {
    stem: () => `${control("lr-method").value}-table`,
    extra: () => ({}),
    result: async (signal, tool) => fragment(await toolFile(tool, "html", signal)),
  },
  exercise: { stem: () => "marks", extra: () => ({ cells: typedCells() }), result: exerciseSheet },
  compare: {
    stem: () => "comparison",
    extra: () => ({}),
    result: async (signal, tool) => (field("pinned").value ? fragment(await toolFile(tool, "html", signal)) : []),
  },
  rewrite: {
    stem: () => "rewritten",
    extra: rewriteSteps,
    result: async (signal) => {
      const { grammar, steps } = await (await post("rewrite", rewriteSteps(), signal)).json();
      return [listing(grammar), element("p", steps.join("\n"), "account")];
    },
  },
  generate: {
    stem: () => "parser",
    extra: () => ({ language: control("language").value }),
    result: async (signal, tool) => [listing(await toolFile(tool, "txt", signal))],
  },
};

/** The request that each tool has under way. @type {Map<string, AbortController>} */
const toolRequests = new Map();

/** @param {string} id */
async function refreshTool(id) {
  toolRequests.get(id)?.abort();
  if (!byId(id).hasAttribute("open")) return;
  const request = new AbortController();
  toolRequests.set(id, request);
  const output = /** @type {HTMLElement} */ (byId(id).querySelector(".output"));
  output.ariaBusy = "true";
  const result = await TOOLS[id].result(request.signal, TOOLS[id]).catch((error) => {
    return isAbort(error) ? [] : [element("p", error.message, "refusal bad")];
  });
  if (request.signal.aborted) return;
  if (result[0] !== output.firstChild) output.replaceChildren(...result);
  output.ariaBusy = "false";
  showCode(output);
}

function refreshTools() {
  for (const id of Object.keys(TOOLS)) refreshTool(id);
}

function stopTools() {
  for (const request of toolRequests.values()) request.abort();
}

/**
 * @param {string} id
 * @param {string} extension
 */
function saveResult(id, extension) {
  const tool = TOOLS[id];
  const language = setup.languages.find(([name]) => name === control("language").value);
  const own = id === "generate" && extension === "txt" ? language?.[1] : extension;
  download(`${tool.stem()}.${extension}`, tool.extra(), `${tool.stem()}.${own}`).catch(complain);
}

function showPinned() {
  const text = unpacked(field("pinned").value).grammar;
  for (const part of [byId("pinned"), byId("unpin"), byId("compare").querySelector(".files")]) {
    part?.toggleAttribute("hidden", text === undefined);
  }
  byId("pinned-text").textContent = text ?? "";
}

for (const id of Object.keys(TOOLS)) {
  const section = byId(id);
  const entry = byId("tool-list").appendChild(element("button", section.querySelector("h2")?.textContent ?? ""));
  entry.dataset.show = id;
  section.addEventListener("toggle", () => refreshTool(id));
  section.querySelector(".bar")?.addEventListener("input", () => refreshTool(id));
  section.addEventListener("click", (event) => {
    const extension = /** @type {HTMLElement} */ (event.target).dataset.save;
    if (extension) saveResult(id, extension);
  });
}
byId("kind").addEventListener("input", () => {
  for (const button of byId("drawing").querySelectorAll("[data-save=tex], [data-save=dot]")) {
    button.toggleAttribute("disabled", control("kind").value === "railroad");
  }
});
byId("pin").addEventListener("click", () => {
  field("pinned").value = JSON.stringify(readingOf(fields()));
  changed();
});
byId("unpin").addEventListener("click", () => {
  field("pinned").value = "";
  changed();
  byId("pin").focus();
});
byId("use").addEventListener("click", () => takeRewritten("rewrite", rewriteSteps()).catch(complain));
