// The tests that .ci/browser runs.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const AWKWARD = `</script><img src=x onerror=alert(1)>"'&amp; \\N語\n\x1b]]>`;
const EIGHTY = Array.from({ length: 80 }, (_, at) => String.fromCharCode(33 + at).repeat(Math.ceil(300 / (at + 1)))).join("");

const dcd = (...args) => execFileSync(process.env.DCD, ["explain", ...args], { encoding: "utf8" });
const algorithms = dcd("-h").match(/--algorithm[^]*?possible\s+values:([^\]]+)/)[1].match(/\w+/g);
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
after(() => browser.close());

// Runs `check` on the page for these arguments. The page must load nothing and raise nothing.
async function visit(args, check, file = "page.html") {
  dcd(...args, "-fo", file);
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, offline: true });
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
const expectStep = async (page, step) => assert.equal(await page.textContent("#counter"), `${step} / 6`);
// From here on, time passes only when a test says so.
const holdClock = async (page) => page.clock.pauseAt((await page.evaluate(() => Date.now())) + 60_000);

test("the buttons step, and stop at both ends", () =>
  visit(SMALL, async (page) => {
    assert.equal(await page.locator("#stage .node").count(), 4);
    await press(page, "Forward");
    assert.match(await page.textContent("#caption"), /b:1 and c:1, into #1:2/);
    assert.equal(await page.locator("#stage .node").count(), 5);
    assert.equal(await page.textContent("#stage .node.focus"), "#1:2");
    for (const [name, step] of [["Forward", 3], ["Back", 2], ["Last", 6], ["First", 1], ["Tree", 5]]) {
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
    await press(page, "Play");
    await expectStep(page, 1);
  }));

test("the keys work, whichever button was pressed last", () =>
  visit(SMALL, async (page) => {
    await holdClock(page);
    await press(page, "Forward");
    const presses = [["ArrowRight", 3], ["ArrowLeft", 2], ["End", 6], ["ArrowRight", 6], ["Home", 1], ["ArrowLeft", 1], ["PageDown", 2], ["Space", 3]];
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
  for (const algorithm of ["huffman", "mult3", "adaptive"]) {
    test(`no nodes collide in any step of ${algorithm} on ${name} symbols`, () =>
      visit(["-a", algorithm, "--text", text, "--limit", "12"], async (page) => {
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
    }, "picture.svg");
    const drawn = spawnSync("dot", ["-Tsvg"], { input: dcd(...args, "--format", "dot"), encoding: "utf8" });
    assert.deepEqual([drawn.status, drawn.stderr], [0, ""]);
    assert.match(drawn.stdout, /&lt;\/script&gt;&lt;img/);
  });
}
