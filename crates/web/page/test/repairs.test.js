// A button mends what its finding names, and nothing else.

import assert from "node:assert/strict";
import { after, afterEach, beforeEach, test } from "node:test";
import { launch, NONE_FOUND } from "./browser.js";

const site = await launch();
let user, page;
beforeEach(async () => ({ page } = user = await site.open()));
afterEach(() => user.leave());
after(() => site.close());

const file = (...matches) =>
  `matches:\n${matches.map((it) => `  - ${it.join("\n    ")}\n`).join("")}`;

/** Clicks the first fix until there is none, and gives the text. */
async function mendOneByOne(text) {
  await user.paste(text);
  const fixes = page.locator("#results[aria-busy=false] button.fix");
  await fixes.first().waitFor();
  while ((await fixes.count()) > 0) {
    const before = await user.text();
    await fixes.first().click();
    await page.waitForFunction((before) => {
      const lines = [...document.querySelectorAll(".cm-line")];
      return lines.map((line) => line.textContent).join("\n") !== before;
    }, before);
    await page.locator("#results[aria-busy=false]").waitFor();
  }
  await user.sees(NONE_FOUND);
  return user.text();
}

test("two misspelt keys are renamed, and their snippets stay two", async () => {
  const text = file(['triger: ":meet"', 'replace: "Join"'], ['trigger: ":sig"', 'repalce: "Anna"']);
  assert.equal(
    await mendOneByOne(text),
    text.replace("triger", "trigger").replace("repalce", "replace"),
  );
});

test("no sound line is moved under a misspelt key", async () => {
  const text = file(
    ['trigger: ":a"', 'replace: "{{d}}"', "var:", "  - {name: d, type: date}"],
    ['trigger: ":b"', "replace: b"],
    ['Trigger: ":c"', "replace: c"],
  );
  assert.equal(
    await mendOneByOne(text),
    text.replace("var:", "vars:").replace("Trigger", "trigger"),
  );
});

test("the buttons one by one give the file that “Fix all” gives", async () => {
  const text = file(["trigger: “:sig”", "replace: “Anna”"]);
  const mended = await mendOneByOne(text);
  await user.paste(text);
  await user.click(/^Fix all/);
  await user.sees(NONE_FOUND);
  assert.deepEqual([mended, await user.text()], Array(2).fill(text.replace(/[“”]/g, '"')));
});

test("text that loads and does not say what was meant is not called sound", async () => {
  const variable = (type, param) => [
    "trigger: a",
    "replace: '{{v}}'",
    "vars:",
    "  - name: v",
    `    type: ${type}`,
    "    params:",
    `      ${param}`,
  ];
  for (const match of [
    ['trigger: :hi"', "replace: Hello"],
    variable("date", "format: “%d/%m/%Y”"),
    variable("shell", "cmd: “echo hello”"),
    ["trigger: a", "replace: Order #123 is ready"],
  ]) {
    await user.paste(file(match));
    await user.sees(/^1 (error|warning)$/);
    await user.click("Clear");
  }
});

test("two offers have two titles, and a finding says that its button will come", async () => {
  await user.paste(
    file(['trigger: ":a  # apples', "replace: b"], ["trigger: ':c'", "replace: d", "wrod: true"]),
  );
  await page.locator(".finding", { hasText: "a button appears here" }).waitFor();
  const titles = await page.locator("button.fix").allTextContents();
  assert.ok(titles.length > 0 && new Set(titles).size === titles.length, `${titles}`);
});

test("a match that is pasted alone can be mended", async () => {
  for (const text of ['- triger: ":a"\n  replace: b\n', 'trigger: ":a"\nreplace: b\n']) {
    assert.match(await mendOneByOne(text), /^matches:\n *- trigger: ":a"\n +replace: b\n$/);
  }
});
