// `node scripts/serve.js FOLDER` serves that folder on loopback, until it is interrupted.

import { argv, stdout } from "node:process";
import { context } from "esbuild";

const server = await context({});
const { port } = await server.serve({ servedir: argv[2], host: "127.0.0.1" });
stdout.write(`The page is at http://127.0.0.1:${port}/\n`);
