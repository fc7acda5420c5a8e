// What a user does on the page, from pasting to saving.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, afterEach, beforeEach, test } from "node:test";
import { ALL_WELL, launch, MENDED, NONE_FOUND, SLIP } from "./browser.js";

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
  await user.sees(NONE_FOUND);
  assert.equal(await user.text(), MENDED);
  await user.click("Undo");
  await user.sees("1 error");
  assert.equal(await user.text(), SLIP);
  await page.keyboard.press("ControlOrMeta+Shift+z");
  await user.sees(NONE_FOUND);
});

test("a finding leads to its place, and typing there is checked", async () => {
  await user.paste(SLIP);
  await user.click("line 3");
  await page.keyboard.type("'");
  await user.sees(NONE_FOUND);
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
  assert.match(await page.getByRole("dialog").innerText(), /Now[^]*After[^]*espanso\/syntax/);
  await page.keyboard.press("Escape");
  await press("Fix all");
  await user.sees(NONE_FOUND);
  await press("Copy");
  await page.getByText("Copied.").waitFor();
  assert.equal(await user.copied(), MENDED);
});

test("each example is detected, has faults, and is clean after one click", async () => {
  for (const format of ["Espanso", "typy", "Kintsu", "Crosspack", "foton"]) {
    await user.click(format);
    await user.click(/^Fix all/);
    await user.sees(NONE_FOUND);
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
  await user.sees(NONE_FOUND);
  assert.equal(await kind(), "Espanso config (detected)");
  await page.getByLabel("Check as").selectOption({ label: "Espanso package manifest" });
  await page.getByText("title is missing").waitFor();
});

test("pasted line ends are kept", async () => {
  await user.paste(SLIP.replaceAll("\n", "\r\n"));
  await user.click(/^Fix all/);
  await user.sees(NONE_FOUND);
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
  await user.editor.pressSequentially("locked");
  await user.click(/^Convert the file from UTF-16/);
  await user.sees(NONE_FOUND);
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
  await page.getByLabel("File to show").selectOption("espanso/config/default.yml");
  await page.getByText("Clipboard", { exact: true }).waitFor();
  await user.click(/^Fix all/);
  await user.sees(ALL_WELL);
  assert.equal(await user.text(), MENDED);

  await page.getByLabel("File to show").selectOption("espanso/config/default.yml");
  const { name, content } = await user.download();
  assert.deepEqual([name, `${content}`], ["work.yml", MENDED]);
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
  await user.sees(NONE_FOUND);
  const members = await page.locator("#file option").count();
  await page.getByText("typy_compatibility").click();
  await page.keyboard.press("End");
  await page.keyboard.type(",");
  await user.sees("1 error");
  const { name, content } = await user.download();
  assert.equal(name, "note.zip");

  await user.click("Clear");
  await user.drop(await site.write({ "note.typy": content }));
  await user.sees("1 error");
  assert.equal(await page.locator("#file option").count(), members);
  assert.match((await findings())[0], /manifest.json, line 7[^]*“Unpack to edit” brings its fix/);
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), ",");
  await user.click("Unpack to edit");
  await page.locator("#lock").waitFor({ state: "hidden" });
  await user.click(/^Fix all/);
  await user.sees(ALL_WELL);
});

test("the change of a guess can be seen before it is made", async () => {
  await user.paste(SLIP);
  await user.click("Show the change");
  await page.getByRole("dialog").waitFor();
  const sides = await page.locator(".side pre").allTextContents();
  assert.deepEqual(
    sides,
    [SLIP, MENDED].map((text) => text.split("\n")[2]),
  );
  await user.click("Close");
  assert.equal(await user.text(), SLIP);

  await user.click("Show the changes");
  await user.click("Apply");
  await user.sees(NONE_FOUND);
  assert.equal(await user.text(), MENDED);
});

test("an explanation shows no text but the user's own", async () => {
  await user.paste("togle_key: ALT\n");
  await user.click("Explain");
  await page.getByRole("dialog").waitFor();
  const shown = await page.locator("#dialog pre").allTextContents();
  assert.deepEqual(shown, ["togle_key: ALT", "toggle_key: ALT"]);
});

test("a double click applies one fix, and says nothing against it", async () => {
  await user.paste(SLIP + SLIP.slice("matches:\n".length).replace(":hi", ":ho"));
  await user.sees("2 errors");
  const fix = page.locator("button.fix").first();
  await fix.dblclick();
  await user.sees("1 error");
  // A slower second click lands on the next finding's button.
  await fix.hover();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  // The worker answers in order, so the fix would have come before this.
  await user.click("Explain");
  await user.click("Close");
  await user.sees("1 error");
  assert.equal(await page.locator("#notice").textContent(), "");
});

test("a paste works after a click on an example or a fix", async () => {
  for (const [index, button] of ["Espanso", /^Fix all/].entries()) {
    await user.click(button);
    await user.sees(["2 errors", NONE_FOUND][index]);
    await page.evaluate((text) => navigator.clipboard.writeText(text), SLIP);
    await page.keyboard.press("ControlOrMeta+v");
    await user.sees("1 error");
    assert.equal(await user.text(), SLIP);
  }
});

test("undo leaves alone the chosen kind, the focus, and the text behind a dialog", async () => {
  await user.paste(SLIP);
  await user.append("# mine");
  await page.getByLabel("Check as").selectOption({ label: "Espanso match file" });
  await user.click("Undo");
  assert.equal(await kind(), "Espanso match file");
  await user.click("Redo");
  await page.locator("#redo[aria-disabled=true]:focus").waitFor();

  await user.sees("1 error");
  await user.click("Explain");
  await page.getByRole("dialog").waitFor();
  await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await user.text(), `${SLIP}# mine`);
});

test("the toolbar keeps to one line after an edit", async () => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await user.drop(await site.write(FOLDER));
  await user.click(/^Fix all/);
  await user.sees(ALL_WELL);
  const [first, last] = await Promise.all(
    ["#open-file", "#download"].map((it) => page.locator(it).boundingBox()),
  );
  assert.equal(first.y, last.y);
});

test("it fits a phone, where each button takes a finger and nothing covers one", async () => {
  const phone = await site.open({
    viewport: { width: 320, height: 640 },
    hasTouch: true,
    isMobile: true,
  });
  await phone.drop(await site.write({ [`${"long".repeat(30)}/base.yml`]: SLIP }));
  await phone.sees("1 error");
  await phone.tried();
  await phone.click("Copy");
  await phone.hears(/Copied/);
  assert.equal(await phone.page.evaluate(() => document.documentElement.scrollWidth), 320);
  const notice = await phone.page.locator("#notice").boundingBox();
  for (const button of await phone.page.locator("button:visible").all()) {
    const { y, height } = await button.boundingBox();
    assert.ok(height >= 44, await button.textContent());
    assert.ok(y + height <= notice.y || y >= notice.y + notice.height, await button.textContent());
  }
  await phone.leave();
});

test("a browser that cannot run the script is told which ones can", async () => {
  assert.ok(await page.locator("#too-old").isHidden());
  await page.route("**/page.js", (route) => route.fulfill({ contentType: "text/javascript" }));
  await page.reload();
  await page.locator("#too-old", { hasText: "Safari 16.4" }).waitFor();
});
