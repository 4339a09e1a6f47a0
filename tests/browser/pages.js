// Drives the pages that tests/outside.rs has written, and the editor that it has started.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { SUMS, edit, editor, report, texts, verdict, visit } from "./driver.js";
import "./editor.js";

test("the report steps both ways and lights the state and the arc", () => visit(report("sums.html"), async (page) => {
  const shown = async () => ({
    stack: await page.locator("#stack li").allTextContents(),
    lit: await page.locator("#pictures .lit").evaluateAll((parts) => parts.map((part) => part.textContent.replace("\u200b", ""))),
    next: await page.locator("#tape .next").textContent(),
    tree: await page.locator("#tree span").allTextContents(),
  });
  const first = await shown();
  assert.deepEqual(first, { stack: ["0E"], lit: ["T {(, a}", "0E"], next: "a", tree: ["E"] });
  await page.getByRole("button", { name: "Step →" }).click();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await shown(), { stack: ["1F", "0T", "0E"], lit: ["", "1F"], next: "*", tree: ["E", "T", "F", "a"] });
  await page.keyboard.press("ArrowLeft");
  assert.deepEqual((await shown()).lit, ["a", "0F"]);
  await page.keyboard.press("End");
  assert.match(await page.locator("#why").textContent(), /accept/);
  await page.locator("#slider").fill("0");
  assert.deepEqual(await shown(), first);
}));

const press = async (page, ...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

test("the ELR stepper shows items and pointers, and lights the pilot", () => visit(edit({ grammar: SUMS, input: "a*a", method: "elr" }), async (page) => {
  await page.locator("#slider").fill("5");
  assert.deepEqual(await texts(page, "#columns caption"), ["I0", "F I2", "* I6", "F I2"]);
  assert.deepEqual(await texts(page, "#columns .subject td"), ["#1", "(1T) {+, ⊣}", "←#1"]);
  assert.deepEqual(await texts(page, "#columns .source td:nth-child(2)"), ["0T {+, ⊣}", "(1T) {+, ⊣}", "2T {+, ⊣}"]);
  assert.match(await page.locator("#why").textContent(), /^Item #1, 1_T, is final.*handle of 3 symbols/);
  assert.match(await page.locator("#pictures .lit").textContent(), /^I2/);

  await page.selectOption("[name=method]", "slr");
  await page.getByRole("heading", { name: "SLR(1) automaton" }).waitFor();
  await page.locator("#slider").fill("1");
  assert.deepEqual(await texts(page, "#columns .subject td:nth-child(2)"), ["F → a •"]);
  assert.equal(await page.locator("#pictures .lit").count(), 1);
}));

test("Earley's stepper grows the vector, and then reads the tree off it", () => visit(edit({ grammar: "S -> 'a' S 'b' | ε", input: "a b", method: "earley" }), async (page) => {
  const pairs = () => texts(page, "#columns td:nth-child(2)");
  await page.getByRole("button", { name: "Over" }).click();
  assert.deepEqual(await pairs(), ["⟨(0S), 0⟩", "⟨1S, 0⟩"]);
  await press(page, "ArrowRight", "ArrowRight");
  assert.deepEqual(await texts(page, "#columns .subject td"), ["#4", "⟨2S, 0⟩", "shift #2 #3"]);
  assert.deepEqual(await texts(page, "#columns .source td:first-child"), ["#2", "#3"]);
  assert.deepEqual(await texts(page, "#tree span"), []);
  await press(page, "End");
  assert.equal(await page.locator("#columns td", { hasText: "★" }).count(), 5);
  assert.deepEqual(await texts(page, "#tree span"), ["S", "a", "S", "b"]);
}));

test("practice hides every guide set until the answer, by mouse and by keyboard", () => visit(report("sums.html"), async (page) => {
  const guideSets = () => page.locator("#results :is(td, text, p, pre):visible", { hasText: /\{.*\}/ }).filter({ hasNotText: "terminals" }).count();
  assert.ok(await guideSets() > 10);
  await page.getByRole("button", { name: "Practice" }).click();
  await press(page, "ArrowRight");
  assert.equal(await page.locator("#offers button").count(), 0, "0_T has one move");
  await press(page, "ArrowRight");
  assert.equal(await guideSets(), 0);
  assert.equal(await page.locator("#pictures .edge.lit").count(), 0);
  await page.locator("#offers").getByRole("button", { name: "shift (" }).click();
  assert.match(await page.locator("#why").textContent(), /^No: shift \( needs/);
  await press(page, "1");
  assert.match(await page.locator("#why").textContent(), /^Right/);
  assert.deepEqual(await texts(page, "#offers td:nth-child(3)"), ["{a}", "{(}"]);
  assert.equal(await page.locator("#score").textContent(), "1 right, 1 wrong");
  await press(page, "Enter");
  assert.match(await page.locator("#counter").textContent(), /^Step 4 /);
  await press(page, "p");
  assert.ok(await guideSets() > 10);
}));

test("every stepper fits 1366 by 768 beside the editor, and the width of a phone", async () => {
  for (const method of ["deterministic", "table", "elr", "lalr", "earley"]) {
    await visit(edit({ grammar: SUMS, input: "a*(a+a)", method }), async (page) => {
      await page.locator("#slider").fill("8");
      const { height } = await page.locator("#stepper").boundingBox();
      assert.ok(height <= 640, `${method} is ${height} high`);
      await page.setViewportSize({ width: 360, height: 700 });
      assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), method);
    }, { viewport: { width: 1366, height: 768 } });
  }
});

test("ambiguity is drawn as two trees", () => visit(edit({ grammar: "E -> E '+' E | 'n'", input: "n+n+n" }), async (page) => {
  await verdict(page, "not LL(1)");
  for (const section of ["#conflicts", "#parse"]) {
    const trees = await page.locator(`${section} .trees`).first().locator("svg").allTextContents();
    assert.equal(trees.length, 2);
    assert.notEqual(trees[0], trees[1]);
  }
}));

test("a report unfolds its sections for printing, and folds them again", () => visit(report("sums.html"), async (page) => {
  const folded = await page.locator("details:not([open])").count();
  assert.ok(folded > 0);
  await page.evaluate("addEventListener('beforeprint', () => { window.foldedInPrint = document.querySelectorAll('details:not([open])').length; })");
  await page.pdf();
  assert.equal(await page.evaluate("window.foldedInPrint"), 0);
  assert.equal(await page.locator("details:not([open])").count(), folded);
}));

test("markup in a terminal stays text", async () => {
  const check = async (page) => {
    assert.equal(await page.locator("#tape .next").textContent(), "</script><b>");
    assert.equal(await page.locator("b").count(), 0);
  };
  await visit(report("markup.html"), check);
  await visit(`${editor}#${new URLSearchParams({ grammar: "S -> '</script><b>'", input: "</script><b>" })}`, check);
});

test("the editor follows typing into a conflict and out of it, and keeps the text", () => visit(editor, async (page) => {
  await verdict(page, /^LL\(1\)/);
  await page.fill("#input", "a b");
  await page.fill("#grammar", "S -> A | 'a' 'b'\nA -> 'a'");
  await verdict(page, "not LL(1)");
  assert.match(await page.locator("#conflicts").textContent(), /needs 2 tokens/);
  await page.click("#fix");
  await verdict(page, /^LL\(1\)/);
  await page.click("#undo");
  await verdict(page, "not LL(1)");
  await page.fill("#grammar", "S -> A | 'a' 'b'\nA -> ('c'");
  assert.match(await page.locator("#problems .error").first().textContent(), /^2:/);
  await page.locator("#grammar").pressSequentially(")");
  await verdict(page, /^LL\(1\)/);
  await page.getByRole("button", { name: "Step →" }).click();
  assert.equal(await page.locator("#tape .next").textContent(), "b");
  await page.getByRole("button", { name: "← Back" }).click();
  assert.equal(await page.locator("#tape .next").textContent(), "a");
  await page.click("#pilot summary");
  await page.locator("#pilot svg").waitFor();

  const text = await page.inputValue("#grammar");
  await visit(page.url(), async (other) => assert.equal(await other.inputValue("#grammar"), text));
  await page.goto(editor);
  assert.equal(await page.inputValue("#grammar"), text);
  const [download] = await Promise.all([page.waitForEvent("download"), page.selectOption("#downloads", "Grammar")]);
  assert.equal(readFileSync(await download.path(), "utf8"), text);
}));

test("Fix mends productions too, and Undo loses nothing typed after it", () => visit(editor, async (page) => {
  await page.fill("#grammar", "S -> a S | a");
  await page.getByText("As BNF productions the grammar is not LL(1)").waitFor();
  await page.click("#fix");
  await page.locator("#fix:disabled").waitFor();
  const typed = `${await page.inputValue("#grammar")}\n# mine`;
  await page.fill("#grammar", typed);
  await page.getByRole("button", { name: "Undo" }).click();
  assert.equal(await page.inputValue("#grammar"), "S -> a S | a");
  await page.getByRole("button", { name: "Redo" }).click();
  assert.equal(await page.inputValue("#grammar"), typed);
}));

test("the menus for symbols and machines change the reading", () => visit(editor, async (page) => {
  await page.fill("#grammar", "S -> ab | ba");
  await page.click("#options summary");
  await page.selectOption("[name=symbols]", "letters");
  await page.getByText("terminals {a, b}").waitFor();
  await page.fill("#grammar", "S -> ('a' | A 'b')*\nA -> 'a'");
  await page.selectOption("[name=machines]", "non-reentrant");
  await verdict(page, "2 conflicts");
}));

test("a grammar of 500 rules is usable, also at phone width", async () => {
  const phone = { viewport: { width: 360, height: 700 } };
  const fits = async (page) => assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
  await visit(report("large.html"), async (page) => {
    assert.equal(await page.locator(".rule svg").count(), 1000);
    await fits(page);
  }, phone);
  await visit(editor, async (page) => {
    await page.fill("#grammar", readFileSync(`${process.env.PAGES}large.ebnf`, "utf8"));
    await page.click("#options summary");
    await page.fill("[name=filter]", "r499");
    await page.getByText("Showing 1 of 500 rules").waitFor();
    await fits(page);
  }, phone);
});
