// Serves the built page from a subfolder, and opens it in headless Chromium.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { basename, delimiter, dirname, extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";

// Like many hosts, it knows only the common types.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** What the page says when it has seen all there is, and when it has not. */
export const ALL_WELL = "Nothing is wrong";
export const NONE_FOUND = "No mistakes found";

export const SLIP = "matches:\n  - trigger: ':hi'\n    replace: 'It's me'\n";
export const MENDED = SLIP.replace("'It's me'", '"It\'s me"');

export async function launch() {
  const requests = [];
  const server = createServer(async ({ url }, response) => {
    const name = url.endsWith("/") ? "index.html" : basename(url);
    const body = await readFile(join(process.env.SITE, name)).catch(() => null);
    const isFound = body && url.startsWith("/some/folder/");
    requests.push({ url, body });
    response.writeHead(isFound ? 200 : 404, {
      "Content-Type": TYPES[extname(name)] ?? "text/plain",
    });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${server.address().port}/some/folder/`;
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  const browser = await chromium.launch({ executablePath });
  const scratch = await mkdtemp(join(tmpdir(), "page-"));

  return {
    address,
    requests,
    /** The bytes of all that was served, had it been sent with gzip. */
    compressedSize: () => requests.reduce((sum, { body }) => sum + gzipSync(body).length, 0),
    /** Opens the page, and waits for its checker. `prepare` gets the tab first. */
    async open({ prepare, ...options } = {}) {
      const permissions = ["clipboard-read", "clipboard-write"];
      const page = await browser.newPage({ permissions, ...options });
      const user = new User(page, await page.context().newCDPSession(page));
      await prepare?.(page);
      await page.goto(address);
      await page.locator("#kind option").nth(1).waitFor({ state: "attached" });
      return user;
    },
    /** Writes files, and gives the path of the first one's top folder, or of that file. */
    async write(files) {
      const folder = await mkdtemp(join(scratch, "files-"));
      for (const [name, content] of Object.entries(files)) {
        await mkdir(dirname(join(folder, name)), { recursive: true });
        await writeFile(join(folder, name), content);
      }
      return join(folder, Object.keys(files)[0].split("/")[0]);
    },
    /** Writes files side by side, and gives the path of each. */
    async writeEach(files) {
      const folder = dirname(await this.write(files));
      return Object.keys(files).map((name) => join(folder, name));
    },
    async close() {
      await browser.close();
      server.close();
      await rm(scratch, { recursive: true });
    },
  };
}

/** What a user can do and see. */
class User {
  errors = [];

  constructor(page, devtools) {
    this.page = page;
    this.devtools = devtools;
    this.editor = page.getByLabel("The text of your file");
    this.box = page.getByLabel("Type a trigger here");
    page.on("pageerror", (error) => this.errors.push(error.message));
  }

  async paste(text) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.editor.click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.press("ControlOrMeta+v");
  }

  async drop(...files) {
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await this.devtools.send("Input.dispatchDragEvent", { type, x: 200, y: 200, data });
    }
  }

  click(name) {
    const exact = typeof name === "string";
    return this.page.getByRole("button", { name, exact }).first().click();
  }

  /** Waits until the last check has ended with `title`. */
  async sees(title) {
    const settled = this.page.locator("#results[aria-busy=false]");
    const heading = settled.getByRole("heading", { name: title, exact: true });
    await heading.waitFor().catch(async () => {
      assert.fail(`expected "${title}" in:\n${await this.page.locator("body").innerText()}`);
    });
  }

  /** Waits until the box has answered its last key, and gives its text and what it says. */
  async tried() {
    await this.page.locator("#results[aria-busy=false] ~ #try[aria-busy=false]").waitFor();
    return [await this.box.inputValue(), await this.page.locator("#try-report").textContent()];
  }

  /** Waits for the line below the editor to match `pattern`. */
  hears(pattern) {
    return this.page.locator("#notice", { hasText: pattern }).waitFor();
  }

  /** Each file of the menu, with what the page says of it. */
  files() {
    return this.page.locator("#file option").allTextContents();
  }

  /** Whether the page would ask before it is closed. */
  wouldAsk() {
    return this.page.evaluate(
      () => !dispatchEvent(new Event("beforeunload", { cancelable: true })),
    );
  }

  /** Types at the end of the shown file. */
  async append(text) {
    await this.editor.focus();
    await this.page.keyboard.press("ControlOrMeta+End");
    await this.page.keyboard.type(text);
  }

  copied() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  async text() {
    return (await this.page.locator(".cm-line").allTextContents()).join("\n");
  }

  async download() {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.click("Download")]);
    return { name: file.suggestedFilename(), content: await readFile(await file.path()) };
  }

  async leave() {
    await this.page.context().close();
    assert.deepEqual(this.errors, []);
  }
}
