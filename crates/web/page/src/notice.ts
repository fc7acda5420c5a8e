// A line below the editor that says what has just happened. It covers nothing, and stays until the
// user goes on.

import { byId, fill, prose } from "./dom.ts";

const notice = byId("notice", HTMLElement);

export function say(text: string): void {
  fill(notice, ...prose(text));
  notice.scrollIntoView({ block: "nearest" });
}

export function hush(): void {
  fill(notice);
}

/** Does `work`, and if that fails says why, after `failure`. */
export function attempt(failure: string, work: () => Promise<unknown>): void {
  work().catch((thrown: unknown) => say(`${failure}, because ${reasonOf(thrown)}.`));
}

export function reasonOf(thrown: unknown): string {
  const reason = thrown instanceof Error ? thrown.message : String(thrown);
  return reason.replace(/\.$/, "");
}
