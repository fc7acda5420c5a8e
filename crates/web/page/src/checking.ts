// Keeps a verdict on whatever is shown.

import { type Checker, Overtaken } from "./checker.ts";
import { isBlank, type Project, toCheck } from "./project.ts";
import type { Verdict } from "./protocol.ts";

/** What a verdict depends on. */
export interface State {
  readonly project: Project;
  readonly kind: string | null;
}

export interface Listener {
  state(): State;
  onBusy(isBusy: boolean): void;
  /** A check of the present state has ended. A blank page has no verdict. */
  onVerdict(verdict: Verdict | undefined): Promise<void>;
  onFailure(thrown: unknown): void;
}

export class Checking {
  readonly #checker: Checker;
  readonly #listener: Listener;
  /** The last check that ended. It has no verdict if it failed. */
  #last: (State & { verdict?: Verdict }) | undefined;
  #isBusy = false;

  constructor(checker: Checker, listener: Listener) {
    this.#checker = checker;
    this.#listener = listener;
  }

  /** The verdict, unless the files have changed since. */
  get verdict(): Verdict | undefined {
    return this.#isCurrent() ? this.#last?.verdict : undefined;
  }

  /** Whether the worker holds just what is shown, so that its fixes and snippets are of that. */
  get isSettled(): boolean {
    return !this.#isBusy && this.verdict !== undefined;
  }

  /** Checks, if anything has changed. */
  refresh(): void {
    if (this.#isCurrent()) return;
    if (this.#isBusy) this.#checker.hurry();
    else void this.#checkUntilCurrent();
  }

  /** Checks, even if nothing has changed. */
  again(): void {
    this.#last = undefined;
    this.refresh();
  }

  #isCurrent(): boolean {
    const { project, kind } = this.#listener.state();
    return this.#last?.project.files === project.files && this.#last.kind === kind;
  }

  /** There is no delay after a key. Keys that come during a check are checked together after it. */
  async #checkUntilCurrent(): Promise<void> {
    this.#isBusy = true;
    this.#listener.onBusy(true);
    while (!this.#isCurrent()) {
      const { project, kind } = this.#listener.state();
      try {
        const verdict = isBlank(project)
          ? undefined
          : await this.#checker.check(...toCheck(project, kind));
        this.#last = { project, kind, verdict };
        if (this.#isCurrent()) await this.#listener.onVerdict(verdict);
      } catch (thrown) {
        if (thrown instanceof Overtaken) continue;
        this.#last = { project, kind };
        if (this.#isCurrent()) this.#listener.onFailure(thrown);
      }
    }
    this.#isBusy = false;
    this.#listener.onBusy(false);
  }
}
