// The opening of something, which can take long. Only the latest one counts.

import { byId, fill } from "./dom.ts";

const bar = byId("opening", HTMLElement);
let latest: Opening | undefined;

export class Opening {
  readonly #control = new AbortController();

  /** Starts one, and ends any that is under way. */
  static start(): Opening {
    Opening.cancel();
    return (latest = new Opening());
  }

  static cancel(): void {
    if (latest) latest.#control.abort();
    latest = undefined;
    bar.hidden = true;
  }

  get isWanted(): boolean {
    return !this.#control.signal.aborted;
  }

  /** Says how far it has got. It throws if the opening is no longer wanted. */
  report(progress: string): void {
    this.#control.signal.throwIfAborted();
    bar.hidden = false;
    fill(byId("progress", HTMLElement), progress);
  }

  end(): void {
    if (this.isWanted) Opening.cancel();
  }
}
