// A line at the foot of the page that says what has just happened.

import { byId, fill, prose } from "./dom.ts";

const toast = byId("toast", HTMLElement);
let timer: ReturnType<typeof setTimeout> | undefined;

export function say(text: string): void {
  fill(toast, ...prose(text));
  clearTimeout(timer);
  timer = setTimeout(() => fill(toast), 2000 + 60 * text.length);
}

/** Does `work`, and if that fails says why, after `failure`. */
export function attempt(failure: string, work: () => Promise<unknown>): void {
  work().catch((thrown: unknown) => say(`${failure}, because ${reasonOf(thrown)}.`));
}

export function reasonOf(thrown: unknown): string {
  const reason = thrown instanceof Error ? thrown.message : String(thrown);
  return reason.replace(/\.$/, "");
}
