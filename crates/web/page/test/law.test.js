// Over all cases: the page never says that all is well while `check` has an error for an opened file.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, test } from "node:test";
import { ALL_WELL, launch, NONE_FOUND } from "./browser.js";

/** The errors that depend on what lies around a file: its folder, its registry, or another file. */
const OF_NEIGHBOURS = new Set(
  Object.entries({
    crosspack: `invalid-signature missing-signature path-mismatch missing-half missing-dependency
      dependency-lacks-target dependency-cycle unsolvable invalid-version unknown-kind nothing-to-strip`,
    espanso:
      "name-mismatch version-mismatch broken-import hub-extension hub-field-type old-form-syntax",
    foton: "wrong-path",
    kintsu:
      "missing-dependency cycle name-mismatch version-mismatch version-conflict unreadable-text",
    typy: "missing-entry",
  }).flatMap(([format, names]) => names.split(/\s+/).map((name) => `${format}/${name}`)),
);

const isOwn = (code) => !OF_NEIGHBOURS.has(code);

const site = await launch();
after(() => site.close());

/** Drops `paths` on an empty page, and gives its verdict and what it says of each file. */
async function open(user, paths) {
  await user.drop(...paths);
  const verdict = user.page.locator("#results[aria-busy=false] #verdict:not(:empty)");
  const seen = { title: await verdict.textContent(), labels: await user.files() };
  await user.page.locator("#clear").dispatchEvent("click");
  await user.page.locator("#results[aria-busy=false] #welcome").waitFor();
  return seen;
}

/** The files with an error that the verdict covers up. Even the milder one covers a file's own. */
function coveredUp({ title, labels }, faulty) {
  if (title === ALL_WELL) return faulty;
  if (title !== NONE_FOUND) return [];
  const unchecked = labels.flatMap((label) => /^(.*) \(not checked\)$/.exec(label)?.[1] ?? []);
  const isOwnedUp = ({ name }) => unchecked.some((ending) => name.endsWith(ending));
  return faulty.filter((file) => file.codes.some(isOwn) && !isOwnedUp(file));
}

test("the page never says that all is well beside an error", async (t) => {
  const cases = JSON.parse(await readFile(process.env.FAULTS, "utf8"));
  const user = await site.open();
  const breaches = [];
  let drops = 0;
  for (const { name, folder, entries, files } of cases) {
    // A file that is opened with its neighbours is not blamed for their absence.
    const together = files.map((it) => ({
      ...it,
      codes: [...it.together, ...it.alone.filter(isOwn)],
    }));
    const alone = files.map((it) => [[it.path], [{ ...it, codes: [...it.together, ...it.alone] }]]);
    for (const [paths, opened] of [[[folder], together], [entries, together], ...alone]) {
      const faulty = opened.filter(({ codes }) => codes.length > 0);
      if (faulty.length === 0) continue;
      const seen = await open(user, paths);
      drops++;
      for (const file of coveredUp(seen, faulty)) {
        breaches.push(`${name}: "${seen.title}" for ${paths}, but ${file.name} has ${file.codes}`);
      }
    }
  }
  assert.deepEqual(breaches, []);
  assert.ok(drops > 700, `${drops} drops`);
  t.diagnostic(`${drops} drops with an error, of ${cases.length} cases`);
  await user.leave();
});
