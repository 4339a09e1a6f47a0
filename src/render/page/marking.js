/* global byId, element, field, unpacked, keepFields, post, complain, changed, picture */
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

/**
 * The bare machines, which name the states, and the questions.
 * @param {AbortSignal} signal
 * @returns {Promise<Node[]>}
 */
async function exerciseSheet(signal) {
  /** @type {string[]} */
  const questions = await (await post("questions", {}, signal)).json();
  const machines = await post("download", { file: "network.svg", bare: true, filtered: true }, signal)
    .then(async (response) => picture(await response.text(), "The machines"), (error) => element("p", error.message, "note"));
  const sheet = element("div", "", "sheet-of-questions");
  sheet.append(questionTable(questions.slice(0, MOST_QUESTIONS)), machines);
  byId("marks").textContent = "";
  if (questions.length <= MOST_QUESTIONS) return [sheet];
  return [sheet, element("p", `The first ${MOST_QUESTIONS} of ${questions.length} questions.`, "note")];
}

/**
 * What is wrong with an answer stays folded, so that it can be tried again first.
 * @param {CellMark} mark
 * @returns {HTMLElement}
 */
function markElement({ right, summary, reasons }) {
  if (right === null) return element("span", `Not read: ${summary}`, "warning");
  if (right) return element("span", "✓ right", "good");
  const why = element("details", "");
  why.append(element("summary", "✗ wrong: why?", "bad"), element("p", summary.replace(/^wrong:? ?/, "")));
  for (const { claim, steps } of reasons) {
    why.append(element("p", `${claim}:`));
    why.appendChild(element("ul", "")).append(...steps.map((step) => element("li", step)));
  }
  return why;
}

async function markCells() {
  const cells = filledCells();
  const typed = typedCells();
  /** @type {CellMark[]} */
  const marks = await (await post("mark", { cells: typed })).json();
  for (const [index, cell] of cells.entries()) {
    if (cell.value === typed[index][1]) cell.closest("tr")?.cells[2].replaceChildren(markElement(marks[index]));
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
  cell.closest("tr")?.cells[2].replaceChildren();
  field("answers").value = JSON.stringify({ ...unpacked(field("answers").value), [cell.dataset.question ?? ""]: cell.value });
  keepFields();
});
byId("exercise").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) markCells().catch(complain);
});
