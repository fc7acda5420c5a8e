// `node scripts/build.js FOLDER` writes the page there. `cargo xtask web` has filled `generated`.

import { copyFile, readFile, rm, writeFile } from "node:fs/promises";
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
// It says which packages are in the page, and so which licences must go with it.
await writeFile("generated/bundle.json", JSON.stringify(metafile));
