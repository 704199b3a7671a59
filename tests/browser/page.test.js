// The web page in a real browser. REDLEAF names the program, and CHROMIUM the browser if it is not on PATH.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const program = process.env.REDLEAF ?? fileURLToPath(new URL("../../target/debug/redleaf", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "redleaf-page-"));
let browser;

before(async () => {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(executablePath, "install chromium, or set CHROMIUM");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  browser = await chromium.launch({ executablePath, args });
});

after(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true });
});

/** Opens the page for two folders, given as { name: [old text, new text] }. */
async function open(files, options = {}) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [name, texts] of Object.entries(files)) {
    for (const [index, side] of ["old", "new"].entries()) {
      mkdirSync(dirname(join(folder, side, name)), { recursive: true });
      writeFileSync(join(folder, side, name), texts[index]);
    }
  }
  const html = execFileSync(program, ["diff", "old", "new", "--output-format", "html"], { cwd: folder });
  writeFileSync(join(folder, "page.html"), html);
  const page = await browser.newPage(options);
  const events = [];
  page.on("request", (request) => request.url().includes("page.html") || events.push(request.url()));
  page.on("pageerror", (error) => events.push(error.message));
  page.on("console", (message) => events.push(message.text()));
  await page.goto(pathToFileURL(join(folder, "page.html")).href);
  return { page, events };
}

const filler = (name) => Array.from({ length: 40 }, (_, n) => `Line ${n} of ${name} stays as it is.\n\n`).join("");
const fees = (price) => `## Fees\n\nA berth costs ${price} coins for each night of the stay, paid at the office.\n\n`;
const hours = (hour) => `## Hours\n\nThe office opens at **${hour}** sharp.\n\n${filler("the hours")}`;
const tides = (word) => `## Tides\n\n${filler("the tides")}The basin dries ${word} a day.\n\n`;
const guide = { "guide.md": [fees("nine") + hours("eight") + tides("once"), hours("seven") + tides("twice") + fees("ten")] };

const inView = (locator) =>
  locator.evaluate((element) => {
    const { top } = element.getBoundingClientRect();
    return top >= document.querySelector("header").getBoundingClientRect().bottom && top < innerHeight;
  });
const seen = (page, selector) => page.locator(`${selector}:visible`).allInnerTexts();

test("keys, buttons and the outline lead from change to change", async () => {
  const { page, events } = await open(guide, { viewport: { width: 1200, height: 400 } });
  const position = () => page.locator("#position").innerText();
  assert.deepEqual(await seen(page, "#outline .section"), ["Fees (was here)", "Hours", "Tides"]);
  await page.keyboard.press("n");
  assert.equal(await position(), "1 of 3");
  await page.click("#next");
  await page.keyboard.press("j");
  assert.match(await page.locator(".current").innerText(), /twice/);
  assert.ok(await inView(page.locator(".current")));
  await page.keyboard.press("j");
  assert.equal(await position(), "3 of 3");
  await page.keyboard.press("p");
  assert.equal(await position(), "2 of 3");
  await page.locator("#outline button", { hasText: "Tides" }).click();
  assert.equal(await position(), "3 of 3");
  assert.deepEqual(events, []);
});

test("unchanged stretches are folded until opened", async () => {
  const { page } = await open(guide);
  const line = page.locator(".source .all", { hasText: "Line 20 of the hours" });
  assert.equal(await line.isVisible(), false);
  await page.locator(".fold summary").first().click();
  assert.equal(await line.isVisible(), true);
});

test("the ends of a move lead to each other in every view", async () => {
  const { page } = await open(guide, { viewport: { width: 1200, height: 300 } });
  for (const view of ["inline", "split", "formatted"]) {
    await page.click(`button[data-view=${view}]`);
    const ends = page.locator("a.move:visible");
    assert.equal(await ends.count(), 2);
    for (const from of [0, 1]) {
      await ends.nth(from).click();
      assert.equal(await page.locator(":target").getAttribute("id"), await ends.nth(1 - from).getAttribute("id"));
      assert.ok(await inView(ends.nth(1 - from)));
    }
  }
});

test("a move between files links the two files", async () => {
  const { page } = await open({
    "a.md": [hours("six") + fees("nine"), hours("six")],
    "b.md": [tides("once"), tides("once") + fees("ten")],
  });
  await page.locator(".file").first().locator("a.move:visible").click();
  assert.match(await page.locator(".file:has(:target) > h3").innerText(), /b\.md/);
});

test("the view switches between inline, side by side and formatted", async () => {
  const { page } = await open(guide);
  assert.deepEqual(await seen(page, ".all del"), ["eight", "once", "nine"]);
  await page.click("button[data-view=split]");
  assert.deepEqual(await seen(page, ".all del"), []);
  const [old, fresh] = await Promise.all(["eight", "seven"].map((word) => page.locator(`:text-is("${word}"):visible`).boundingBox()));
  assert.ok(old.x < fresh.x && old.y === fresh.y);
  await page.click("button[data-view=formatted]");
  assert.deepEqual(await seen(page, ".row"), []);
  assert.deepEqual(await seen(page, "strong ins"), ["seven"]);
});

test("marks do not depend on colour, and the themes and print differ", async () => {
  const { page } = await open(guide, { colorScheme: "dark" });
  const style = (selector, name) => page.locator(selector).first().evaluate((element, key) => getComputedStyle(element)[key], name);
  assert.equal(await style(".all del", "textDecorationLine"), "line-through");
  assert.equal(await style(".all ins", "textDecorationLine"), "underline");
  const dark = await style("body", "color");
  await page.click("#theme");
  const light = await style("body", "color");
  assert.notEqual(light, dark);
  await page.click("#theme");
  await page.emulateMedia({ media: "print" });
  assert.equal(await style("body", "color"), light);
  assert.equal(await page.locator(".controls").isVisible(), false);
});

test("nothing overflows a phone's screen", async () => {
  const { page } = await open({ ...guide, "long.md": ["a\n", `${"unbroken".repeat(60)}\n`] }, { viewport: { width: 360, height: 700 } });
  for (const view of ["inline", "split", "formatted"]) {
    await page.click(`button[data-view=${view}]`);
    const right = await page.locator("ins:visible").evaluateAll((marks) => Math.max(...marks.map((mark) => mark.getBoundingClientRect().right)));
    assert.ok(right > 0 && right <= 360, `${view}: ${right}`);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  }
});

test("a hostile document runs nothing and loads nothing", async (context) => {
  const hits = [];
  const server = createServer((request, response) => response.end(String(hits.push(request.url))));
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  context.after(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  const html = `<h1>"><script>window.ran=1</script></h1></main><script src="${url}/js"></script>
<img src="${url}/img" onerror="window.ran=1"><svg onload="window.ran=1"></svg><iframe src="${url}/frame"></iframe>
<style>@import "${url}/css"; body { display: none }</style><meta http-equiv="refresh" content="0;url=${url}/away">
<p onclick="window.ran=1" style="background:url(${url}/bg)"><a href="javascript:window.ran=1">click &lt;img src=x&gt;</a></p>`;
  const markdown = `# "><img src=x onerror=window.ran=1>\n\n![a](${url}/md) [click](javascript:window.ran=1)\n\n${html}\n`;
  const { page, events } = await open({
    "added.html": ["<p>calm</p>", html],
    "removed.html": [`<p>other</p>${html.replaceAll("click", "press")}`, "<p>other</p>"],
    "<img src=x onerror=window.ran=1>.md": ["calm\n", markdown],
  });
  for (const view of ["inline", "split", "formatted"]) {
    await page.click(`button[data-view=${view}]`);
    await page.locator("main :text('click'):visible").first().click();
  }
  assert.match(await page.locator("main").textContent(), /onerror="window\.ran=1"/);
  const active = "script,style,img,svg,iframe,meta,[style],[onclick],a[href]:not([href^='#'])";
  assert.equal(await page.locator("main, nav").locator(active).count(), 0);
  assert.equal(await page.evaluate(() => window.ran), undefined);
  assert.deepEqual([events, hits], [[], []]);
});
