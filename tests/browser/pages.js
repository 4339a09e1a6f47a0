// Drives the pages that tests/outside.rs has written, and the editor that it has started.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-component-update"] });
after(() => browser.close());

const editor = `http://${process.env.EDITOR_ADDRESS}/`;
const report = (name) => pathToFileURL(process.env.PAGES + name).href;

/** Runs `drive` on a page, which may raise no error and load nothing from elsewhere. */
async function visit(url, drive, options = {}) {
  const page = await browser.newPage(options);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url.split("#")[0]) || faults.push(request.url()));
  await page.goto(url);
  await drive(page);
  assert.deepEqual(faults, []);
  await page.close();
}

const verdict = (page, text) => page.locator("header .verdict", { hasText: text }).waitFor();

test("the report steps both ways and lights the state and the arc", () => visit(report("sums.html"), async (page) => {
  const shown = async () => ({
    stack: await page.locator("#stack li").allTextContents(),
    lit: await page.locator("#machines .lit").evaluateAll((parts) => parts.map((part) => part.textContent.replace("\u200b", ""))),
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
    await page.fill("[name=filter]", "r499");
    await page.getByText("Showing 1 of 500 rules").waitFor();
    await fits(page);
  }, phone);
});
