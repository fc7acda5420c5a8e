import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { findProgram, serverArguments } from "../src/program";

const folder = mkdtempSync(path.join(tmpdir(), "manifest-"));
const name = process.platform === "win32" ? "manifest.exe" : "manifest";
const program = path.join(folder, name);
const bundled = path.join(folder, "bin", name);
mkdirSync(path.dirname(bundled));
writeFileSync(program, "", { mode: 0o755 });
writeFileSync(bundled, "", { mode: 0o755 });
after(() => {
  rmSync(folder, { recursive: true });
});

const NOWHERE = { extension: path.join(folder, "gone"), searchPath: "", home: "" };

function problem(setting: string, searchPath: string): string {
  const found = findProgram(setting, { ...NOWHERE, searchPath });
  return "problem" in found ? found.problem : "";
}

void test("the setting wins over the extension's own program, and that over the PATH", () => {
  const searchPath = `${tmpdir()}${path.delimiter}${folder}`;
  const everywhere = { extension: folder, searchPath, home: folder };
  assert.deepEqual(findProgram("", everywhere), { program: bundled });
  assert.deepEqual(findProgram("", { ...NOWHERE, searchPath }), { program });
  for (const setting of [program, ` "${program}" `, `~${path.sep}manifest`, "manifest"]) {
    assert.deepEqual(findProgram(setting, everywhere), { program }, setting);
  }
});

void test("a relative folder on the PATH is not searched", () => {
  assert.match(problem("", path.relative(process.cwd(), folder)), /none on your PATH/);
});

void test("a wrong setting is named, and does not give way to the PATH", () => {
  assert.match(problem(folder, folder), /"manifest\.path" is .* not a program/);
});

void test("each setting that is on becomes a flag", () => {
  assert.deepEqual(serverArguments({ followLinks: false, typyVersion: " " }), ["server"]);
  const all = serverArguments({ followLinks: true, allowUnsigned: true, publish: true, typyVersion: "-x" });
  assert.deepEqual(all, ["server", "--follow-links", "--allow-unsigned", "--publish", "--typy-version=-x"]);
});
