import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { findProgram, serverArguments } from "../src/program";

const folder = mkdtempSync(path.join(tmpdir(), "manifest-"));
const program = path.join(folder, process.platform === "win32" ? "manifest.exe" : "manifest");
writeFileSync(program, "", { mode: 0o755 });
after(() => {
  rmSync(folder, { recursive: true });
});

function problem(setting: string, searchPath: string): string {
  const found = findProgram(setting, searchPath, folder);
  return "problem" in found ? found.problem : "";
}

void test("the program is found by the setting, or else on the PATH", () => {
  assert.deepEqual(findProgram("", `${tmpdir()}${path.delimiter}${folder}`, ""), { program });
  assert.deepEqual(findProgram(program, "", ""), { program });
  assert.deepEqual(findProgram(`~${path.sep}manifest`, "", folder), { program });
});

void test("a relative folder on the PATH is not searched", () => {
  assert.match(problem("", path.relative(process.cwd(), folder)), /not on your PATH/);
});

void test("a wrong setting is named, and does not give way to the PATH", () => {
  assert.match(problem(folder, folder), /"manifest\.path" is .* not a program/);
});

void test("each setting that is on becomes a flag", () => {
  assert.deepEqual(serverArguments({ followLinks: false, typyVersion: " " }), ["server"]);
  const all = serverArguments({ followLinks: true, allowUnsigned: true, publish: true, typyVersion: "-x" });
  assert.deepEqual(all, ["server", "--follow-links", "--allow-unsigned", "--publish", "--typy-version=-x"]);
});
