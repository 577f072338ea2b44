// The tests that .ci/browser runs.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const AWKWARD = `</script><img src=x onerror=alert(1)>"'&amp; \\N語\n\x1b]]>`;
const EIGHTY = Array.from({ length: 80 }, (_, at) => String.fromCharCode(33 + at).repeat(Math.ceil(300 / (at + 1)))).join("");

const DESKTOP = { width: 1280, height: 720 };
const PHONE = { width: 360, height: 720 };

const run = (...args) => execFileSync(process.env.DCD, args, { encoding: "utf8" });
const dcd = (...args) => run("explain", ...args);
const algorithms = dcd("-h").match(/--algorithm[^]*?possible\s+values:([^\]]+)/)[1].match(/\w+/g);
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
after(() => browser.close());

// Runs `check` on the page for these arguments. The page must load nothing and raise nothing.
async function visit(args, check, { file = "page.html", command = "explain", viewport = DESKTOP } = {}) {
  run(command, ...args, "-fo", file);
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport, offline: true });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  await page.clock.install();
  await page.goto(url);
  await check(page);
  await page.close();
  assert.deepEqual(faults, []);
}

const SMALL = ["--freq", "a:5,b:1,c:1,d:1"];
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const expectStep = async (page, step) => assert.equal(await page.textContent("#counter"), `${step} / 9`);
// From here on, time passes only when a test says so.
const holdClock = async (page) => page.clock.pauseAt((await page.evaluate(() => Date.now())) + 60_000);

test("the buttons step, and stop at both ends", () =>
  visit(SMALL, async (page) => {
    assert.equal(await page.locator("#stage .node").count(), 4);
    await press(page, "Forward");
    assert.deepEqual(await page.locator("#stage .node.focus").allTextContents(), ["b1", "c1"]);
    await press(page, "Forward");
    assert.match(await page.textContent("#caption"), /b:1 and c:1 into #1:2/);
    assert.equal(await page.locator("#stage .node").count(), 5);
    assert.equal(await page.textContent("#stage .node.focus"), "#1:2");
    for (const [name, step] of [["Forward", 4], ["Back", 3], ["Last", 9], ["First", 1], ["Tree", 8]]) {
      await press(page, name);
      await expectStep(page, step);
    }
    await press(page, "Result");
    assert.ok(await page.getByRole("button", { name: "Forward" }).isDisabled());
    await page.locator("#seek").click({ position: { x: 1, y: 8 } });
    await expectStep(page, 1);
  }));

test("play runs at the chosen speed, pauses, ends and starts again", () =>
  visit(SMALL, async (page) => {
    await holdClock(page);
    await press(page, "Play");
    await page.clock.runFor(2100);
    await expectStep(page, 3);
    await press(page, "Pause");
    await page.clock.runFor(10_000);
    await expectStep(page, 3);
    await page.selectOption("#speed", "4");
    await press(page, "Play");
    await page.clock.runFor(1100);
    await expectStep(page, 6);
    await page.clock.runFor(5000);
    await expectStep(page, 9);
    await press(page, "Play");
    await expectStep(page, 1);
  }));

test("the keys work, whichever button was pressed last", () =>
  visit(SMALL, async (page) => {
    await holdClock(page);
    await press(page, "Forward");
    const presses = [["ArrowRight", 3], ["ArrowLeft", 2], ["End", 9], ["ArrowRight", 9], ["Home", 1], ["ArrowLeft", 1], ["PageDown", 2], ["Space", 3]];
    for (const [key, step] of presses) {
      await page.keyboard.press(key);
      await expectStep(page, step);
    }
    assert.equal(await page.textContent("#play"), "Pause");
    await page.keyboard.press("Space");
    await page.clock.runFor(10_000);
    await expectStep(page, 3);
    await page.keyboard.press("f");
    await page.locator("#player:fullscreen").waitFor();
  }));

// Runs in the page: the nodes that overlap, and the labels that leave their boxes.
function collisions() {
  const found = [];
  for (const svg of document.querySelectorAll("svg")) {
    svg.getAnimations({ subtree: true }).forEach((animation) => animation.finish());
    const nodes = [...svg.querySelectorAll(".node")].map((node) => [node, node.firstChild.getBoundingClientRect()]);
    nodes.forEach(([node, a], at) => {
      const overlaps = ([, b]) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      const spills = (text) => text.getBoundingClientRect().width > a.width;
      if (nodes.slice(at + 1).some(overlaps) || [...node.querySelectorAll("text")].some(spills)) found.push(node.textContent);
    });
  }
  return found;
}

for (const [name, text] of [["3", "abacaba"], ["80", EIGHTY]]) {
  for (const lesson of ["-ahuffman", "-amult3", "-aadaptive", "--start=empty"]) {
    test(`no nodes collide in any step of ${lesson} on ${name} symbols`, () =>
      visit([lesson, "--text", text, "--limit", "12"], async (page) => {
        for (let steps = await page.locator("template").count(); steps > 0; steps--) {
          assert.deepEqual(await page.evaluate(collisions), [], await page.textContent("#counter"));
          await page.keyboard.press("ArrowRight");
        }
      }));
  }
}

for (const algorithm of algorithms) {
  const args = ["-a", algorithm, "--text", AWKWARD, "--limit", "8"];
  test(`awkward text stays text in the page, the SVG and the DOT of ${algorithm}`, async () => {
    await visit(args, async (page) => {
      assert.match(await page.textContent("h1"), /"<\/script><img src=x onerror=/);
      for (let steps = await page.locator("template").count(); steps > 0; steps--) {
        assert.equal(await page.locator("img").count(), 0);
        await page.keyboard.press("ArrowRight");
      }
      assert.match(await page.textContent("#stage"), /Real size/);
    });
    await visit(args, async (page) => {
      assert.equal(await page.locator("parsererror, img").count(), 0);
      assert.match(await page.textContent("text"), /"<\/script><img/);
    }, { file: "picture.svg" });
    const drawn = spawnSync("dot", ["-Tsvg"], { input: dcd(...args, "--format", "dot"), encoding: "utf8" });
    assert.deepEqual([drawn.status, drawn.stderr], [0, ""]);
    assert.match(drawn.stdout, /&lt;\/script&gt;&lt;img/);
  });
}

// Runs in the page: the text of `selector`'s elements, in the order in which the eye meets it.
function asSeen(selector) {
  return [...document.querySelectorAll(selector)].map((element) => {
    const [walker, seen] = [document.createTreeWalker(element, NodeFilter.SHOW_TEXT), []];
    while (walker.nextNode()) {
      for (let at = 0; at < walker.currentNode.length; at++) {
        const range = new Range();
        range.setStart(walker.currentNode, at);
        range.setEnd(walker.currentNode, at + 1);
        seen.push([range.getBoundingClientRect().x, range.toString()]);
      }
    }
    return [element.textContent, seen.sort(([a], [b]) => a - b).map(([, character]) => character).join("")];
  });
}

test("right-to-left symbols keep their places in tables and captions", () =>
  visit(["--text", "אבבגגגغغغغ", "--encode", "אב"], async (page) => {
    await press(page, "Forward");
    const texts = await page.evaluate(asSeen, "#caption, main td");
    const mixed = texts.filter(([written]) => /[א-غ].*\d/.test(written));
    assert.ok(mixed.length > 5);
    for (const [written, seen] of mixed) assert.equal(seen, written);
  }));

// Runs in the page: the smallest text of any figure in pixels, and whether the page scrolls sideways.
function legibility() {
  document.getAnimations().forEach((animation) => animation.finish());
  const size = (text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
  const sizes = [...document.querySelectorAll("svg text")].filter((it) => it.checkVisibility()).map(size);
  return { smallest: Math.min(...sizes), overflows: document.documentElement.scrollWidth > innerWidth };
}

async function expectLegible(page) {
  const { smallest, overflows } = await page.evaluate(legibility);
  assert.ok(smallest >= 9.5 && smallest < 40 && !overflows, `${smallest} pixels, overflows: ${overflows}`);
}

test("a tree of 27 leaves can be read on a phone, and shows the node in focus", () =>
  visit(["--text", "the quick brown fox jumps over the lazy dog", "--limit", "4"], async (page) => {
    for (let steps = await page.locator("template").count(); steps > 0; steps--) {
      await expectLegible(page);
      const isInSight = await page.evaluate(() => {
        const [room, node] = [".tree", ".node.focus"].map((it) => stage.querySelector(it)?.getBoundingClientRect());
        return !node || (node.left >= room.left && node.right <= room.right && node.top >= room.top && node.bottom <= room.bottom + 1);
      });
      assert.ok(isInSight, await page.textContent("#counter"));
      await page.keyboard.press("ArrowRight");
    }
  }, { viewport: PHONE }));

const NAME = `files/<img src=x onerror=alert(1)>"'&amp;`;
mkdirSync("files");
writeFileSync(NAME, "a".repeat(900));
writeFileSync("files/empty", "");
writeFileSync("files/lines", Array.from({ length: 2000 }, (_, at) => `line ${(at * at) % 997}\n`).join(""));
const stats = (args, check, viewport) => visit(args, check, { command: "stats", viewport });
const column = (table, number) => table.locator(`tbody td:nth-child(${number})`).allTextContents();

test("a report's tables sort both ways, by value, and keep their total last", () =>
  stats(["files"], async (page) => {
    const table = page.locator("table").first();
    const sortBy = (name) => table.getByRole("button", { name }).click();
    await sortBy("Bytes");
    assert.match((await column(table, 1)).join(" "), /^0 900 1\d,\d{3}$/);
    await sortBy("Bytes");
    assert.deepEqual((await column(table, 7)).slice(1), [NAME, "files/empty"]);
    await sortBy("File");
    assert.deepEqual(await column(table, 7), [NAME, "files/empty", "files/lines"]);
    assert.deepEqual(await table.locator("[aria-sort=ascending]").allTextContents(), ["File"]);
    assert.match(await table.locator("tr").last().textContent(), /total$/);
    assert.equal(await page.locator("img").count(), 0);
    await page.locator("summary").last().click();
    assert.ok(await page.locator("details svg").last().isVisible());
  }));

// Runs in the page: for each chart, its dots and whether any two of its labels overlap.
function charts() {
  return [...document.querySelectorAll("svg")].map((svg) => {
    const labels = [...svg.querySelectorAll(".dot text")].map((it) => it.getBBox());
    const overlap = (a, b) => a.x < b.x + b.width - 1 && b.x < a.x + a.width - 1 && a.y < b.y + b.height - 1 && b.y < a.y + a.height - 1;
    const dot = (it) => ({ label: it.querySelector("text")?.textContent, x: it.lastChild.cx.baseVal.value, y: it.lastChild.cy.baseVal.value });
    return { dots: [...svg.querySelectorAll(".dot")].map(dot), collides: labels.some((a, at) => labels.slice(at + 1).some((b) => overlap(a, b))) };
  });
}

for (const args of [["files/lines"], ["--levels", "files/lines"]]) {
  test(`the charts of stats ${args.join(" ")} show the table's figures, legibly on a phone`, () =>
    stats(args, async (page) => {
      const values = (number) => page.locator(`tbody td:nth-child(${number})`).evaluateAll((cells) => cells.map((it) => Number(it.dataset.value)));
      const [labels, sizes, drawn] = [await column(page, 1), await values(2), await page.evaluate(charts)];
      assert.equal(drawn.length, 2);
      for (const [at, { dots, collides }] of drawn.entries()) {
        assert.deepEqual([dots.map((dot) => dot.label), collides], [labels, false]);
        const speeds = await values(6 + at);
        dots.forEach((a, i) => dots.forEach((b, j) => {
          if (sizes[i] < sizes[j]) assert.ok(a.y >= b.y, "smaller is lower");
          if (speeds[i] < speeds[j]) assert.ok(a.x <= b.x, "faster is further right");
        }));
      }
      await expectLegible(page);
    }, PHONE));
}
