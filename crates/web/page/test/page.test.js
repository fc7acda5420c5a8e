// What a user does on the page, from pasting to saving.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, afterEach, beforeEach, test } from "node:test";
import { launch } from "./browser.js";

const SLIP = "matches:\n  - trigger: ':hi'\n    replace: 'It's me'\n";
const MENDED = SLIP.replace("'It's me'", '"It\'s me"');
const CLEAN = "Nothing is wrong";

const site = await launch();
let user, page;
beforeEach(async () => ({ page } = user = await site.open()));
afterEach(() => user.leave());
after(() => site.close());

// Not `innerText`: a finding has none until a frame has shown that it is in sight.
const findings = () => page.locator(".finding").allTextContents();
const kind = () => page.locator("#kind option:checked").innerText();

test("a pasted slip is underlined, mended, undone and redone", async () => {
  await user.paste(SLIP);
  await user.sees("1 error");
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), "'");
  assert.match((await findings())[0], /line 3[^]*An apostrophe[^]*Quote the text/);

  await page.locator("button.fix").click();
  await user.sees(CLEAN);
  assert.equal(await user.text(), MENDED);
  await user.click("Undo");
  await user.sees("1 error");
  assert.equal(await user.text(), SLIP);
  await page.keyboard.press("ControlOrMeta+Shift+z");
  await user.sees(CLEAN);
});

test("a finding leads to its place, and typing there is checked", async () => {
  await user.paste(SLIP);
  await user.click("line 3");
  await page.keyboard.type("'");
  await user.sees(CLEAN);
  assert.equal(await user.text(), SLIP.replace("It's", "It''s"));
});

test("the keyboard alone opens an explanation, mends and copies", async () => {
  const press = async (name) => {
    const isThere = (name) =>
      document.activeElement.matches("button") &&
      document.activeElement.textContent.trim().startsWith(name);
    for (let tabs = 0; !(await page.evaluate(isThere, name)); tabs++) {
      assert.ok(tabs < 30, `Tab never reaches ${name}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
  };
  await page.evaluate((text) => navigator.clipboard.writeText(text), SLIP);
  await page.keyboard.press("ControlOrMeta+v");
  await user.sees("1 error");
  await press("Explain");
  assert.match(await page.getByRole("dialog").innerText(), /Wrong[^]*Right[^]*espanso\/syntax/);
  await page.keyboard.press("Escape");
  await press("Fix all");
  await user.sees(CLEAN);
  await press("Copy");
  await page.getByText("Copied.").waitFor();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), MENDED);
});

test("each example is detected, has faults, and is clean after one click", async () => {
  for (const format of ["Espanso", "typy", "Kintsu", "Crosspack", "foton"]) {
    await user.click(format);
    await user.click(/^Fix all/);
    await user.sees(CLEAN);
    assert.match(await kind(), new RegExp(`^${format} .* \\(detected\\)$`));
    const caveats = await page.locator("#caveats").innerText();
    assert.equal(caveats.includes("Not verified: 1 download"), /Crosspack|foton/.test(format));
    await user.click("Clear");
  }
});

test("the kind can be chosen", async () => {
  await user.paste("Dear diary");
  await user.sees("What kind of file is this?");
  await user.paste("backend: Clipboard\n");
  await user.sees(CLEAN);
  assert.equal(await kind(), "Espanso config (detected)");
  await page.getByLabel("Check as").selectOption({ label: "Espanso package manifest" });
  await page.getByText("title is missing").waitFor();
});

test("opening something else can be undone", async () => {
  await user.paste(SLIP);
  await user.drop(await site.write({ "base.yml": MENDED }));
  await user.sees(CLEAN);
  await user.click("Undo");
  await user.sees("1 error");
  assert.equal(await user.text(), SLIP);
});

test("pasted line ends are kept", async () => {
  await user.paste(SLIP.replaceAll("\n", "\r\n"));
  await user.click(/^Fix all/);
  await user.sees(CLEAN);
  const { name, content } = await user.download();
  assert.deepEqual([name, `${content}`], ["base.yml", MENDED.replaceAll("\n", "\r\n")]);
});

test("typing keeps a byte-order mark and mixed line ends", async () => {
  const stored = "\uFEFF# é😀\r\n# two\n# three\r\n# four";
  await user.drop(await site.write({ "base.yml": stored }));
  await page.getByText("# three").click();
  await page.keyboard.press("End");
  await page.keyboard.type("!\n# new");
  const { content } = await user.download();
  assert.equal(`${content}`, stored.replace("three", "three!\r\n# new"));
});

test("a file in UTF-16 is judged by its bytes, and converted", async () => {
  await user.drop(await site.write({ "mine.yml": Buffer.from(`\uFEFF${MENDED}`, "utf16le") }));
  await user.sees("1 error");
  await page.getByRole("textbox").pressSequentially("locked");
  await user.click(/^Convert the file from UTF-16/);
  await user.sees(CLEAN);
  const { name, content } = await user.download();
  assert.deepEqual([name, `${content}`], ["mine.yml", MENDED]);
});

const FOLDER = {
  "espanso/config/default.yml": "backend: Clipboard\n",
  "espanso/match/base.yml": MENDED.replace(":hi", ":other"),
  "espanso/match/work.yml": SLIP,
};

test("a dropped folder opens at its first fault, and gives back what changed", async () => {
  await user.drop(await site.write(FOLDER));
  await user.sees("1 error");
  assert.equal(await user.text(), SLIP);
  await page.getByLabel("File to show").selectOption({ label: "config/default.yml" });
  await page.getByText("Clipboard").waitFor();
  await user.click(/^Fix all/);
  await user.sees(CLEAN);
  assert.equal(await user.text(), MENDED);

  const { name, content } = await user.download("Download changed files");
  await user.click("Clear");
  await user.drop(await site.write({ [name]: content }));
  await user.sees(CLEAN);
  assert.deepEqual(await page.locator("#file option").allInnerTexts(), ["match/work.yml"]);
  assert.equal(await user.text(), MENDED);
});

test("a folder can be chosen", async () => {
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    user.click("Open folder"),
  ]);
  await chooser.setFiles(await site.write({ ...FOLDER, "espanso/.git/HEAD": "" }));
  await user.sees("1 error");
  assert.equal(await page.locator("#file option").count(), Object.keys(FOLDER).length);
  assert.match((await findings())[0], /match\/work.yml, line 3/);
});

test("a ZIP is edited and comes back whole, and a .typy is checked as an archive", async () => {
  const sample = new URL("../../../../fixtures/samples/typy/note.typy", import.meta.url);
  await user.drop(await site.write({ "note.zip": await readFile(sample) }));
  await user.sees(CLEAN);
  const members = await page.locator("#file option").count();
  await page.getByText("typy_compatibility").click();
  await page.keyboard.press("End");
  await page.keyboard.type(",");
  await user.sees("1 error");
  const { name, content } = await user.download("Download archive");
  assert.equal(name, "note.zip");

  await user.click("Clear");
  await user.drop(await site.write({ "note.typy": content }));
  await user.sees("1 error");
  assert.equal(await page.locator("#file option").count(), members);
  assert.match((await findings())[0], /manifest.json, line 7[^]*because it is an archive/);
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), ",");
  await user.click("Unpack to edit");
  await user.click(/^Fix all/);
  await user.sees(CLEAN);
});

test("it fits a phone", async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  await user.drop(await site.write({ [`${"long".repeat(30)}/base.yml`]: SLIP }));
  await user.sees("1 error");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
});
