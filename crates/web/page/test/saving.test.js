// No text is lost: not on the page, and not on its way back into the user's file.

import assert from "node:assert/strict";
import { after, afterEach, beforeEach, test } from "node:test";
import { ALL_WELL, launch, MENDED, NONE_FOUND, SLIP } from "./browser.js";
import { unzip, zip } from "./zip.js";

const site = await launch();
let user, page;
beforeEach(async () => ({ page } = user = await site.open()));
afterEach(() => user.leave());
after(() => site.close());

async function open(name, content) {
  await user.drop(await site.write({ [name]: content }));
  await page.locator("#name", { hasText: name }).waitFor();
  await page.locator("#results[aria-busy=false]").waitFor();
}

/** Keeps the browser from reading any file called `slow.yml`, until `window.release` is called. */
function holdBack() {
  const { arrayBuffer } = File.prototype;
  const released = new Promise((resolve) => (window.release = resolve));
  File.prototype.arrayBuffer = function () {
    const content = arrayBuffer.call(this);
    if (this.name !== "slow.yml") return content;
    return (window.held = released.then(() => content));
  };
}

test("a match that was pasted alone is not to be pasted over the whole file", async () => {
  await user.paste('- trigger: ":a"\n  replace: b\n');
  await user.click(/^Fix all/);
  await user.sees(NONE_FOUND);
  await user.click("Copy");
  await user.hears(/in place of the part[^]*matches: already, leave that line out/);
  await user.download();
  await user.hears(/If that is part of a file, use Copy/);
});

test("text in a code page can be copied only once its own letters are back", async () => {
  const start = "matches:\n  - trigger: a\n    replace: ";
  await open("russian.yml", Buffer.from(`${start}\xcf\xf0\xe8\xe2\xe5\xf2\n`, "latin1"));
  assert.equal(await page.locator("#copy").getAttribute("aria-disabled"), "true");
  for (const [bytes, letters] of [
    ["Dzie\xf1 dobry, dzi\xeakuj\xea", "Dzień dobry, dziękuję"],
    ["Te\xfeekk\xfcr ederim", "Teşekkür ederim"],
  ]) {
    await open("base.yml", Buffer.from(`${start}${bytes}\n`, "latin1"));
    assert.equal(await page.locator("#copy").getAttribute("aria-disabled"), "true");
    const words = letters.split(/,? /).filter((word) => /\P{ASCII}/u.test(word));
    await page
      .locator("button.fix", { hasText: new RegExp(words.join("|")) })
      .first()
      .click();
    await user.sees(NONE_FOUND);
    await user.click("Copy");
    await user.hears(/over all the text in your base.yml/);
    assert.equal(await user.copied(), `${start}${letters}\n`);
    await user.click("Clear");
  }
});

test("edits stay open, each with its own undo, when something else is opened", async () => {
  await open("a.yml", MENDED);
  await user.append("# a");
  await open("b.yml", MENDED);
  assert.ok(await user.wouldAsk());
  await user.append("# b");
  await user.click("a.yml (not saved)");
  await user.click("Undo");
  await user.append("# again");
  await user.click("b.yml (not saved)");
  assert.equal(await user.text(), `${MENDED}# b`);

  await user.download();
  page.once("dialog", (question) => question.dismiss());
  await user.click("Close a.yml");
  assert.ok(await user.wouldAsk());
  page.once("dialog", (question) => question.accept());
  await user.click("Close a.yml");
  assert.ok(!(await user.wouldAsk()));
});

test("a huge file, Clear and a paste over everything leave unsaved text open", async () => {
  await user.append("matches: [] # mine");
  await open("huge.yml", Buffer.alloc(210 << 20, "#\n"));
  for (const leave of [() => user.click("Clear"), () => user.paste(SLIP), () => {}]) {
    await user.click("Your text (not saved)");
    assert.equal(await user.text(), "matches: [] # mine");
    await leave();
  }
});

test("typing that replaces a selection is undone by itself", async () => {
  await user.append("# mine");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("xy");
  await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await user.text(), "# mine");
});

test("a slow opening shows its progress, can be cancelled, and loses to a later one", async () => {
  const later = () => open("later.yml", MENDED);
  for (const [stop, name] of [
    [() => user.click("Cancel"), "Your text"],
    [later, "later.yml"],
  ]) {
    await page.evaluate(holdBack);
    await user.drop(await site.write({ "big/slow.yml": SLIP }));
    await page.getByText(/^Reading file 1 of 2/).waitFor();
    await stop();
    await page.locator("#opening").waitFor({ state: "hidden" });
    await page.evaluate(() => (window.release(), window.held));
    // The worker answers in order, so the slow folder would have come before this verdict.
    await user.append("# typed");
    await page.locator("#results[aria-busy=false]").waitFor();
    assert.equal(await page.locator("#name").textContent(), name);
    await user.click("Undo");
  }
});

test("changed files are marked, downloaded together, and shown by undo and redo", async () => {
  const files = {
    "config/default.yml": "backend: Auto\n",
    "match/a.yml": SLIP,
    "match/b.yml": SLIP.replace(":hi", ":ho"),
  };
  await user.drop(
    await site.write(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`espanso/${name}`, text])),
    ),
  );
  await user.click(/^Fix all/);
  await user.sees(ALL_WELL);
  assert.deepEqual(await user.files(), [
    "config/default.yml (checked)",
    "match/a.yml (checked, changed)",
    "match/b.yml (checked, changed)",
  ]);
  const { content } = await user.download();
  assert.deepEqual(Object.keys(unzip(content)), ["espanso/match/a.yml", "espanso/match/b.yml"]);

  for (const [button, verdict, text] of [
    ["Undo", "2 errors", SLIP],
    ["Redo", ALL_WELL, MENDED],
  ]) {
    await page.getByLabel("File to show").selectOption("espanso/config/default.yml");
    await page.getByText("Auto", { exact: true }).waitFor();
    await user.click(button);
    await user.sees(verdict);
    assert.equal(await user.text(), text);
  }
});

test("a changed member of a ZIP has today's date, and the others keep theirs", async () => {
  await open("mine.zip", zip({ "a.yml": SLIP, "b.txt": "" }));
  await user.click(/^Fix all/);
  await user.sees(NONE_FOUND);
  const members = unzip((await user.download()).content);
  assert.equal(`${members["a.yml"].content}`, MENDED);
  assert.ok(members["a.yml"].year >= 2026);
  assert.equal(members["b.txt"].year, 1980);
});

test("a letter that is typed and deleted is no change", async () => {
  await open("a.yml", MENDED);
  await user.append("#");
  await page.locator("#state", { hasText: "Changed on this page only" }).waitFor();
  await page.keyboard.press("Backspace");
  await page.locator("#state", { hasText: "Checked alone. Not changed." }).waitFor();
  assert.ok(!(await user.wouldAsk()));
});

test("edits that are cut and pasted back are still unsaved", async () => {
  await user.paste(MENDED);
  await user.append("# mine");
  for (const key of "axv") await page.keyboard.press(`ControlOrMeta+${key}`);
  await user.sees(NONE_FOUND);
  assert.equal(await user.text(), `${MENDED}# mine`);
  assert.ok(await user.wouldAsk());
});

test("a stray paste leaves a folder open", async () => {
  await user.drop(await site.write({ "mine/base.yml": SLIP }));
  await user.sees("1 error");
  await page.evaluate((text) => navigator.clipboard.writeText(text), MENDED);
  await page.keyboard.press("ControlOrMeta+v");
  await user.sees(NONE_FOUND);
  await user.click("mine");
  await user.sees("1 error");
});
