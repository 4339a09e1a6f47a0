/* global document, ask, MutationObserver */

// For the benchmark: how soon the one-file page is ready, and how soon it answers an edit.
// Usage: node latency.js PAGE GRAMMAR

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

import { browser } from "./launch.js";

const [file, grammarFile] = process.argv.slice(2);
const grammar = readFileSync(grammarFile, "utf8");
const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1].toFixed(0);

const [starts, answers, updates] = [[], [], []];
for (let round = 0; round < 5; round += 1) {
  const page = await browser.newPage({ offline: true });
  await page.goto(`${pathToFileURL(file).href}#${new URLSearchParams({ grammar })}`);
  starts.push(await (await page.waitForFunction(() => document.querySelector("header .verdict") && performance.now())).jsonValue());
  for (let edit = 0; edit < 5; edit += 1) {
    answers.push(await page.evaluate(async (body) => {
      const started = performance.now();
      await (await ask("analyze", body)).json();
      return performance.now() - started;
    }, JSON.stringify({ grammar: grammar.replace("'.'", `'stop${edit}'`) })));
    updates.push(await page.evaluate((text) => new Promise((resolve) => {
      const started = performance.now();
      new MutationObserver(() => resolve(performance.now() - started)).observe(document.getElementById("parts"), { childList: true, subtree: true });
      Object.assign(document.getElementById("grammar"), { value: text }).dispatchEvent(new Event("input", { bubbles: true }));
    }), grammar.replace("'.'", `'halt${edit}'`)));
  }
  await page.close();
}
await browser.close();
console.log(`| From opening the file to the first verdict | ${median(starts)} ms |`);
console.log(`| The engine's answer to an edit | ${median(answers)} ms |`);
console.log(`| From a key to the new results, with the pause for typing | ${median(updates)} ms |`);
