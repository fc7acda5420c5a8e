// Prints the page's size, and the time from a key to the findings being in the page.

import { launch } from "./browser.js";

const KEYS = 40;

const snippet = (number) =>
  `  - trigger: ":s${number};"\n    replace: "Snippet number ${number}"\n`;
const matches = (text) => `matches:\n${Array.from({ length: 500 }, (_, n) => text(n)).join("")}# `;
const withFault = (every, spoil) => (n) => (n % every === 7 ? spoil(snippet(n)) : snippet(n));
const FILES = {
  "no finding": matches(snippet),
  "one typing slip": matches(withFault(500, (it) => it.replace('"\n', "\n"))),
  "20 misspelt keys": matches(withFault(25, (it) => it.replace("replace", "replce"))),
};

function timeKeys() {
  const results = document.getElementById("results");
  let pressed;
  addEventListener("keydown", () => (pressed = performance.now()), true);
  new MutationObserver(() => {
    if (results.ariaBusy === "false") window.done?.(performance.now() - pressed);
  }).observe(results, { attributeFilter: ["aria-busy"] });
}

const site = await launch();
const user = await site.open();
const size = site.compressedSize();
console.log(
  `Loaded: ${(size / 1e6).toFixed(2)} MB compressed, in ${site.requests.length} requests`,
);

await user.page.evaluate(timeKeys);
for (const [name, text] of Object.entries(FILES)) {
  await user.paste(text);
  await user.page.locator("#results[aria-busy=false]").waitFor();
  await user.page.keyboard.press("ControlOrMeta+End");
  const times = [];
  for (let key = 0; key < KEYS; key++) {
    await user.page.waitForTimeout(100);
    await user.page.evaluate(
      () => void (window.time = new Promise((done) => (window.done = done))),
    );
    await user.page.keyboard.press("a");
    times.push(await user.page.evaluate(() => window.time));
  }
  times.sort((a, b) => a - b);
  const [median, slowest] = [times[KEYS / 2], times.at(-1)].map((time) => time.toFixed(0));
  console.log(`1,000 lines, ${name}: median ${median} ms, slowest ${slowest} ms`);
}
await site.close();
