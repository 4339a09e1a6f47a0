// What the editor adds to a report: the coloured text, its tools, its files and its links.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import axe from "axe-core";

import { SUMS, edit, editor, report, texts, verdict, visit } from "./driver.js";

const LAPTOP = { viewport: { width: 1366, height: 768 } };
const LEFT_RECURSIVE = "E -> E '+' T | T\nT -> 'a' | '(' E ')'";

const section = (page, name) => page.locator("nav").getByRole("button", { name, exact: true }).click();
const selection = (page) => page.locator("#grammar").evaluate((area) => [area.selectionStart, area.selectionEnd]);
const picked = (page, text) => page.locator("#paint .is-picked", { hasText: text }).first().waitFor();
const upload = (name, buffer) => ({ name, mimeType: "application/octet-stream", buffer });

async function saved(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("a link and a stored text of release 9fd40e5 open whole", async () => {
  const written = "grammar=%23+%E6%96%87%E6%B3%95%0AS+-%3E+A+%27x%27+%7C+%CE%B5%0AA+-%3E+%28%27a%27+%27%2B%27+%7C+%27a%27+%27%26%27%29*"
    + "&input=a+%2B+a+%26&method=deterministic&k=2&greedy=on&notation=ebnf&symbols=words&machines=non-reentrant&start=A&filter=A";
  const check = async (page) => {
    await verdict(page, "LL(1) (leaving out 1 unreachable rule)");
    assert.equal(await page.locator("#parse .verdict").textContent(), "accepted by the deterministic recognizer");
    assert.equal(await page.inputValue("#grammar"), "# 文法\nS -> A 'x' | ε\nA -> ('a' '+' | 'a' '&')*");
    assert.equal(new URL(page.url()).hash, `#${written}`);
    assert.equal(await page.evaluate("localStorage.getItem('ebnet')"), written);
    assert.match(await page.locator("#options-set").textContent(), /^k: 2, greedy, Notation: ebnf/);
  };
  await visit(`${editor}#${written}`, check);
  const origins = [{ origin: new URL(editor).origin, localStorage: [{ name: "ebnet", value: written }] }];
  await visit(editor, check, { storageState: { cookies: [], origins } });
});

test("a rule named like an image stays text in every section", async () => {
  const name = "<img src=x onerror=alert(1)>";
  const grammar = `${name} ::= "a" | "a" ${name} | <b>\n<b> ::= "a" "x" | "y"`;
  const pinned = JSON.stringify({ grammar: `S -> '${name}'`, filename: name });
  await visit(edit({ grammar, input: name, filename: name, pinned, answers: JSON.stringify({ Nullable: name }), greedy: "on" }), async (page) => {
    await verdict(page, "not LL(1)");
    assert.match(await page.locator(".rule h3").first().textContent(), /^img src=x onerror=alert\(1\)/);
    await openEverything(page);
    await page.click("#mark");
    await page.getByText("0 of 1 right").waitFor();
    assert.match(await page.locator("#compare .verdict").textContent(), /a different language from the pinned <img/);
    assert.equal(await page.locator("img, b").count(), 0);
  });
});

test("the text is coloured as it was read, and at once while typing", () => visit(edit({ grammar: "# 𝑆 →\nS -> 'é' S b | ε" }), async (page) => {
  await verdict(page, "LL(1)");
  const colours = () => Promise.all(["comment", "definition", "rule", "terminal", "operator", "empty"].map((role) => texts(page, `#paint .is-${role}`)));
  const expected = [["# 𝑆 →"], ["S"], ["S"], ["'é'", "b"], ["->", "|"], ["ε"]];
  assert.deepEqual(await colours(), expected);
  await page.route("**/analyze", () => {});
  await page.locator("#grammar").pressSequentially("\n  ");
  assert.equal(await page.locator("#paint").textContent(), await page.inputValue("#grammar"));
  assert.deepEqual(await colours(), expected);
}));

test("one click takes the other reading of a doubt, and Undo takes it back", () => visit(edit({ grammar: "S -> A a\nA -> a | e" }), async (page) => {
  await verdict(page, /^LL\(1\) if/);
  assert.deepEqual(await texts(page, "#paint .is-warning"), ["e"]);
  await page.getByRole("button", { name: "Take the other reading" }).click();
  await verdict(page, /^not LL\(1\)/);
  assert.deepEqual(await texts(page, "#paint .is-empty"), ["e"]);
  assert.equal(await page.locator("#options-set").textContent(), "Empty string: e");
  await page.click("#undo");
  await verdict(page, /^LL\(1\) if/);
}));

test("a click on a conflict or a move selects its source", async () => {
  const grammar = "# 𝑆\nS -> A | 'a' 'b'\nA -> 'a' 'c'";
  const place = (text) => [grammar.indexOf(text), grammar.indexOf(text) + text.length];
  await visit(edit({ grammar, input: "a c" }), async (page) => {
    await page.locator("#conflicts").getByRole("button", { name: "shift a" }).click();
    assert.deepEqual(await selection(page), place("'a'"));
    assert.deepEqual(await texts(page, "#paint .is-conflict"), ["A", "'a'"]);
    await page.locator("#conflicts h3 button").click();
    assert.deepEqual(await selection(page), place("A"));
    await page.locator(".rule .edge text", { hasText: /^c$/ }).click();
    await picked(page, "'c'");
    assert.deepEqual(await selection(page), place("'c'"));
    await page.locator("#offers td", { hasText: "call A" }).click();
    await picked(page, /^A$/);
    await section(page, "Guide sets");
    await page.locator("#guides").getByRole("button", { name: "shift b" }).press("Enter");
    await picked(page, "'b'");
  });
});

test("an example starts at its top and at step 1, with the whole stepper in view", () => visit(editor, async (page) => {
  await page.selectOption("#examples", "PL/0");
  await page.getByText("axiom program").waitFor();
  await page.locator("#slider").fill("9");
  await page.locator("#grammar").evaluate((area) => area.scrollTo(40, 40));
  await section(page, "Sets");
  assert.equal((await page.locator("header").boundingBox()).y, 0, "the verdict and the navigation stay in view");
  await page.selectOption("#examples", "JSON");
  await page.getByText("axiom program").waitFor({ state: "detached" });
  assert.match(await page.locator("#counter").textContent(), /^Step 1 /);
  assert.deepEqual(await page.evaluate("[scrollY, grammar.scrollTop, grammar.scrollLeft]"), [0, 0, 0]);
  for (const part of ["#tape", "#memory", "#pictures .pane:visible", "#growth"]) {
    const { y, height } = await page.locator(part).boundingBox();
    assert.ok(y + height <= 768, `${part} ends at ${y + height}`);
  }
}, LAPTOP));

test("a closed section is not computed until it is opened", () => visit(edit({ grammar: SUMS }), async (page) => {
  await page.click("#rules summary");
  await page.fill("#grammar", LEFT_RECURSIVE);
  await verdict(page, "not LL(1)");
  assert.equal(await page.locator("#rules svg, #classes table").count(), 0);
  await section(page, "Rules");
  await page.locator("#rules svg").first().waitFor();
  await section(page, "Classes");
  await page.locator("#classes").getByText("LALR(1)").first().waitFor();
}));

test("sets are marked while the answers are hidden", () => visit(edit({ grammar: LEFT_RECURSIVE, exercise: "on" }), async (page) => {
  await page.getByLabel("First(E)").fill("(, a");
  await page.getByLabel("Follow(T)").fill("+, $, a");
  await page.keyboard.press("Enter");
  await page.getByText("1 of 2 right").waitFor();
  assert.equal(await page.locator(":is(.verdict, #sets, #problems li):visible").count(), 0);
  assert.equal(await page.locator("#exercise svg", { hasText: "{" }).count(), 0);
  assert.equal(await page.getByText("missing {)}, extra {a}").isVisible(), false);
  await page.getByRole("button", { name: "wrong: why?" }).click();
  await page.getByText("missing {)}, extra {a}").waitFor();
  await page.reload();
  assert.equal(await page.getByLabel("Follow(T)").inputValue(), "+, $, a");
  await page.getByRole("button", { name: "Show the answers" }).click();
  await verdict(page, "not LL(1)");
}));

test("a rewritten grammar is compared with the pinned one", () => visit(edit({ grammar: LEFT_RECURSIVE }), async (page) => {
  await section(page, "Compare");
  await page.click("#pin");
  await section(page, "Rewrite");
  await page.getByLabel("Remove left recursion").check();
  await page.getByLabel("Write as").selectOption("iso");
  await page.locator("#rewrite pre", { hasText: /^E = T, \{/ }).waitFor();
  await page.getByRole("button", { name: "Put it in the editor" }).click();
  await verdict(page, /^LL\(1\)/);
  await page.locator("#compare .output[aria-busy=false]", { hasText: "the same language" }).waitFor();
  await page.fill("#grammar", "E -> T ['+' T]\nT -> 'a' | '(' E ')'");
  await page.getByText("Only in the pinned grammar: a + a + a").waitFor();
}));

test("every picture is shown and saved, and so is a parser", () => visit(edit({ grammar: SUMS }), async (page) => {
  const save = (id, name) => saved(page, () => page.locator(id).getByRole("button", { name }).click());
  await section(page, "Pictures");
  const seen = new Set();
  for (const kind of ["network", "syntax", "railroad", "calls", "pcfg", "pilot", "compact-pilot"]) {
    await page.selectOption("#kind", kind);
    const drawing = page.getByRole("img", { name: `Picture: ${kind}`, exact: true });
    seen.add(await drawing.innerHTML());
    const { name, bytes } = await save("#drawing", "PNG");
    assert.deepEqual([name, bytes.toString("latin1", 1, 4)], [`${kind}.png`, "PNG"]);
    assert.equal(bytes.readUInt32BE(16), 2 * await drawing.getAttribute("width"));
  }
  assert.equal(seen.size, 7);
  await page.selectOption("#kind", "pcfg");
  assert.match(String((await save("#drawing", "SVG")).bytes), /⊣/);
  await page.check("#bare");
  assert.doesNotMatch(String((await save("#drawing", "SVG")).bytes), /⊣/);

  await section(page, "Generate");
  await page.selectOption("#language", "python");
  await page.locator("#generate pre", { hasText: "def " }).waitFor();
  const { name, bytes } = await save("#generate", "Source");
  assert.deepEqual([name, String(bytes)], ["parser.py", await page.locator("#generate pre").textContent()]);
}));

test("files are opened and dropped in any encoding, with their siblings", () => visit(editor, async (page) => {
  await page.setInputFiles("#chooser", [
    upload("L.g4", Buffer.from("lexer grammar L;\nWORD : 'é'+ ;", "latin1")),
    upload("P.g4", Buffer.from("\uFEFFparser grammar P;\r\noptions { tokenVocab = L; }\r\ns : WORD ;", "utf16le")),
  ]);
  await page.getByText("P.g4, L.g4").waitFor();
  assert.equal(await page.inputValue("#grammar"), "parser grammar P;\noptions { tokenVocab = L; }\ns : WORD ;");
  await page.fill("#input", "éé");
  await page.reload();
  await page.getByText("accepted by").waitFor();
  assert.equal((await saved(page, () => page.selectOption("#downloads", "Grammar"))).name, "P.g4");

  const drop = async (bytes, name) => {
    const dataTransfer = await page.evaluateHandle(`(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array([${[...bytes]}])], "${name}"));
      return transfer;
    })()`);
    await page.dispatchEvent("main", "drop", { dataTransfer });
  };
  await drop(Buffer.from(LEFT_RECURSIVE), "sums.ebnf");
  await verdict(page, "left recursion");
  await drop([0x89, 0, 1, 2, 0, 0, 0, 3], "photo.png");
  await page.locator("#status", { hasText: "photo.png" }).waitFor();
  assert.equal(await page.inputValue("#grammar"), LEFT_RECURSIVE);
}));

test("a hint shows a command as code", () => visit(report("large.html"), async (page) => {
  assert.equal(await page.locator("#guides p").textContent(), "Too large for this page: ebnet net prints it.");
  assert.equal(await page.locator("#guides code").textContent(), "ebnet net");
}));

async function openEverything(page) {
  for (const button of await page.locator("nav button").all()) await button.click();
  for (const filled of ["#pilot svg", "#generate .output > *", "#exercise input"]) await page.locator(filled).first().waitFor();
  await page.waitForFunction("!document.querySelector('[aria-busy=true]')");
}

async function seriousFaults(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  return serious.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target).join(", ")}`);
}

test("axe-core finds no serious fault, light or dark, wide or narrow", async () => {
  const fields = { grammar: "S -> A a | S b # note\nA -> a | e", input: "a a", pinned: JSON.stringify({ grammar: "S -> a" }) };
  for (const [colorScheme, width] of [["light", 1366], ["dark", 360]]) {
    const options = { colorScheme, viewport: { width, height: 768 } };
    await visit(edit(fields), async (page) => {
      await verdict(page, "not LL(1)");
      await page.click("#options summary");
      await openEverything(page);
      await page.getByLabel("First(S)").fill("b");
      await page.click("#mark");
      await page.getByRole("button", { name: "wrong: why?" }).click();
      assert.deepEqual(await seriousFaults(page), []);
      assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
    }, options);
    await visit(report("sums.html"), async (page) => assert.deepEqual(await seriousFaults(page), []), options);
  }
});

test("paper has the results and the tools in use, without the controls", () => visit(edit({ grammar: SUMS }), async (page) => {
  await section(page, "Generate");
  await page.locator("#generate pre").waitFor();
  await page.emulateMedia({ media: "print" });
  await page.evaluate("dispatchEvent(new Event('beforeprint'))");
  assert.deepEqual(await texts(page, ".part:visible h2"), ["Rules", "Sets", "Generate"]);
  assert.equal(await page.locator(":is(form, nav, select):visible").count(), 0);
}));
