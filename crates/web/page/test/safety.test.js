// Text stays text and stays on the page, and no file freezes it.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, NONE_FOUND } from "./browser.js";

const VALID = "matches:\n  - trigger: ':hi'\n    replace: Hello\n";

const site = await launch();
after(() => site.close());

/** Has the worker do `mischief`, in place of any check of a file that is called `bad.yml`. */
function sabotage(mischief) {
  const { Blob } = window;
  const trap = `addEventListener("message", ({ data }) => {
    if (data.inputs?.[2]?.path === "bad.yml") { ${mischief} }
  });`;
  window.Blob = function (parts, options) {
    return new Blob(options.type === "text/javascript" ? [trap, ...parts] : parts, options);
  };
}

test("markup in a trigger or a file's name is shown as text", async () => {
  const user = await site.open();
  const markup = "<img src=x onerror=alert(1)><b>";
  const snippet = `  - trigger: "${markup}"\n    replace: Hello\n`;
  await user.drop(await site.write({ [`<i>/${markup}.yml`]: `matches:\n${snippet}${snippet}` }));
  await user.sees("1 warning");
  await user.tried();
  await user.page.locator(".cm-lintRange").first().hover();
  for (const place of [
    ".cm-tooltip .message",
    ".sample",
    ".finding .message",
    ".finding .place",
    "#file",
  ]) {
    assert.ok((await user.page.locator(place).first().textContent()).includes(markup), place);
  }
  assert.equal(await user.page.locator("img:not(.cm-widgetBuffer), b, i").count(), 0);
  await user.leave();
});

test("it loads at most 3.3 MB compressed from its own folder, and then nothing", async () => {
  const seen = [];
  site.requests.length = 0;
  const prepare = (page) => page.context().on("request", (request) => seen.push(request.url()));
  const user = await site.open({ prepare });
  const sent = () => seen.filter((address) => !/^(blob|data):/.test(address));
  const [loaded, served] = [sent(), [...site.requests]];
  assert.ok(loaded.length > 0 && loaded.every((address) => address.startsWith(site.address)));
  const size = site.compressedSize();
  assert.ok(size <= 3_300_000, `${size} bytes`);

  for (const format of ["Espanso", "foton"]) {
    await user.click(format);
    await user.click("Explain");
    await user.click("Close");
    await user.click(/^Fix all/);
    await user.sees(NONE_FOUND);
    await user.click("Copy");
    await user.download();
    await user.click("Clear");
  }
  assert.deepEqual([sent(), site.requests], [loaded, served]);
  await user.leave();
});

test("the policy stops a request even to the page's own server", async () => {
  const user = await site.open();
  const served = [...site.requests];
  const [worker] = user.page.workers();
  const get = (address) =>
    fetch(address, { mode: "no-cors" }).then(
      () => "sent",
      () => "stopped",
    );
  const run = (address) =>
    import(`${address}page.js?again`).then(
      () => "sent",
      () => "stopped",
    );
  assert.equal(await user.page.evaluate(get, site.address), "stopped");
  assert.equal(await user.page.evaluate(run, site.address), "stopped");
  assert.equal(await worker.evaluate(get, site.address), "stopped");
  assert.deepEqual(site.requests, served);
  await user.leave();
});

test("a file past a limit gets that limit's message", async () => {
  const user = await site.open();
  const laughs = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);
  const files = {
    "large.yml": Buffer.alloc((64 << 20) + 1, VALID),
    "deep.yml": `matches: ${"[".repeat(100_000)}`,
    "laughs.yml": `a0: &a0 x\n${laughs.join("\n")}\n${VALID}`,
    "schema.toml": `package = ${"[".repeat(100_000)}`,
  };
  for (const [name, content] of Object.entries(files)) {
    await user.drop(await site.write({ [name]: content }));
    await user.page.locator("#name", { hasText: name }).waitFor();
    await user.sees("1 error");
    assert.match(await user.page.locator(".message").textContent(), /limit/, name);
  }
  await user.leave();
});

test("after a crash the text stays, and the checker restarts without a request", async () => {
  const user = await site.open({ prepare: (page) => page.addInitScript(sabotage, "throw 1") });
  const served = [...site.requests];
  await user.drop(await site.write({ "bad.yml": VALID }));
  await user.sees("The check did not finish");
  assert.equal(`${(await user.download()).content}`, VALID);
  await user.drop(await site.write({ "good.yml": VALID }));
  await user.sees(NONE_FOUND);
  assert.deepEqual(site.requests, served);
  await user.page.context().close();
});

test("an endless check holds up neither typing nor the next file", async () => {
  const user = await site.open({ prepare: (page) => page.addInitScript(sabotage, "for (;;);") });
  await user.drop(await site.write({ "bad.yml": VALID }));
  await user.page.getByText("Hello").click();
  await user.page.keyboard.press("End");
  await user.page.keyboard.type("!");
  assert.equal(await user.text(), VALID.replace("Hello", "Hello!"));
  await user.drop(await site.write({ "good.yml": VALID }));
  await user.sees(NONE_FOUND);
  await user.leave();
});
