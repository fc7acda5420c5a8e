// The box in which snippets are tried.

import assert from "node:assert/strict";
import { after, afterEach, beforeEach, test } from "node:test";
import { launch, MENDED, NONE_FOUND, SLIP } from "./browser.js";

const site = await launch();
let user, page;
beforeEach(async () => ({ page } = user = await site.open()));
afterEach(() => user.leave());
after(() => site.close());

const file = (...matches) => `matches:\n${matches.map((it) => `  - {${it}}\n`).join("")}`;

async function type(keys) {
  await user.tried();
  await user.box.pressSequentially(keys);
  return user.tried();
}

test("a trigger says why it does not fire, and expands once its file is mended", async () => {
  await user.paste(SLIP);
  const [text, reason] = await type("Oh, :hi");
  assert.equal(text, "Oh, :hi");
  assert.match(reason, /:hi did not fire: its file does not load, because of an error in line 3/);
  await user.click(/^Fix all/);
  await user.sees(NONE_FOUND);
  assert.deepEqual(await user.tried(), ["Oh, It's me", ":hi fired line 2"]);
  await user.click("line 2");
  await page.locator(".cm-focused .cm-activeLine", { hasText: ":hi" }).waitFor();
});

test("keys go on at the cursor, and Backspace takes an expansion back", async () => {
  await user.paste(
    file("trigger: ':b', replace: '<b>$|$</b>'", "trigger: teh, replace: the, word: true"),
  );
  await type(":b");
  assert.equal((await type("tehran teh "))[0], "<b>tehran the </b>");
  await user.click("Empty it");
  assert.match((await type("teh"))[1], /needs a separator after it/);
  await type(" ");
  await page.keyboard.press("Backspace");
  assert.equal((await user.tried())[0], "teh ");
});

test("Espanso forgets the keys when the cursor is moved, or a selection replaced", async () => {
  await user.paste(MENDED);
  await type("x:h");
  await page.keyboard.press("Home");
  await page.keyboard.type("i :hi");
  assert.equal((await user.tried())[0], "i It's mex:h");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type(":hi");
  assert.equal((await user.tried())[0], "It's me");
});

test("a word that a phone's keyboard composes counts as typed", async () => {
  await user.paste(file("trigger: brb, replace: Back soon"));
  await user.box.click();
  for (const text of ["b", "bt", "br", "brb"]) {
    const [selectionStart, selectionEnd] = [text.length, text.length];
    await user.devtools.send("Input.imeSetComposition", { text, selectionStart, selectionEnd });
  }
  assert.equal((await user.tried())[0], "Back soon");
});

test("a chooser is a list to pick from", async () => {
  await user.paste(
    file("trigger: ':x', replace: one", "trigger: ':x', replace: two, label: Second"),
  );
  await type(":x");
  assert.deepEqual(await page.locator(".chooser li > :first-child").allTextContents(), [
    "one",
    "Second",
  ]);
  await page.locator(".chooser button:focus", { hasText: "one" }).waitFor();
  await user.click("Second");
  assert.deepEqual(await user.tried(), ["two", ":x fired line 3"]);
});

test("a form's fields can be filled in, and a command's output made up", async () => {
  const fields = "{day: {type: choice, values: [Monday, Friday], default: Monday}}";
  await user.paste(
    file(
      `trigger: ':f', form: '[[who]] on [[day]]', form_fields: ${fields}`,
      "trigger: ':s', replace: 'At {{host}}', vars: [{name: host, type: shell, params: {cmd: hostname}}]",
    ),
  );
  await user.click("Try :f");
  assert.equal((await user.tried())[0], "«field: who» on Monday");
  await page.getByLabel("who").pressSequentially("Ann");
  await page.locator("#try select").selectOption("Friday");
  assert.equal((await user.tried())[0], "Ann on Friday");

  await user.click("Try :s");
  await page.getByLabel(/runs no command/).fill("home");
  assert.equal((await user.tried())[0], "At home");
});

test("a match that fails says why, and the next one still expands", async () => {
  await user.paste(
    file(
      "trigger: ':a', replace: '{{b}}', vars: [{name: b, type: echo}]",
      "trigger: ':c', replace: d",
    ),
  );
  assert.match((await type(":a"))[1], /:a fails: /);
  assert.match((await type(" :c"))[0], / d$/);
});

test("a click beside a match tries it, with what its regex or its word needs", async () => {
  await user.paste(
    file("trigger: teh, replace: the, word: true", "regex: ':n(?P<n>\\d)', replace: 'No. {{n}}'"),
  );
  await page.locator(".try-mark").first().click();
  assert.equal((await user.tried())[0], "the ");
  await page.locator(".try-mark").last().click();
  assert.match((await user.tried())[0], /^No\. \d$/);
});

test("a date is that of the user's time zone", async () => {
  const far = await site.open({ timezoneId: "Asia/Kolkata" });
  await far.paste(
    file("trigger: z, replace: '{{d}}', vars: [{name: d, type: date, params: {format: '%z'}}]"),
  );
  await far.click("Try z");
  assert.equal((await far.tried())[0], "+0530");
  await far.leave();
});

test("in a folder, all that Espanso loads counts, and no other format has a box", async () => {
  await user.drop(
    await site.write({
      "espanso/config/default.yml": "backend: Auto\n",
      "espanso/match/base.yml": "global_vars: [{name: me, type: echo, params: {echo: Ann}}]\n",
      "espanso/match/work.yml": file("trigger: ':me', replace: 'I am {{me}}'"),
    }),
  );
  assert.deepEqual(await type(":me"), ["I am Ann", ":me fired match/work.yml, line 2"]);
  await user.click("Clear");
  await user.click("foton");
  await user.sees(/error/);
  await page.locator("#try[aria-busy=false]").waitFor({ state: "attached" });
  assert.ok(await user.box.isHidden());
});

test("on a phone, the mended text, its verdict and the box are on one screen", async () => {
  const phone = await site.open({
    viewport: { width: 390, height: 844 },
    hasTouch: true,
    isMobile: true,
  });
  await phone.paste(SLIP);
  await phone.click(/^Fix all/);
  await phone.sees(NONE_FOUND);
  await phone.click("Try :hi");
  assert.equal((await phone.tried())[0], "It's me");
  for (const part of ["#editor", "#verdict", "#try-report p"]) {
    const { y, height } = await phone.page.locator(part).boundingBox();
    assert.ok(y >= 0 && y + height <= 844, part);
  }
  await phone.leave();
});

test("neither pasted text nor keys around a move of the cursor set a match off", async () => {
  await user.paste(MENDED);
  await type(":h");
  for (const key of ["ArrowLeft", "ArrowRight", "i"]) await page.keyboard.press(key);
  await page.evaluate(() => navigator.clipboard.writeText(" :hi"));
  await page.keyboard.press("ControlOrMeta+v");
  const [text, reason] = await user.tried();
  assert.equal(text, ":hi :hi");
  assert.match(reason, /pasted text sets nothing off/);
});

test("a form takes the keyboard, and each use of one has its own answers", async () => {
  await user.paste(
    file("trigger: ':a', form: 'Hi [[name]]. '", "trigger: ':b', form: 'Size [[name]]'"),
  );
  for (const [trigger, answer] of [
    [":a", "Ann"],
    [":a", "Bo"],
    [":b", "M"],
  ]) {
    await type(trigger);
    await page.keyboard.type(`${answer}\n`);
  }
  assert.equal((await user.tried())[0], "Hi Ann. Hi Bo. Size M");
});
