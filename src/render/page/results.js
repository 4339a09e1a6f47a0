/* global byId, element, showCode, startStepper, story, current, post, complain, problems, placesOf, selectSource */
/* exported showResults, markStale */

// The sections that the engine writes, and the way from a move or a conflict back to its source.

/** Each part of the page as the engine last wrote it. @type {Map<string, string>} */
const writtenParts = new Map();
/** Whether the user has each section open. The classes need every LR automaton, so they wait. @type {Record<string, boolean>} */
const opened = { classes: false };

/**
 * @param {string} key
 * @param {Element} fresh
 * @returns {boolean} Whether it differs from what was last written under that key.
 */
function isChanged(key, fresh) {
  const html = fresh.outerHTML;
  const old = writtenParts.get(key);
  writtenParts.set(key, html);
  return html !== old;
}

/**
 * Turns the contents of a heading or a cell into a button.
 * @param {Element} holder
 * @param {() => void} act
 */
function linkToSource(holder, act) {
  const button = element("button", "", "link");
  button.title = "Select it in the grammar";
  button.append(...holder.childNodes);
  button.addEventListener("click", act);
  holder.append(button);
}

/**
 * @param {string[]} keys Those of moves, or the key or the name of a state.
 * @param {string} label One move of that state; all of them if it is empty.
 */
function selectMoves(keys, label) {
  if (byId("results").classList.contains("stale")) return;
  // The focus stays, so that the keys go on driving the stepper.
  post("places", { keys, label }).then((response) => response.json()).then((places) => selectSource(places, false)).catch(complain);
}

/** @param {Element} section */
function linkConflicts(section) {
  let title = "";
  // Places shift with each edit, so they are looked up at the click.
  const select = (/** @type {string} */ message, label = "") => () => {
    const problem = problems.find((it) => it.message === message);
    if (!problem) return;
    const moves = problem.related.filter(([, own]) => own === label).map(([place]) => place);
    selectSource(label ? moves : placesOf(problem), true);
  };
  for (const part of section.querySelectorAll("h3, td:first-child")) {
    const text = part.textContent ?? "";
    if (part.matches("h3")) title = text;
    const problem = problems.find((it) => it.message === title);
    if (problem && part.matches("h3")) linkToSource(part, select(title));
    else if (problem?.related.some(([, label]) => label === text)) linkToSource(part, select(title, text));
  }
}

/** @param {Element} section */
function linkGuides(section) {
  for (const { cells } of /** @type {NodeListOf<HTMLTableRowElement>} */ (section.querySelectorAll("tbody tr"))) {
    const state = [...cells[0].childNodes].map((node) => node.textContent).join("_");
    const label = cells[1].textContent ?? "";
    linkToSource(cells[1], () => selectMoves([state], label));
  }
}

/**
 * A rule out of view is not laid out. Each takes the height of the one that it replaces, so that
 * the page does not jump while the user types.
 * @param {Element} old
 * @param {Element} fresh
 */
function keepHeights(old, fresh) {
  const heights = [...old.querySelectorAll("article")].map((rule) => rule.offsetHeight);
  for (const [index, rule] of fresh.querySelectorAll("article").entries()) {
    if (heights[index]) rule.style.containIntrinsicHeight = `auto ${heights[index]}px`;
  }
}

/**
 * A part that has not changed is kept, with its scrolling and its focus.
 * @param {Element} fresh
 * @returns {Element}
 */
function updatedPart(fresh) {
  const old = document.getElementById(fresh.id);
  if (!isChanged(fresh.id, fresh) && old) return old;
  if (fresh.id in opened) fresh.toggleAttribute("open", opened[fresh.id]);
  showCode(fresh);
  if (fresh.id === "conflicts") linkConflicts(fresh);
  if (fresh.id === "guides") linkGuides(fresh);
  if (old) keepHeights(old, fresh);
  const hadFocus = old?.contains(document.activeElement);
  old?.replaceWith(fresh);
  if (hadFocus) fresh.querySelector("summary")?.focus({ preventScroll: true });
  return fresh;
}

/** @param {string} html */
function showResults(html) {
  const [header, ...fresh] = Object.assign(document.createElement("template"), { innerHTML: html }).content.children;
  const [verdict, contents] = header.children;
  if (isChanged("verdict", verdict)) byId("answer").replaceChildren(verdict);
  if (isChanged("contents", contents)) byId("contents").replaceChildren(...contents.children);
  const parts = fresh.map(updatedPart);
  const holder = byId("parts");
  for (const old of [...holder.children]) {
    if (!parts.includes(old)) old.remove();
  }
  for (const [index, part] of parts.entries()) {
    if (holder.children[index] !== part) holder.insertBefore(part, holder.children[index] ?? null);
  }
  startStepper();
}

/**
 * The last results stay while a rule is half typed.
 * @param {boolean} isStale
 */
function markStale(isStale) {
  byId("results").classList.toggle("stale", isStale);
}

byId("results").addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target);
  const drawn = target.closest("[data-keys]")?.getAttribute("data-keys");
  // In practice, a click on an offer is an answer.
  const offer = target.matches("td") ? target.closest("#offers tr") : null;
  if (drawn) selectMoves(drawn.split(" "), "");
  else if (offer && story) selectMoves(story.frames[current].lit, offer.children[1].textContent ?? "");
});
