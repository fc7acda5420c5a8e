// The page claims nothing about a file that it has not checked.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, afterEach, beforeEach, test } from "node:test";
import { ALL_WELL, launch, MENDED, NONE_FOUND, SLIP } from "./browser.js";
import { unzip, zip } from "./zip.js";

const site = await launch();
let user, page;
beforeEach(async () => ({ page } = user = await site.open()));
afterEach(() => user.leave());
after(() => site.close());

const PACKAGE = {
  "_manifest.yml":
    "name: greet\ntitle: Greet\ndescription: It greets.\nversion: 0.1.0\nauthor: Ann\ntags: [fun]\n",
  "package.yml": MENDED,
  "README.md": "# Greet\n\nIt greets.\n",
};

const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [folder + name, content]));

test("a `match` folder with an installed package has its own files checked", async () => {
  await user.drop(
    await site.write({
      "match/base.yml": SLIP.replace(":hi", ":ho"),
      ...below("match/packages/greet/", PACKAGE),
    }),
  );
  await user.sees("1 error");
  assert.equal((await user.files())[0], "base.yml (1 error)");
});

test("each of several files is checked, or named as not checked", async () => {
  const files = {
    "base.yml": MENDED,
    "default.yml": "backend: [Auto\n",
    "more.yml": MENDED.replace("matches", "matchs").replace(":hi", ":ho"),
    "package.json": '{"name": "Not Ours", "version": "1", "scripts": {}}',
  };
  await user.drop(...(await site.writeEach(files)));
  await user.sees(/error/);
  const labels = await user.files();
  assert.deepEqual([labels[0], labels[3]], ["base.yml (checked)", "package.json (not checked)"]);
  assert.match(labels[1], /^default.yml \(1 error/);
  assert.match(labels[2], /^more.yml \(1 (error|warning)/);
});

test("a `config` folder is checked", async () => {
  await user.drop(await site.write({ "config/default.yml": "backend: 'Auto\n" }));
  await user.sees("1 error");
});

test("a file that nothing loads is named, and can be checked alone", async () => {
  const files = {
    "config/default.yml": "backend: Auto\n",
    "match/base.yml": MENDED,
    "old.yml": SLIP,
  };
  await user.drop(await site.write(below("espanso/", files)));
  await page.locator("#results[aria-busy=false] .unchecked", { hasText: "old.yml" }).waitFor();
  assert.notEqual(await page.locator("#verdict").textContent(), ALL_WELL);
  assert.match(await page.locator("#detail").textContent(), /2 files were checked, and 1 was not/);
  await user.click("Check it alone");
  await user.sees("1 error");
  await user.click("espanso");
  await page.locator(".unchecked").waitFor();
});

test("the download of an unpacked .typy passes, if the page says so", async () => {
  const sample = new URL("../../../../fixtures/samples/typy/note.typy", import.meta.url);
  const members = Object.entries(unzip(await readFile(sample)));
  const renames = [(it) => `note/${it}`, (it) => it.replace("/", "\\"), (it) => `../${it}`];
  for (const rename of renames) {
    const archive = zip(
      Object.fromEntries(members.map(([name, it]) => [rename(name), it.content])),
    );
    await user.drop(await site.write({ "note.typy": archive }));
    await user.sees(/error/);
    await user.click("Unpack to edit");
    await user.sees(ALL_WELL);
    const { name, content } = await user.download();
    assert.deepEqual(Object.keys(unzip(content)).sort(), members.map(([name]) => name).sort());
    await user.click("Clear");
    await user.drop(await site.write({ [name]: content }));
    await user.sees(ALL_WELL);
    await user.click("Clear");
  }
});

test("a package without its folder is not blamed for that folder's name", async () => {
  for (const paths of [
    await site.writeEach(PACKAGE),
    [await site.write({ "Archive.zip": zip(PACKAGE) })],
  ]) {
    await user.drop(...paths);
    await user.sees(NONE_FOUND);
    assert.match(await page.locator("#caveats").textContent(), /came without their folder/);
    await user.click("Clear");
  }
});

test("a kind is detected although its keys are misspelt or some are missing", async () => {
  for (const [text, kind] of [
    ["matches:\n  - Trigger: a\n    Replace: b\n", "Espanso match file"],
    ["togle_key: ALT\n", "Espanso config"],
    ['name = "sans"\nversion = "1"\nrepository = "https://example.com"\n', "foton manifest"],
  ]) {
    await user.paste(text);
    await page
      .locator("#kind option:checked", { hasText: `${kind} (detected)` })
      .waitFor({ state: "attached" });
  }
});

test("a picture or a Word file is not taken for text", async () => {
  const picture = Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "latin1");
  for (const file of [{ "a.png": picture }, { "a.docx": zip({ "word/document.xml": "" }) }]) {
    await user.drop(await site.write(file));
    await user.sees("This is not a text file");
    assert.ok(await page.getByLabel("Check as").isHidden());
    await user.click("Clear");
  }
});

test("each of two ZIPs can be checked", async () => {
  await user.drop(
    ...(await site.writeEach({ "a.zip": zip({ "base.yml": SLIP }), "b.zip": zip(PACKAGE) })),
  );
  await user.sees("Nothing was checked");
  assert.equal(await page.locator(".unchecked li").count(), 2);
  await user.click("Check it alone");
  await user.sees("1 error");
});

test("a ZIP that cannot be opened whole is refused in plain words, and the text stays", async () => {
  const many = Object.fromEntries(Array.from({ length: 50_001 }, (_, name) => [name, ""]));
  await user.paste(MENDED);
  for (const [archive, reason] of [
    [zip(PACKAGE).subarray(0, 200), /list of files at its end is cut off/],
    [zip(many), /more than 50,000 files/],
    [zip({ "a/b.yml": SLIP, "a\\b.yml": MENDED }), /two files in it are called/],
  ]) {
    await user.drop(await site.write({ "files.zip": archive }));
    await user.hears(reason);
    assert.equal(await user.text(), MENDED);
  }
});

test("snippets in a file whose name Espanso passes over are not called well", async () => {
  const files = {
    "config/default.yml": "backend: Auto\n",
    "match/base.yml": MENDED,
    "match/work.txt": MENDED,
  };
  await user.drop(await site.write(below("espanso/", files)));
  await page.locator(".unchecked", { hasText: "work.txt" }).waitFor();
  await user.click("Check it alone");
  await page.locator("#caveats", { hasText: "only if its name ends in .yml" }).waitFor();
});

test("a variable that another file would have to define is named as not verified", async () => {
  await user.paste("matches:\n  - trigger: a\n    replace: '{{who}}'\n");
  await page.locator("#caveats", { hasText: "Not verified: 1 variable" }).waitFor();
});
