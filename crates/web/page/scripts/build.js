// `node scripts/build.js FOLDER` writes the page there. `cargo xtask web` has filled `generated`.

import { copyFile, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { argv } from "node:process";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const folder = argv[2];
if (!folder) throw new Error("usage: node scripts/build.js FOLDER");

/** @type {import("esbuild").BuildOptions} */
const options = { bundle: true, minify: true, target: "es2022", logLevel: "warning" };

const module = await readFile("generated/checker_bg.wasm");
await writeFile("generated/checker.bin", gzipSync(module, { level: 9 }));
await build({ ...options, entryPoints: ["src/worker.ts"], outfile: "generated/worker.txt" });

await rm(folder, { recursive: true, force: true });
const { metafile } = await build({
  ...options,
  entryPoints: [
    { in: "src/main.ts", out: "page" },
    { in: "src/styles/page.css", out: "page" },
  ],
  format: "esm",
  loader: { ".bin": "file" },
  outdir: folder,
  metafile: true,
});
await copyFile("src/index.html", join(folder, "index.html"));

const inputs = Object.keys(metafile.inputs);
const packages = new Set(
  inputs.flatMap((it) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(it)?.[0] ?? []),
);
const licences = await Promise.all([...packages].sort().map(licenceOf));
await writeFile(join(folder, "licenses.txt"), licences.join("\n\n"));

/**
 * The notice that must go with each copy of a bundled package.
 * @param {string} path
 * @returns {Promise<string>}
 */
async function licenceOf(path) {
  const name = (await readdir(path)).find((it) => /^licen[cs]e/i.test(it));
  if (!name) throw new Error(`${path} has no licence`);
  return `# ${path.replace("node_modules/", "")}\n\n${await readFile(join(path, name), "utf8")}`;
}
