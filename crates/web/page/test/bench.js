// Prints the page's size, and the time from a key to its answer being in the page.

import { launch } from "./browser.js";

/** Forty keys: plain words, three triggers, and one with a typo. */
const IN_THE_BOX = "Dear Ann, :s12; and :s499; or :z30; :s5;";

const snippet = (number) =>
  `  - trigger: ":s${number};"\n    replace: "Snippet number ${number}"\n`;
const matches = (text) => `matches:\n${Array.from({ length: 500 }, (_, n) => text(n)).join("")}# `;
const withFault = (every, spoil) => (n) => (n % every === 7 ? spoil(snippet(n)) : snippet(n));
const FILES = {
  "no finding": matches(snippet),
  "one typing slip": matches(withFault(500, (it) => it.replace('"\n', "\n"))),
  "20 misspelt keys": matches(withFault(25, (it) => it.replace("replace", "replce"))),
};

/** Has `window.time` give the time from the next key until `pane` is no longer busy. */
function timeKey(pane) {
  const element = document.querySelector(pane);
  let pressed;
  addEventListener("keydown", () => (pressed = performance.now()), { capture: true, once: true });
  window.time = new Promise((done) => {
    const observer = new MutationObserver(() => {
      if (element.ariaBusy !== "false") return;
      observer.disconnect();
      done(performance.now() - pressed);
    });
    observer.observe(element, { attributeFilter: ["aria-busy"] });
  });
}

async function measure(title, pane, keys) {
  const times = [];
  for (const key of keys) {
    await user.page.waitForTimeout(100);
    await user.page.evaluate(timeKey, pane);
    await user.page.keyboard.press(key);
    times.push(await user.page.evaluate(() => window.time));
  }
  times.sort((a, b) => a - b);
  const [median, slowest] = [times[times.length >> 1], times.at(-1)].map((it) => it.toFixed(0));
  console.log(`1,000 lines, ${title}: median ${median} ms, slowest ${slowest} ms`);
}

const site = await launch();
const user = await site.open();
const size = site.compressedSize();
console.log(
  `Loaded: ${(size / 1e6).toFixed(2)} MB compressed, in ${site.requests.length} requests`,
);

for (const [name, text] of Object.entries(FILES)) {
  await user.paste(text);
  await user.tried();
  await user.page.keyboard.press("ControlOrMeta+End");
  await measure(`${name}, in the editor`, "#results", "a".repeat(IN_THE_BOX.length));
  await user.box.focus();
  await measure(`${name}, in the box`, "#try", IN_THE_BOX);
}
await site.close();
