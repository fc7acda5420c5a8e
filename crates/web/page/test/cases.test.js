// Each case that needs no option is dropped on the page, which must find what the command finds.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { after, test } from "node:test";
import { launch } from "./browser.js";

const site = await launch();
after(() => site.close());

/** Passes the answer to each check to `window.heard`. */
function overhear() {
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (request) {
    if (request.task === "check") {
      const keep = ({ data }) => window.heard?.(data);
      this.addEventListener("message", keep, { once: true });
    }
    post.call(this, request);
  };
}

function gist({ code, severity, message, hint, fixes }, path, line) {
  const titles = fixes.map((fix) => fix.title);
  return JSON.stringify({ path, line, code, severity, message, hint, titles });
}

test("the page finds what the command finds", async (t) => {
  const cases = JSON.parse(await readFile(process.env.CASES, "utf8"));
  assert.ok(cases.length > 400);
  const user = await site.open({ prepare: (page) => page.addInitScript(overhear) });
  const [found, expected] = [{}, {}];
  for (const { name, path, report } of cases) {
    await user.page.evaluate(() => {
      window.reply = new Promise((resolve) => (window.heard = resolve));
    });
    await user.drop(path);
    const reply = await user.page.waitForFunction(() => window.reply);
    const { value: verdict, type } = await reply.jsonValue();
    assert.equal(type, "done", name);
    // The page may still open the file of the first finding, and a drop on a line that goes is lost.
    await user.page.locator("#results[aria-busy=false]").waitFor();
    // Given one package of a case, the command also looks beside it. The page says that it cannot.
    const isPart = basename(path) !== basename(name);
    if (isPart && verdict.unverified.some(({ what }) => what.includes("outside package"))) continue;

    const ours = verdict.findings.map((it) => gist(it, it.place.path, it.place.range?.[0].line));
    const theirs = report.diagnostics.map((it) =>
      gist(it, it.path.replace(".typy!", ".typy/"), it.line ?? undefined),
    );
    const key = `${name}: ${basename(path)}`;
    found[key] = [...ours.sort(), `${verdict.checked} checked`];
    expected[key] = [...theirs.sort(), `${report.packages.length} checked`];
  }
  const differing = (all) =>
    Object.entries(all).filter(([key]) => `${found[key]}` !== `${expected[key]}`);
  assert.deepEqual(differing(found), differing(expected));
  t.diagnostic(
    `${Object.keys(found).length} drops of ${new Set(cases.map((it) => it.name)).size} cases`,
  );
  await user.leave();
});
