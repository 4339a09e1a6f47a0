/* global byId, element, field, fields, readingOf, unpacked, keepFields, post, complain, changed, picture */
/* exported exerciseSheet, typedCells, showConcealment */

// The exercise: a table to type sets into, and their marks.

/** @typedef {{right: boolean | null, summary: string, reasons: {claim: string, steps: string[]}[]}} CellMark */

const MOST_QUESTIONS = 300;

/** @returns {HTMLInputElement[]} The cells that hold an answer. */
function filledCells() {
  return [...byId("exercise").querySelectorAll("input")].filter((cell) => cell.value.trim());
}

/** @returns {[question: string, answer: string][]} */
function typedCells() {
  return filledCells().map((cell) => [cell.dataset.question ?? "", cell.value]);
}

/**
 * @param {string[]} questions
 * @returns {HTMLElement}
 */
function questionTable(questions) {
  const answers = unpacked(field("answers").value);
  const table = document.createElement("table");
  table.createTHead().insertRow().append(...["Question", "Your answer", "Mark"].map((title) => element("th", title)));
  const body = table.createTBody();
  for (const question of questions) {
    const cell = Object.assign(document.createElement("input"), { value: answers[question] ?? "", size: 22, spellcheck: false });
    Object.assign(cell, { autocapitalize: "off", ariaLabel: question, placeholder: question === "LL(1)" ? "yes or no" : "" });
    cell.dataset.question = question;
    const row = body.insertRow();
    row.append(Object.assign(element("th", question), { scope: "row" }));
    row.insertCell().append(cell);
    row.insertCell();
  }
  return table;
}

/** The sheet on the page, and the fields that it was made from. */
let shownSheet = { nodes: /** @type {Node[]} */ ([]), key: "" };

/** @returns {string} */
function sheetKey() {
  const values = fields();
  return JSON.stringify([readingOf(values), values.machines, values.filter, values.answers]);
}

/**
 * The questions, and the bare machines that name the states. Marks last until the grammar changes.
 * @param {AbortSignal} signal
 * @returns {Promise<Node[]>}
 */
async function exerciseSheet(signal) {
  if (shownSheet.key === sheetKey()) return shownSheet.nodes;
  /** @type {string[]} */
  const questions = await (await post("questions", {}, signal)).json();
  const machines = await post("download", { file: "network.svg", bare: true, filtered: true }, signal)
    .then(async (response) => picture(await response.text(), "The machines"), (error) => element("p", error.message, "note"));
  signal.throwIfAborted();
  const nodes = [element("div", "", "sheet-of-questions")];
  nodes[0].append(questionTable(questions.slice(0, MOST_QUESTIONS)), machines);
  if (questions.length > MOST_QUESTIONS) nodes.push(element("p", `The first ${MOST_QUESTIONS} of ${questions.length} questions.`, "note"));
  byId("marks").textContent = "";
  shownSheet = { nodes, key: sheetKey() };
  return nodes;
}

/**
 * A row that says what is wrong with an answer.
 * @param {CellMark} mark
 * @returns {HTMLElement}
 */
function reasonRow({ summary, reasons }) {
  const row = Object.assign(document.createElement("tr"), { className: "reasons" });
  const cell = Object.assign(row.insertCell(), { colSpan: 3 });
  cell.append(element("p", summary.replace(/^wrong:? ?/, ""), "bad"));
  for (const { claim, steps } of reasons) {
    cell.append(element("p", `${claim}:`));
    cell.appendChild(element("ul", "")).append(...steps.map((step) => element("li", step)));
  }
  return row;
}

/**
 * The reasons for a wrong answer stay folded, so that it can be tried again first.
 * @param {HTMLInputElement} cell
 * @param {CellMark | null} mark Without one, the old mark is only taken away.
 */
function showMark(cell, mark) {
  const row = /** @type {HTMLTableRowElement} */ (cell.closest("tr"));
  if (row.nextElementSibling?.matches(".reasons")) row.nextElementSibling.remove();
  row.cells[2].replaceChildren();
  if (!mark) return;
  if (mark.right) return row.cells[2].append(element("span", "✓ right", "good"));
  const reasons = reasonRow(mark);
  row.after(reasons);
  if (mark.right === null) return row.cells[2].append(element("span", "not read", "warning"));
  const button = row.cells[2].appendChild(element("button", "✗ wrong: why?", "link bad"));
  const fold = () => {
    button.ariaExpanded = String(!reasons.toggleAttribute("hidden"));
  };
  fold();
  button.addEventListener("click", fold);
}

async function markCells() {
  const cells = filledCells();
  const typed = typedCells();
  /** @type {CellMark[]} */
  const marks = await (await post("mark", { cells: typed })).json();
  for (const [index, cell] of cells.entries()) {
    if (cell.value === typed[index][1]) showMark(cell, marks[index]);
  }
  const blank = byId("exercise").querySelectorAll("input").length - cells.length;
  const score = `${marks.filter((mark) => mark.right).length} of ${marks.length} right`;
  byId("marks").textContent = blank > 0 ? `${score}, ${blank} not answered` : score;
}

/** While the answers are hidden, the page has the grammar and the exercise alone. */
function showConcealment() {
  const isConcealed = Boolean(field("exercise").value);
  document.body.classList.toggle("concealed", isConcealed);
  byId("conceal").textContent = isConcealed ? "Show the answers" : "Hide the answers";
  if (isConcealed) byId("exercise").toggleAttribute("open", true);
}

byId("conceal").addEventListener("click", () => {
  field("exercise").value = field("exercise").value ? "" : "on";
  changed();
  byId("exercise").scrollIntoView();
});
byId("mark").addEventListener("click", () => markCells().catch(complain));
byId("exercise").addEventListener("input", (event) => {
  const cell = /** @type {HTMLInputElement} */ (event.target);
  showMark(cell, null);
  const isUpToDate = shownSheet.key === sheetKey();
  field("answers").value = JSON.stringify({ ...unpacked(field("answers").value), [cell.dataset.question ?? ""]: cell.value });
  if (isUpToDate) shownSheet.key = sheetKey();
  keepFields();
});
byId("exercise").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) markCells().catch(complain);
});
