/* global document, ask, worker */

// Drives the one-file page from a `file:` address, with the network blocked. tests/page.rs has built
// it, and has written down what the command answers.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { browser } from "./launch.js";

after(() => browser.close());

const address = pathToFileURL(process.env.PAGE).href;
const verdict = (page, text) => page.locator("header .verdict", { hasText: text }).waitFor();

/** Opens a link to the page, which may raise no error and ask for nothing but itself. */
async function visit(fields, drive) {
  const page = await browser.newPage({ offline: true });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(address) || request.url().startsWith("blob:") || faults.push(request.url()));
  await page.goto(`${address}#${new URLSearchParams(fields)}`);
  await drive(page);
  assert.deepEqual(faults, []);
  await page.close();
}

test("its answers are the command's", () => visit({ grammar: "S -> 'a'" }, async (page) => {
  for (const { grammar, said, files } of JSON.parse(readFileSync(process.env.EXPECTED, "utf8"))) {
    await page.locator("#grammar").fill(grammar);
    await page.waitForFunction((text) => document.querySelector("header .verdict")?.textContent === text, said);
    for (const [file, expected] of Object.entries(files)) {
      const made = await page.evaluate(async (body) => (await ask("download", body)).text(), JSON.stringify({ grammar, file }));
      assert.equal(made, expected, `${file} of ${grammar}`);
    }
  }
}));

test("markup in the name of a rule stays text", () => {
  const name = "<img src=x onerror=alert>";
  return visit({ grammar: `${name} ::= ${name} 'a' | 'b'`, input: "b a" }, async (page) => {
    await verdict(page, "not LL(1)");
    assert.match(await page.locator("#rules h3").textContent(), /img src=x onerror=alert/);
    assert.equal(await page.locator("img").count(), 0);
  });
});

test("a job that is out of date is ended, and a new worker answers the next", () => visit({ grammar: "S -> 'a'" }, async (page) => {
  await verdict(page, "LL(1)");
  const ending = await page.evaluate(async () => {
    // This worker never answers, as one in a very long job would not.
    worker.postMessage = () => {};
    const controller = new AbortController();
    const job = ask("analyze", "{}", controller.signal);
    setTimeout(() => controller.abort(), 10);
    return [await job.catch((error) => error.name), worker];
  });
  assert.deepEqual(ending, ["AbortError", null]);
  await page.locator("#grammar").fill("S -> S 'a' | 'b'");
  await verdict(page, "not LL(1)");
}));

test("after a trap the text is intact, and a new worker answers", () => visit({ grammar: "S -> 'a'" }, async (page) => {
  await verdict(page, "LL(1)");
  await page.workers()[0].evaluate("engine.answer = () => { throw new WebAssembly.RuntimeError('unreachable'); }; 0");
  await page.locator("#grammar").fill("S -> S 'a' | 'b'");
  await page.locator("#status", { hasText: "The engine stopped" }).waitFor();
  assert.equal(await page.locator("#grammar").inputValue(), "S -> S 'a' | 'b'");
  await page.locator("#grammar").fill("S -> S 'a' | 'c'");
  await verdict(page, "not LL(1)");
}));
