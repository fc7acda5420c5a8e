// The page's last request.

import address from "../generated/checker.bin";

/** Fetches the WebAssembly, and then forbids the page and its workers any further request. */
export async function load(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL(address, import.meta.url)).finally(seal);
  if (!response.ok || !response.body) throw new Error(`the server said ${response.statusText}`);
  // It is stored compressed, since many hosts would not compress it.
  const inflated = response.body.pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(inflated).arrayBuffer());
}

/** A browser obeys this policy as well as that in `index.html`, and no script can take it back. */
function seal(): void {
  const policy = document.createElement("meta");
  policy.httpEquiv = "Content-Security-Policy";
  policy.content = [
    "default-src 'none'",
    "script-src 'wasm-unsafe-eval'",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "worker-src blob:",
  ].join("; ");
  document.head.append(policy);
}
