// The browser that the tests share, and the pages that tests/outside.rs has made for them.

import assert from "node:assert/strict";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

import { browser } from "./launch.js";

after(() => browser.close());

export const editor = `http://${process.env.EDITOR_ADDRESS}/`;
export const edit = (fields) => `${editor}#${new URLSearchParams(fields)}`;
export const report = (name) => pathToFileURL(process.env.PAGES + name).href;
export const SUMS = "E -> T ('+' T)*\nT -> F ('*' F)*\nF -> 'a' | '(' E ')'";

/** Runs `drive` on a page, which may raise no error and load nothing from elsewhere. */
export async function visit(url, drive, options = {}) {
  const page = await browser.newPage(options);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  // A job that the engine refuses is an answer like any other.
  page.on("console", (message) => message.type() === "error" && !message.text().includes("status of 422") && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url.split("#")[0]) || faults.push(request.url()));
  await page.goto(url);
  await drive(page);
  assert.deepEqual(faults, []);
  await page.close();
}

export const verdict = (page, text) => page.locator("header .verdict", { hasText: text }).waitFor();
export const texts = (page, selector) => page.locator(selector).allTextContents();
