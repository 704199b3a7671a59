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

/** Opens the page for two folders, given as { name: [old content, new content] }. */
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

const VIEWS = ["reading", "inline", "split"];

test("the page opens on the document as it reads", async () => {
  const text = (fee, power) => `# Port\n\n3. Moor\n4. Pay[^a]\n\n| Boat | Fee |\n|-|-|\n| Heron | ${fee} |\n
> [!NOTE]\n> It rises by $h^${power}$.\n\n[^a]: In ${fee} coins.\n`;
  const { page, events } = await open({ "port.md": [text("four", 2), text("five", 3)] });
  assert.deepEqual(await seen(page, ".hunk"), []);
  assert.deepEqual(await seen(page, ".reading h1"), ["Port"]);
  assert.deepEqual(await page.locator(".reading li").evaluateAll((items) => items.map((item) => item.value)), [3, 4]);
  assert.deepEqual(await seen(page, "td del, td ins, .footnote ins, .callout .title"), ["four", "five", "Note", "five"]);
  const [base, power] = await Promise.all(["mi", "mn"].map((name) => page.locator(`ins math ${name}`).boundingBox()));
  assert.ok(power.x > base.x && power.y + power.height < base.y + base.height, "the browser sets the power above its base");
  assert.doesNotMatch(await page.locator("main").innerText(), /[#|$^]|\[!/);
  assert.deepEqual(events, []);
});

test("a remark stands beside its text on a wide screen, and above it on a narrow one", async () => {
  const { page } = await open({ "a.md": ["It is *deep*.\n", "It is **deep**.\n"] }, { viewport: { width: 1400, height: 600 } });
  const boxes = () => Promise.all([".reading aside", ".reading p"].map((selector) => page.locator(selector).boundingBox()));
  assert.deepEqual(await seen(page, "aside"), ["“deep” is now bold, not italic"]);
  let [remark, text] = await boxes();
  assert.ok(remark.x >= text.x + text.width && remark.y < text.y + text.height);
  await page.setViewportSize({ width: 700, height: 600 });
  [remark, text] = await boxes();
  assert.ok(remark.y + remark.height <= text.y);
});

test("keys, buttons and the outline lead from change to change", async () => {
  const { page, events } = await open(guide, { viewport: { width: 1200, height: 400 } });
  const position = () => page.locator("#position").innerText();
  assert.deepEqual(await seen(page, "#outline .to-section"), ["Start", "Hours", "Tides", "Fees"]);
  await page.keyboard.press("n");
  assert.equal(await position(), "1 of 5");
  await page.click("#next");
  await page.keyboard.press("j");
  assert.match(await page.locator(".current").innerText(), /twice/);
  assert.ok(await inView(page.locator(".current")));
  await page.keyboard.press("p");
  assert.equal(await position(), "2 of 5");
  await page.locator("#outline button", { hasText: "Tides" }).click();
  assert.equal(await position(), "3 of 5");
  assert.deepEqual(events, []);
});

test("unchanged sections, items and rows are folded until opened, and a file can be closed", async () => {
  const lines = (line) => Array.from({ length: 20 }, (_, n) => line(n)).join("");
  const text = (word) => `${tides("once")}## Fees\n\n${lines((n) => `- item ${n} stays\n`)}- ${word} coins\n
| Boat | Fee |\n|-|-|\n${lines((n) => `| row ${n} stays | 1 |\n`)}| Heron | ${word} |\n`;
  const { page } = await open({ "a.md": [text("six"), text("ten")] });
  assert.deepEqual(await seen(page, ".fold summary"), ["Unchanged: “Tides”", "19 unchanged items", "19 unchanged rows"]);
  for (const [index, words] of ["Line 20 of the tides", "item 7 stays", "row 7 stays"].entries()) {
    const line = page.locator(".reading").getByText(words);
    assert.equal(await line.isVisible(), false);
    await page.locator(".fold summary").nth(index).click();
    assert.equal(await line.isVisible(), true);
  }
  await page.click(".file > summary");
  assert.deepEqual(await seen(page, "ins"), []);
  await page.keyboard.press("n");
  assert.deepEqual(await seen(page, "ins"), ["ten", "ten"]);
});

test("a changed image stands beside the old one, in its document and on its own card", async () => {
  const picture = (width) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="20"/>`;
  const text = (word) => `It is ${word}.\n\nSee:\n\n![Map](img/map.svg)\n`;
  const { page, events } = await open({ "a.md": [text("six"), text("ten")], "img/map.svg": [picture(900), picture(800)] });
  for (const place of [".reading", ".pictures"]) {
    const images = ["del", "ins"].map((mark) => page.locator(`${place} ${mark} img`));
    assert.deepEqual(await Promise.all(images.map((image) => image.evaluate((element) => element.naturalWidth))), [900, 800]);
    const [old, fresh] = await Promise.all(images.map((image) => image.boundingBox()));
    assert.ok(old.x + old.width <= fresh.x && Math.abs(old.y - fresh.y) < 10, place);
  }
  assert.deepEqual(events, []);
});

test("the ends of a move lead to each other in every view", async () => {
  const { page } = await open(guide, { viewport: { width: 1200, height: 300 } });
  for (const view of VIEWS) {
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
  assert.deepEqual(await seen(page, "a.move"), ["Moved to b.md: “Fees”", "Moved here from a.md"]);
  assert.deepEqual(await seen(page, "del"), ["nine"]);
  await page.locator("a.move:visible").first().click();
  assert.match(await page.locator(".file:has(:target) h3").innerText(), /b\.md/);
});

test("the source is one click away, inline or side by side", async () => {
  const { page } = await open({ ...guide, "run.sh": ["echo ebb\n", "echo flow\n"] });
  assert.deepEqual(await seen(page, ".hunk ins"), ["flow"]);
  await page.click("button[data-view=inline]");
  assert.deepEqual(await seen(page, ".reading"), []);
  assert.deepEqual(await seen(page, "del"), ["eight", "once", "nine", "ebb"]);
  await page.click("button[data-view=split]");
  const [old, fresh] = await Promise.all(["eight", "seven"].map((word) => page.locator(`:text-is("${word}"):visible`).boundingBox()));
  assert.ok(old.x < fresh.x && old.y === fresh.y);
});

test("marks do not depend on colour, and the themes and print differ", async () => {
  const { page } = await open(guide, { colorScheme: "dark" });
  const style = (selector, name) => page.locator(selector).first().evaluate((element, key) => getComputedStyle(element)[key], name);
  assert.equal(await style(".reading del", "textDecorationLine"), "line-through");
  assert.equal(await style(".reading ins", "textDecorationLine"), "underline");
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
  for (const view of VIEWS) {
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
  const markdown = `# "><img src=x onerror=window.ran=1>\n\n![a](${url}/md) [click](javascript:window.ran=1)\n\n![b](bad.svg) $\\operatorname{<style>}$ $\\text{</mtext><img src=x onerror=window.ran=1>}$ $\\href{${url}/math}{x}$\n\n${html}\n`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" onload="fetch('${url}/ran')"><image href="${url}/svg"/></svg>`;
  const { page, events } = await open({
    "bad.svg": [svg, svg],
    "added.html": ["<p>calm</p>", html],
    "removed.html": [`<p>other</p>${html.replaceAll("click", "press")}`, "<p>other</p>"],
    "<img src=x onerror=window.ran=1>.md": ["calm\n", markdown],
  });
  for (const view of VIEWS) {
    await page.click(`button[data-view=${view}]`);
    await page.locator("main :text('click'):visible").first().click();
  }
  assert.match(await page.locator("main").textContent(), /onerror="window\.ran=1"/);
  const active = "script,style,img:not([src^='data:']),svg,iframe,meta,[style],[onclick],a[href]:not([href^='#'])";
  assert.equal(await page.locator("main, nav").locator(active).count(), 0);
  assert.equal(await page.locator("main img").count(), 1);
  assert.equal(await page.evaluate(() => window.ran), undefined);
  assert.deepEqual([events, hits], [[], []]);
});

test("a blame is shaded by age or by author, and a word names its commit", async () => {
  const cwd = mkdtempSync(join(scratch, "blame-"));
  const env = { PATH: process.env.PATH, HOME: cwd, GIT_COMMITTER_NAME: "Clerk", EMAIL: "clerk@example.com" };
  execFileSync("git", ["init", "-q", "-b", "main"], { cwd, env });
  for (const [price, author, year] of [["nine", "Clerk", 2020], ["twelve", "Pilot", 2024]]) {
    writeFileSync(join(cwd, "a.md"), fees(price));
    execFileSync("git", ["add", "a.md"], { cwd, env });
    const date = `--date=${year}-01-01 12:00`;
    execFileSync("git", ["commit", "-qm", `Ask ${price}`, date], { cwd, env: { ...env, GIT_AUTHOR_NAME: author } });
  }
  execFileSync(program, ["blame", "a.md", "-o", "page.html"], { cwd, env });
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(cwd, "page.html")).href);
  const words = ["A berth", "twelve"].map((text) => page.locator(".reading span", { hasText: text }));
  const shades = () => Promise.all(words.map((word) => word.evaluate((own) => getComputedStyle(own).backgroundColor)));
  assert.ok(await words[1].isVisible());
  assert.match(await words[1].getAttribute("title"), /^Ask twelve · Pilot, 2024-01-01/);
  const byAge = await shades();
  assert.match(await page.locator("nav").innerText(), /2024-01-01[^]*2020-01-01/);
  await page.getByLabel("Author").check();
  assert.equal(new Set([...byAge, ...(await shades())]).size, 4);
  assert.match(await page.locator("nav").innerText(), /Clerk[^]*Pilot\s+1 word/);
});
